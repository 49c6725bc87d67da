// Blocks of memory. They go a word at a time where that needs no unaligned access, and the loops
// are unrolled, since a turn of a loop costs more instructions than a load and a store do.

#include <stdint.h>
#include <string.h>

typedef unsigned char byte;

#define WORD(pointer, index) ((uint32_t *)(pointer))[index]
#define MISALIGNMENT(pointer) ((uintptr_t)(pointer) & 3)

// It copies upwards, which memmove relies on.
static inline __attribute__((always_inline)) void copy_up(byte *to, const byte *from, size_t size) {
  if (size >= 8) {
    if (MISALIGNMENT(to) == MISALIGNMENT(from)) {
      for (; MISALIGNMENT(to); size--) *to++ = *from++;
      for (; size >= 32; size -= 32, to += 32, from += 32) {
        WORD(to, 0) = WORD(from, 0), WORD(to, 1) = WORD(from, 1);
        WORD(to, 2) = WORD(from, 2), WORD(to, 3) = WORD(from, 3);
        WORD(to, 4) = WORD(from, 4), WORD(to, 5) = WORD(from, 5);
        WORD(to, 6) = WORD(from, 6), WORD(to, 7) = WORD(from, 7);
      }
      for (; size >= 8; size -= 8, to += 8, from += 8) {
        WORD(to, 0) = WORD(from, 0), WORD(to, 1) = WORD(from, 1);
      }
    } else {
      for (; size >= 8; size -= 8, to += 8, from += 8) {
        to[0] = from[0], to[1] = from[1], to[2] = from[2], to[3] = from[3];
        to[4] = from[4], to[5] = from[5], to[6] = from[6], to[7] = from[7];
      }
    }
  }
  if (size >= 4) {
    to[0] = from[0], to[1] = from[1], to[2] = from[2], to[3] = from[3];
    size -= 4, to += 4, from += 4;
  }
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
  if ((uintptr_t)destination - (uintptr_t)source >= size) {
    copy_up(destination, source, size);
    return destination;
  }
  byte *to = (byte *)destination + size;
  const byte *from = (const byte *)source + size;
  if (size >= 16 && MISALIGNMENT(to) == MISALIGNMENT(from)) {
    for (; MISALIGNMENT(to); size--) *--to = *--from;
    for (; size >= 16; size -= 16, to -= 16, from -= 16) {
      WORD(to, -1) = WORD(from, -1), WORD(to, -2) = WORD(from, -2);
      WORD(to, -3) = WORD(from, -3), WORD(to, -4) = WORD(from, -4);
    }
  }
  for (; size >= 8; size -= 8, to -= 8, from -= 8) {
    to[-1] = from[-1], to[-2] = from[-2], to[-3] = from[-3], to[-4] = from[-4];
    to[-5] = from[-5], to[-6] = from[-6], to[-7] = from[-7], to[-8] = from[-8];
  }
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
  for (; size != 0; size--) {
    if ((difference = *a++ - *b++)) return difference;
  }
  return 0;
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
