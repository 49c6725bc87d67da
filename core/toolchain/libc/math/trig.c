// Sine, cosine and tangent.

#include "extended.h"

// The bits of 2 / pi, from 64 places before the point.
static const uint32_t two_over_pi[] = {
  0x00000000, 0x00000000, 0xA2F9836E, 0x4E441529, 0xFC2757D1, 0xF534DDC0, 0xDB629599, 0x3C439041,
  0xFE5163AB, 0xDEBBC561, 0xB7246E3A, 0x424DD2E0, 0x06492EEA, 0x09D1921C, 0xFE1DEB1C, 0xB129A73E,
  0xE88235F5, 0x2EBB4484, 0xE99C7026, 0xB45F7E41, 0x3991D639, 0x835339F4, 0x9C845F8B, 0xBDF9283B,
  0x1FF897FF, 0xDE05980F, 0xEF2F118B, 0x5A0A6D1F, 0x6D367ECF, 0x27CB09B7, 0x4F463F66, 0x9E5FEA2D,
  0x7527BAC7, 0xEBE5F17B, 0x3D0739F7, 0x8A5292EA, 0x6BFB5FB1, 0x1F8D5D08, 0x56033046,
};

// Takes |x| as (4n + quadrant) pi/2 + r, with |r| up to pi/4, and returns r. This is Payne and
// Hanek's method. The earlier bits of 2 / pi add only whole turns to x times it, and the later ones
// too little to matter, so a window of them is enough however large x is.
static extended reduce(double x, unsigned *quadrant) {
  enum { WORDS = 6 };
  *quadrant = 0;
  if (is_below(x, 0.785)) return with_sign(__extend(x), 0);
  int exponent = double_exponent(double_bits(x));
  uint64_t significand = double_significand(double_bits(x), &exponent);
  unsigned first_bit = 64 + (exponent - DOUBLE_BIAS - 52) - 2, shift = first_bit % 32;

  // The product, low word first, has its point two bits from the top.
  uint32_t product[WORDS];
  uint64_t carry = 0;
  for (int i = 0; i < WORDS; i++) {
    const uint32_t *at = two_over_pi + first_bit / 32 + (WORDS - 1 - i);
    uint32_t word = at[0] << shift | at[1] >> 1 >> (31 - shift);
    uint64_t sum = full_product(low(significand), word) + low(carry);
    product[i] = low(sum);
    carry = full_product(high(significand), word) + high(sum) + high(carry);
  }
  uint64_t upper = join(product[5], product[4]) << 2, lower = join(product[3], product[2]);
  uint32_t sign = high(upper) & SIGN; // From a half on, the next quadrant is nearer.
  *quadrant = (product[5] >> 30) + (sign != 0);
  if (sign) upper = ~upper & ~(uint64_t)3, lower = ~lower;
  extended fraction = add(__extended_from(sign, -64, upper), __extended_from(sign, -126, lower));
  return multiply(fraction, HALF_PI);
}

// sin (quadrant pi/2 + r), from r (1 - r^2/3! + r^4/5! - ...) or 1 - r^2/2! + r^4/4! - ...
static extended sine(extended r, unsigned quadrant) {
  enum { TERMS = 10 };
  static const uint64_t odd[TERMS] = {
    UNIT, UNIT / 6, UNIT / 120, UNIT / 5040, UNIT / 362880, UNIT / 39916800, UNIT / 6227020800,
    UNIT / 1307674368000, UNIT / 355687428096000, UNIT / 121645100408832000,
  };
  static const uint64_t even[TERMS] = {
    UNIT, UNIT / 2, UNIT / 24, UNIT / 720, UNIT / 40320, UNIT / 3628800, UNIT / 479001600,
    UNIT / 87178291200, UNIT / 20922789888000, UNIT / 6402373705728000,
  };
  extended result = __series(negate(square(r)), quadrant & 1 ? even : odd, TERMS);
  if (!(quadrant & 1)) result = multiply(r, result);
  return quadrant & 2 ? negate(result) : result;
}

static double of_non_finite(double x) { return is_nan(x) ? x : domain_error(); }

double sin(double x) {
  if (!is_finite(x)) return of_non_finite(x);
  if (is_below(x, TINY)) return x;
  unsigned quadrant;
  extended r = reduce(x, &quadrant);
  return __narrow(sine(r, sign_of(x) ? quadrant + 2 : quadrant));
}

double cos(double x) {
  if (!is_finite(x)) return of_non_finite(x);
  unsigned quadrant;
  extended r = reduce(x, &quadrant);
  return __narrow(sine(r, quadrant + 1));
}

double tan(double x) {
  if (!is_finite(x)) return of_non_finite(x);
  if (is_below(x, TINY)) return x;
  unsigned quadrant;
  extended r = reduce(x, &quadrant);
  return __narrow(divide(sine(r, sign_of(x) ? quadrant + 2 : quadrant), sine(r, quadrant + 1)));
}
