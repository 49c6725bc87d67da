// Arithmetic on extended numbers. It truncates, and each result is good to about 61 bits.

#include "extended.h"

extended __extended_from(uint32_t sign, int power, uint64_t integer) {
  if (integer == 0) return (extended){0, ZERO_EXPONENT, sign};
  int shift = high(integer) >> 30 ? !(high(integer) >> 31) : leading_zeros64(integer);
  return (extended){shift_left(integer, shift), power + 63 - shift, sign};
}

extended __extend(double x) {
  if (is_zero(x)) return (extended){0, ZERO_EXPONENT, sign_of(x)};
  int exponent = double_exponent(double_bits(x));
  uint64_t significand = double_significand(double_bits(x), &exponent);
  return (extended){significand << 11, exponent - DOUBLE_BIAS, sign_of(x)};
}

double __narrow(extended x) {
  double result = __scale_double(x.sign, x.exponent - 63, x.significand);
  if (!is_finite(result) || (is_zero(result) && x.significand != 0)) errno = ERANGE;
  return result;
}

extended __extended_add(extended a, extended b) {
  int gap = a.exponent - b.exponent;
  if (gap < 0 || (gap == 0 && a.significand < b.significand)) return add(b, a);
  if (gap > 63) return a;
  uint64_t term = shift_right(b.significand, gap), sum = a.significand + term;
  if (a.sign != b.sign) {
    uint64_t difference = a.significand - term;
    return __extended_from(difference ? a.sign : 0, a.exponent - 63, difference);
  }
  if (sum < term) return (extended){UNIT | sum >> 1, a.exponent + 1, a.sign};
  return (extended){sum, a.exponent, a.sign};
}

// The top half of a product, at most 2 too small.
INLINE uint64_t high_product(uint64_t a, uint64_t b) {
  return full_product(high(a), high(b)) + high(full_product(high(a), low(b))) +
    high(full_product(low(a), high(b)));
}

extended __extended_multiply(extended a, extended b) {
  uint64_t product = high_product(a.significand, b.significand);
  return __extended_from(a.sign ^ b.sign, a.exponent + b.exponent - 62, product);
}

// Long division, as in runtime/double.c.
extended __extended_divide(extended a, extended b) {
  uint64_t rest = a.significand >> 2, divisor = b.significand >> 2, quotient = 0;
  uint32_t top = (high(divisor) >> 13) + 1;
  for (int bits = 62; bits > 0; bits -= 14) {
    int step = bits < 14 ? bits : 14;
    uint32_t guess = (low(rest >> 31) / top) >> (14 - step);
    rest = shift_left(rest, step) - short_product(divisor, guess);
    quotient = shift_left(quotient, step) + guess;
  }
  if (rest >= divisor) quotient++;
  return __extended_from(a.sign ^ b.sign, a.exponent - b.exponent - 62, quotient);
}

// One step of Newton's method from the double's root.
extended __extended_sqrt(extended x) {
  if (x.significand == 0) return x;
  int half = x.exponent >> 1;
  extended guess = scale(__extend(sqrt(__narrow(scale(x, -2 * half)))), half);
  return scale(add(guess, divide(x, guess)), -1);
}

// Horner's rule, in fixed point.
extended __series(extended x, const uint64_t *c, int count) {
  uint64_t fraction = x.exponent < -64 ? 0 : shift_right(x.significand, -1 - x.exponent);
  uint64_t sum = c[--count];
  while (count-- > 0) {
    uint64_t product = high_product(sum, fraction);
    sum = x.sign ? c[count] - product : c[count] + product;
  }
  return __extended_from(0, -63, sum);
}

extended __odd_reciprocal_series(extended x) {
  static const uint64_t c[] = {
    UNIT,      UNIT / 3,  UNIT / 5,  UNIT / 7,  UNIT / 9,  UNIT / 11,
    UNIT / 13, UNIT / 15, UNIT / 17, UNIT / 19, UNIT / 21, UNIT / 23,
  };
  return __series(x, c, sizeof c / sizeof *c);
}
