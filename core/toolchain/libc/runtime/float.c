// Arithmetic on floats, as double.c does it for doubles, but with seven bits to spare.

#include "ieee.h"

#define QUIET (FLOAT_HIDDEN >> 1)

INLINE int is_nan(uint32_t bits) { return bits << 1 > FLOAT_INFINITY << 1; }
INLINE int is_zero(uint32_t bits) { return bits << 1 == 0; }

float __round_float(uint32_t sign, int exponent, uint32_t significand) {
  if ((unsigned)exponent - 1 >= FLOAT_MAX_EXPONENT - 1) {
    if (exponent > 0) return make_float(sign | FLOAT_INFINITY);
    significand = shift_sticky(significand, 1 - exponent);
    exponent = 1;
  }
  significand += 0x3F + (significand >> 7 & 1);
  return make_float(sign + ((exponent - 1) << 23) + (significand >> 7));
}

float __scale_float(uint32_t sign, int power, uint64_t significand) {
  if (significand == 0) return make_float(sign);
  int shift = leading_zeros64(significand) - 33;
  uint32_t top = shift < 0 ? low(shift_sticky64(significand, -shift)) : low(significand) << shift;
  return __round_float(sign, power + FLOAT_BIAS + 30 - shift, top);
}

float __addsf3(float x, float y) {
  uint32_t a = float_bits(x), b = float_bits(y);
  if (a << 1 < b << 1) a = float_bits(y), b = float_bits(x);
  // Now a has the greater magnitude.
  int exponent = float_exponent(a), b_exponent = float_exponent(b);
  uint32_t sign = a & SIGN, subtracts = (a ^ b) >> 31;
  if (exponent == FLOAT_MAX_EXPONENT) {
    if (is_nan(a)) return make_float(a | QUIET);
    return make_float(b_exponent == exponent && subtracts ? FLOAT_NAN : a);
  }
  if (is_zero(b)) return make_float(is_zero(a) ? a & b : a);

  uint32_t sum = float_significand(a, &exponent) << 7;
  uint32_t term = float_significand(b, &b_exponent) << 7;
  if (exponent != b_exponent) term = shift_sticky(term, exponent - b_exponent);
  if (!subtracts) {
    sum += term;
    if (sum >> 31) sum = sum >> 1 | (sum & 1), exponent++;
  } else {
    sum -= term;
    if (sum == 0) return make_float(0);
    while (sum >> 30 == 0) sum <<= 1, exponent--;
  }
  return __round_float(sign, exponent, sum);
}

float __subsf3(float x, float y) { return __addsf3(x, make_float(float_bits(y) ^ SIGN)); }

// Whether an operand is zero, infinite or NaN.
INLINE int is_special(uint32_t bits) { return (bits << 1) - 1 >= (FLOAT_INFINITY << 1) - 1; }

static float special_product(uint32_t a, uint32_t b) {
  if (is_nan(a) || is_nan(b)) return make_float((is_nan(a) ? a : b) | QUIET);
  int has_zero = is_zero(a) || is_zero(b);
  int has_infinity = a << 1 == FLOAT_INFINITY << 1 || b << 1 == FLOAT_INFINITY << 1;
  if (has_zero && has_infinity) return make_float(FLOAT_NAN);
  return make_float(((a ^ b) & SIGN) | (has_zero ? 0 : FLOAT_INFINITY));
}

float __mulsf3(float x, float y) {
  uint32_t a = float_bits(x), b = float_bits(y);
  if (is_special(a) || is_special(b)) return special_product(a, b);
  int a_exponent = float_exponent(a), b_exponent = float_exponent(b);
  uint64_t full = full_product(
    float_significand(a, &a_exponent) << 8, float_significand(b, &b_exponent) << 8);
  int exponent = a_exponent + b_exponent - FLOAT_BIAS;
  uint32_t product = high(full) | (low(full) != 0);
  if (product >> 31) product = product >> 1 | (product & 1), exponent++;
  return __round_float((a ^ b) & SIGN, exponent, product);
}

float __divsf3(float x, float y) {
  uint32_t a = float_bits(x), b = float_bits(y);
  if (is_special(a) || is_special(b)) {
    // To divide by zero is to multiply by infinity, and the reverse.
    return special_product(a, is_special(b) && !is_nan(b) ? b ^ FLOAT_INFINITY : b);
  }
  int a_exponent = float_exponent(a), b_exponent = float_exponent(b);
  uint32_t rest = float_significand(a, &a_exponent), divisor = float_significand(b, &b_exponent);
  int exponent = a_exponent - b_exponent + FLOAT_BIAS;
  if (rest < divisor) rest <<= 1, exponent--;

  // Long division, a byte at a time.
  uint32_t quotient = 1;
  rest -= divisor;
  for (int step = 0; step < 3; step++) {
    rest <<= 8;
    quotient = quotient << 8 | rest / divisor;
    rest %= divisor;
  }
  return __round_float((a ^ b) & SIGN, exponent, quotient << 6 | (rest != 0));
}

INLINE int compare(float x, float y, int if_unordered) {
  uint32_t a = float_bits(x), b = float_bits(y);
  if (is_nan(a) || is_nan(b)) return if_unordered;
  if (a == b || is_zero(a | b)) return 0;
  int sign = (int32_t)a >> 31 | 1;
  return (a ^ b) >> 31 || a > b ? sign : -sign;
}

int __eqsf2(float x, float y) { return compare(x, y, 1); }
int __nesf2(float x, float y) { return compare(x, y, 1); }
int __ltsf2(float x, float y) { return compare(x, y, 1); }
int __lesf2(float x, float y) { return compare(x, y, 1); }
int __gtsf2(float x, float y) { return compare(x, y, -1); }
int __gesf2(float x, float y) { return compare(x, y, -1); }
int __unordsf2(float x, float y) { return is_nan(float_bits(x)) || is_nan(float_bits(y)); }
