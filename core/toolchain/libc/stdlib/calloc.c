// Allocators that are made of others, and so go with a program's own malloc too.

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *calloc(size_t count, size_t size) {
  if (size != 0 && count > SIZE_MAX / size) {
    errno = ENOMEM;
    return NULL;
  }
  void *block = malloc(count * size);
  return block ? memset(block, 0, count * size) : NULL;
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (alignment < sizeof(void *)) return EINVAL;
  void *block = aligned_alloc(alignment, size);
  if (block == NULL) return errno;
  *result = block;
  return 0;
}
