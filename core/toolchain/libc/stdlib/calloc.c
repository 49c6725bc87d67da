// Allocators that are made of others, and so go with a program's own malloc too.

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// A product that overflows gives a size that no allocator has.
static size_t array_size(size_t count, size_t size) {
  return size != 0 && count > SIZE_MAX / size ? SIZE_MAX : count * size;
}

void *calloc(size_t count, size_t size) {
  void *block = malloc(array_size(count, size));
  return block ? memset(block, 0, count * size) : NULL;
}

void *reallocarray(void *block, size_t count, size_t size) {
  return realloc(block, array_size(count, size));
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (alignment < sizeof(void *)) return EINVAL;
  void *block = aligned_alloc(alignment, size);
  if (block == NULL) return errno;
  *result = block;
  return 0;
}
