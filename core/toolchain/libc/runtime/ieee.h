// The formats of IEEE 754, which are a sign bit, a biased exponent and a fraction.
//
//   float   1 | 8, biased by 127   | 23
//   double  1 | 11, biased by 1023 | 52
//
// The significand is the fraction after a hidden 1. With the exponent 0 there is no hidden 1
// (zero, and subnormal numbers). The largest exponent is for infinity and, with a fraction, NaN.
#pragma once
#include "bits.h"

#define SIGN 0x80000000U // in a float, or in the high word of a double

#define FLOAT_BIAS 127
#define FLOAT_MAX_EXPONENT 0xFF
#define FLOAT_HIDDEN 0x800000U
#define FLOAT_INFINITY 0x7F800000U
#define FLOAT_NAN 0x7FC00000U

#define DOUBLE_BIAS 1023
#define DOUBLE_MAX_EXPONENT 0x7FF
#define DOUBLE_SIGN 0x8000000000000000U
#define DOUBLE_HIDDEN 0x0010000000000000U
#define DOUBLE_INFINITY 0x7FF0000000000000U
#define DOUBLE_NAN 0x7FF8000000000000U

union float_bits {
  float value;
  uint32_t bits;
};

union double_bits {
  double value;
  uint64_t bits;
};

INLINE uint32_t float_bits(float x) { return (union float_bits){.value = x}.bits; }
INLINE float make_float(uint32_t bits) { return (union float_bits){.bits = bits}.value; }
INLINE uint64_t double_bits(double x) { return (union double_bits){.value = x}.bits; }
INLINE double make_double(uint64_t bits) { return (union double_bits){.bits = bits}.value; }

INLINE int float_exponent(uint32_t bits) { return bits << 1 >> 24; }
INLINE int double_exponent(uint64_t bits) { return high(bits) << 1 >> 21; }

// The significand with its top bit at the hidden one's place. The number is finite and not 0.
// The exponent of a subnormal number becomes 0 or less.

INLINE uint32_t float_significand(uint32_t bits, int *exponent) {
  bits &= FLOAT_HIDDEN - 1;
  if (__builtin_expect(*exponent != 0, 1)) return bits | FLOAT_HIDDEN;
  for (*exponent = 1; bits < FLOAT_HIDDEN; bits <<= 1) --*exponent;
  return bits;
}

INLINE uint64_t double_significand(uint64_t bits, int *exponent) {
  bits &= DOUBLE_HIDDEN - 1;
  if (__builtin_expect(*exponent != 0, 1)) return bits | DOUBLE_HIDDEN;
  for (*exponent = 1; bits < DOUBLE_HIDDEN; bits <<= 1) --*exponent;
  return bits;
}

// Round to nearest, ties to even. `sign` is SIGN or 0, and `exponent` is biased but may be out of
// range. The significand's top bit is bit 30 or 62, and its bit 0 is sticky.
float __round_float(uint32_t sign, int exponent, uint32_t significand);
double __round_double(uint32_t sign, int exponent, uint64_t significand);

// The same for significand * 2^power, with any significand.
float __scale_float(uint32_t sign, int power, uint64_t significand);
double __scale_double(uint32_t sign, int power, uint64_t significand);
