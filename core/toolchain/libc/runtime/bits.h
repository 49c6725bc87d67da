// Integer tricks that the machine has no instruction for.
#pragma once
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))

INLINE uint32_t low(uint64_t x) { return (uint32_t)x; }
INLINE uint32_t high(uint64_t x) { return (uint32_t)(x >> 32); }
INLINE uint64_t join(uint32_t upper, uint32_t lower) { return (uint64_t)upper << 32 | lower; }

// All 64 bits of a product, from the four products of its factors' halves.
INLINE uint64_t full_product(uint32_t a, uint32_t b) {
  uint32_t a0 = a & 0xFFFF, a1 = a >> 16, b0 = b & 0xFFFF, b1 = b >> 16;
  uint32_t first = a1 * b0 + (a0 * b0 >> 16);
  uint32_t second = a0 * b1 + (first & 0xFFFF);
  return join(a1 * b1 + (first >> 16) + (second >> 16), a * b);
}

// The low 64 bits of a product with a factor below 2^16.
INLINE uint64_t short_product(uint64_t a, uint32_t b) {
  uint32_t carry = ((low(a) >> 16) * b + ((low(a) & 0xFFFF) * b >> 16)) >> 16;
  return join(high(a) * b + carry, low(a) * b);
}

// A binary search for the top bit. x is not 0.
INLINE int leading_zeros(uint32_t x) {
  int count = 0;
  if (x >> 16 == 0) count = 16, x <<= 16;
  if (x >> 24 == 0) count += 8, x <<= 8;
  if (x >> 28 == 0) count += 4, x <<= 4;
  if (x >> 30 == 0) count += 2, x <<= 2;
  return count + (~x >> 31);
}

INLINE int leading_zeros64(uint64_t x) {
  return high(x) ? leading_zeros(high(x)) : 32 + leading_zeros(low(x));
}

// Shifts by a count from 0 to 63.

INLINE uint64_t shift_left(uint64_t x, int count) {
  if (count >= 32) return join(low(x) << (count - 32), 0);
  return join(high(x) << count | low(x) >> 1 >> (31 - count), low(x) << count);
}

INLINE uint64_t shift_right(uint64_t x, int count) {
  if (count >= 32) return high(x) >> (count - 32);
  return join(high(x) >> count, low(x) >> count | high(x) << 1 << (31 - count));
}

// Shifts right by any count from 1, and sets bit 0, the "sticky" bit, if a set bit was lost.

INLINE uint32_t shift_sticky(uint32_t x, int count) {
  return count < 32 ? x >> count | (x << (32 - count) != 0) : x != 0;
}

INLINE uint64_t shift_sticky64(uint64_t x, int count) {
  if (count < 32) {
    return join(high(x) >> count, high(x) << (32 - count) | shift_sticky(low(x), count));
  }
  return (count == 32 ? high(x) : shift_sticky(high(x), count - 32)) | (low(x) != 0);
}
