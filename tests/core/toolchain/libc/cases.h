// Seeded cases, which are the same on the host and on Ducky. -DCASES says how many.
#pragma once
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifndef CASES
#define CASES 1000
#endif
#ifndef SEED
#define SEED 1
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef unsigned long long u64;

static inline uint32_t next32(void) {
  static uint32_t state = SEED * 0x9E3779B9U;
  uint32_t x = state += 0x9E3779B9U;
  x = (x ^ x >> 16) * 0x85EBCA6BU;
  x = (x ^ x >> 13) * 0xC2B2AE35U;
  return x ^ x >> 16;
}

static inline uint32_t below(uint32_t limit) { return next32() % limit; }

static inline u64 next64(void) {
  u64 upper = next32();
  return upper << 32 | next32();
}

// Long runs of zeros and ones find the faults in carrying and rounding.
static inline u64 awkward64(void) {
  u64 bits = below(2) ? next64() : 0;
  for (int runs = below(4); runs > 0; runs--) {
    u64 run = ~0ULL >> below(64);
    bits = below(3) ? bits ^ run : bits & ~run;
  }
  return bits;
}

static inline u64 bits_of(double x) {
  u64 bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static inline double double_of(u64 bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static inline uint32_t bits_of_float(float x) {
  uint32_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static inline float float_of(uint32_t bits) {
  float x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static inline double with_exponent(unsigned biased) {
  u64 fraction = awkward64() & 0xFFFFFFFFFFFFF;
  return double_of((u64)(below(2) << 11 | (biased & 0x7FF)) << 52 | fraction);
}

// Of any size, but often near 1, or near either end of the range.
static inline double any_double(void) {
  static const unsigned centres[] = {0, 1023, 1023, 1023 + 40, 512, 1535, 1023 - 127, 1023 + 127};
  unsigned centre = below(4) ? centres[below(COUNT(centres))] : next32();
  return with_exponent(centre + below(64) - 32);
}

static inline float any_float(void) {
  static const unsigned centres[] = {0, 127, 127, 127 + 30, 64, 191};
  unsigned centre = below(4) ? centres[below(COUNT(centres))] : next32();
  uint32_t top = (centre + below(32) - 16) & 0xFF;
  top |= below(2) << 8;
  return float_of(top << 23 | (awkward64() >> 20 & 0x7FFFFF));
}

static const double edges[] = {
  0, 0x1p-1074, 0x3p-1074, 0x1.FFFFFFFFFFFFEp-1023, 0x1p-1022, 0x1p-150, 0x1p-149, 0x1p-126,
  0x1p-53, 0.1, 0x1.FFFFFFFFFFFFFp-2, 0.5, 0x1.FFFFFFFFFFFFFp-1, 1, 0x1.0000000000001p0, 1.5, 2,
  2.5, 3, 10, 0x1p24, 0x1.FFFFFFFEp30, 0x1p31, 0x1p32, 0x1.FFFFFFFFFFFFFp51, 0x1p52, 0x1p53, 0x1p63,
  0x1p64, 1e23, 0x1.FFFFFEp127, 0x1.FFFFFFp127, 0x1p1023, 0x1.FFFFFFFFFFFFFp1023, __builtin_inf(),
  __builtin_nan(""),
};

// A short run takes only some of the pairs of edges.
enum { EDGES = 2 * COUNT(edges), PAIR_STEP = CASES < 1000 ? 23 : 1 };

static inline double edge(unsigned i) { return i & 1 ? -edges[i / 2] : edges[i / 2]; }

// IEEE 754 leaves the sign and the payload of a NaN open.
static inline void show(double x) { printf(x == x ? " %llx" : " nan", bits_of(x)); }
static inline void show_float(float x) { printf(x == x ? " %x" : " nan", bits_of_float(x)); }
