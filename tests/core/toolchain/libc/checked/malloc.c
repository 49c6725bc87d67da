// Blocks never overlap or change, and what is freed can be had again in one piece.
#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "../cases.h"

static struct slot {
  unsigned char *block, mark;
  size_t size;
} slots[500];

static void check(const struct slot *slot, size_t size) {
  for (size_t i = 0; i < size; i += i < 32 || size - i < 96 ? 1 : 61) {
    assert(slot->block[i] == slot->mark);
  }
}

static void change(struct slot *slot) {
  size_t size = below(2 << below(below(4) ? 9 : 16)), alignment = 8;
  check(slot, slot->size);
  int choice = below(8);
  if (choice < 3) {
    assert((slot->block = realloc(slot->block, size)));
    check(slot, size < slot->size ? size : slot->size);
  } else {
    free(slot->block);
    if (choice == 3) alignment <<= below(10);
    slot->block = choice == 3 ? aligned_alloc(alignment, size)
                : choice == 4 ? calloc(size, 1) : malloc(size);
    assert(slot->block && (uintptr_t)slot->block % alignment == 0);
    slot->mark = 0;
    if (choice == 4) check(slot, size);
  }
  memset(slot->block, slot->mark = next32(), slot->size = size);
}

static size_t largest_block(void) {
  size_t size = 0;
  for (size_t step = 1 << 30; step != 0; step /= 2) {
    void *block = malloc(size + step);
    if (block) size += step;
    free(block);
  }
  return size;
}

static void free_all(void) {
  for (size_t i = 0; i < COUNT(slots); i++) free(slots[i].block);
  memset(slots, 0, sizeof slots);
}

int main(void) {
  // The program may take memory from sbrk too, by any amount.
  for (int i = 0; i < 2000; i++) {
    if (i % 50 == 0) memset(sbrk(i / 50), 0xFF, i / 50);
    change(&slots[below(COUNT(slots))]);
  }
  free_all();

  size_t before = largest_block();
  assert(before > 8 << 20);
  for (int i = 0; i < 10 * CASES; i++) change(&slots[below(COUNT(slots))]);
  free_all();
  assert(largest_block() == before);

  // A block at the end of the heap grows where it is, so it can have more than half of it.
  char *block = NULL;
  for (size_t size = 4 << 20; size < before; size += 1 << 20) {
    assert((block = realloc(block, size)));
  }

  volatile size_t huge = SIZE_MAX;
  assert(!malloc(huge) && errno == ENOMEM && !calloc(huge / 2, 4) && !realloc(block, huge));
  assert(!reallocarray(block, huge / 2 + 2, 2));
  assert(!aligned_alloc(64, huge) && !aligned_alloc(24, 8) && errno == EINVAL);
  free(block);
  puts("ok");
}
