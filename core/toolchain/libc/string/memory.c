// Blocks of memory. They go in the widest units that need no unaligned access, and the loops are
// unrolled, since a turn of a loop costs more instructions than a load and a store do.

#include <stdint.h>
#include <string.h>

typedef unsigned char byte;

#define WORD(pointer, index) ((uint32_t *)(pointer))[index]
#define MISALIGNMENT(pointer) ((uintptr_t)(pointer) & 3)

// These copy units from `from` to `to`, starting at the index `i`, in the direction `step`.
#define COPY_1(unit, i) ((unit *)to)[i] = ((const unit *)from)[i]
#define COPY_2(unit, i, step) COPY_1(unit, i), COPY_1(unit, i + step)
#define COPY_4(unit, i, step) COPY_2(unit, i, step), COPY_2(unit, i + 2 * step, step)
#define COPY_8(unit, i, step) COPY_4(unit, i, step), COPY_4(unit, i + 4 * step, step)
#define COPY_16(unit, i, step) COPY_8(unit, i, step), COPY_8(unit, i + 8 * step, step)

#define UP(count, unit) \
  (COPY_##count(unit, 0, 1), to += count * sizeof(unit), from += count * sizeof(unit))
#define DOWN(count, unit) \
  (COPY_##count(unit, -1, -1), to -= count * sizeof(unit), from -= count * sizeof(unit))

// It copies upwards, which memmove relies on.
static inline __attribute__((always_inline)) void copy_up(byte *to, const byte *from, size_t size) {
  if (size >= 8) {
    unsigned skew = MISALIGNMENT((uintptr_t)to ^ (uintptr_t)from);
    if (skew == 0) {
      for (; MISALIGNMENT(to); size--) *to++ = *from++;
      for (; size >= 64; size -= 64) UP(16, uint32_t);
      for (; size >= 16; size -= 16) UP(4, uint32_t);
      if (size >= 8) UP(2, uint32_t), size -= 8;
      if (size == 0) return;
    } else {
      if (skew == 2 && size > 32) {
        if ((uintptr_t)to & 1) *to++ = *from++, size--;
        for (; size >= 32; size -= 32) UP(16, uint16_t);
      }
      for (; size >= 16; size -= 16) UP(16, byte);
      if (size >= 8) UP(8, byte), size -= 8;
    }
  }
  if (size >= 4) UP(4, byte), size -= 4;
  if (size == 0) return;
  to[0] = from[0];
  if (size == 1) return;
  to[1] = from[1];
  if (size == 3) to[2] = from[2];
}

void *memcpy(void *to, const void *from, size_t size) {
  copy_up(to, from, size);
  return to;
}

void *memmove(void *destination, const void *source, size_t size) {
  uintptr_t distance = (uintptr_t)destination - (uintptr_t)source;
  if (distance >= size) {
    copy_up(destination, source, size);
    return destination;
  }
  byte *to = (byte *)destination + size;
  const byte *from = (const byte *)source + size;
  if (size >= 16 && distance % 2 == 0) {
    for (; MISALIGNMENT(to); size--) *--to = *--from;
    if (distance % 4 == 0) {
      for (; size >= 32; size -= 32) DOWN(8, uint32_t);
    }
    for (; size >= 32; size -= 32) DOWN(16, uint16_t);
    for (; size >= 8; size -= 8) DOWN(4, uint16_t);
  }
  for (; size >= 8; size -= 8) DOWN(8, byte);
  while (to != destination) *--to = *--from;
  return destination;
}

void *memset(void *destination, int value, size_t size) {
  byte *to = destination;
  if (size >= 4) {
    uint32_t word = (byte)value * 0x01010101U;
    for (; MISALIGNMENT(to); size--) *to++ = value;
    for (; size >= 32; size -= 32, to += 32) {
      WORD(to, 0) = word, WORD(to, 1) = word, WORD(to, 2) = word, WORD(to, 3) = word;
      WORD(to, 4) = word, WORD(to, 5) = word, WORD(to, 6) = word, WORD(to, 7) = word;
    }
    if (size >= 16) {
      WORD(to, 0) = word, WORD(to, 1) = word, WORD(to, 2) = word, WORD(to, 3) = word;
      size -= 16, to += 16;
    }
    for (; size >= 4; size -= 4, to += 4) WORD(to, 0) = word;
  }
  for (; size != 0; size--) *to++ = value;
  return destination;
}

int memcmp(const void *first, const void *second, size_t size) {
  const byte *a = first, *b = second;
  if (size >= 8 && MISALIGNMENT((uintptr_t)a | (uintptr_t)b) == 0) {
    while (size >= 8 && WORD(a, 0) == WORD(b, 0) && WORD(a, 1) == WORD(b, 1)) {
      size -= 8, a += 8, b += 8;
    }
  }
  int difference;
  for (; size >= 4; size -= 4, a += 4, b += 4) {
    if ((difference = a[0] - b[0]) || (difference = a[1] - b[1])) return difference;
    if ((difference = a[2] - b[2]) || (difference = a[3] - b[3])) return difference;
  }
  if (size == 0) return 0;
  if ((difference = a[0] - b[0]) || size == 1) return difference;
  if ((difference = a[1] - b[1]) || size == 2) return difference;
  return a[2] - b[2];
}

void *memchr(const void *block, int value, size_t size) {
  byte *at = (byte *)block, wanted = value;
  for (; size >= 4; size -= 4, at += 4) {
    if (at[0] == wanted || at[1] == wanted || at[2] == wanted || at[3] == wanted) break;
  }
  for (; size != 0; size--, at++) {
    if (*at == wanted) return at;
  }
  return NULL;
}
