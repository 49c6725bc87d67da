// Conversions among floats, doubles and integers.

#include "ieee.h"

double __extendsfdf2(float x) {
  uint32_t bits = float_bits(x), sign = bits & SIGN;
  int exponent = float_exponent(bits);
  if (bits == sign) return make_double(join(sign, 0));
  uint32_t fraction = float_significand(bits, &exponent) - FLOAT_HIDDEN;
  if (exponent == FLOAT_MAX_EXPONENT) sign |= high(fraction ? DOUBLE_NAN : DOUBLE_INFINITY);
  else sign |= (exponent - FLOAT_BIAS + DOUBLE_BIAS) << 20;
  return make_double(join(sign | fraction >> 3, fraction << 29));
}

float __truncdfsf2(double x) {
  uint64_t bits = double_bits(x), fraction = bits & (DOUBLE_HIDDEN - 1);
  uint32_t sign = high(bits) & SIGN;
  int exponent = double_exponent(bits);
  if (exponent == DOUBLE_MAX_EXPONENT && fraction) {
    return make_float(sign | FLOAT_NAN | low(fraction >> 29));
  }
  uint32_t significand = low(shift_sticky64(fraction | DOUBLE_HIDDEN, 22));
  return __round_float(sign, exponent - DOUBLE_BIAS + FLOAT_BIAS, significand);
}

// From integers. A word always fits a double, so there is nothing to round.

INLINE double from_word(uint32_t sign, uint32_t x) {
  if (x == 0) return make_double(0);
  int shift = leading_zeros(x);
  x <<= shift;
  return make_double(join(sign + ((DOUBLE_BIAS + 30 - shift) << 20) + (x >> 11), x << 21));
}

double __floatunsidf(uint32_t x) { return from_word(0, x); }
double __floatsidf(int32_t x) { return from_word(x & SIGN, x < 0 ? -(uint32_t)x : (uint32_t)x); }
double __floatundidf(uint64_t x) { return __scale_double(0, 0, x); }

double __floatdidf(int64_t x) {
  if (x == (int32_t)x) return __floatsidf((int32_t)x);
  return x < 0 ? __scale_double(SIGN, 0, -(uint64_t)x) : __scale_double(0, 0, x);
}

float __floatundisf(uint64_t x) { return __scale_float(0, 0, x); }
float __floatunsisf(uint32_t x) { return __scale_float(0, 0, x); }

float __floatdisf(int64_t x) {
  return x < 0 ? __scale_float(SIGN, 0, -(uint64_t)x) : __scale_float(0, 0, x);
}

float __floatsisf(int32_t x) { return __floatdisf(x); }

// To integers. C leaves a value that is out of range undefined; here it gives the nearest one.

INLINE uint32_t whole_word(uint64_t bits) {
  int power = double_exponent(bits) - DOUBLE_BIAS;
  return power < 0 ? 0 : power > 31 ? UINT32_MAX : (low(bits >> 21) | SIGN) >> (31 - power);
}

INLINE uint64_t whole_part(uint64_t bits) {
  int power = double_exponent(bits) - DOUBLE_BIAS;
  if (power < 32) return whole_word(bits);
  return power > 63 ? UINT64_MAX : shift_right(bits << 11 | DOUBLE_SIGN, 63 - power);
}

uint32_t __fixunsdfsi(double x) { return double_bits(x) >> 63 ? 0 : whole_word(double_bits(x)); }
uint64_t __fixunsdfdi(double x) { return double_bits(x) >> 63 ? 0 : whole_part(double_bits(x)); }

int32_t __fixdfsi(double x) {
  int32_t whole = whole_word(double_bits(x));
  if (double_bits(x) >> 63) return whole < 0 ? INT32_MIN : -whole;
  return whole < 0 ? INT32_MAX : whole;
}

int64_t __fixdfdi(double x) {
  int64_t whole = whole_part(double_bits(x));
  if (double_bits(x) >> 63) return whole < 0 ? INT64_MIN : -whole;
  return whole < 0 ? INT64_MAX : whole;
}

uint32_t __fixunssfsi(float x) { return __fixunsdfsi(__extendsfdf2(x)); }
uint64_t __fixunssfdi(float x) { return __fixunsdfdi(__extendsfdf2(x)); }
int32_t __fixsfsi(float x) { return __fixdfsi(__extendsfdf2(x)); }
int64_t __fixsfdi(float x) { return __fixdfdi(__extendsfdf2(x)); }
