// The maths functions work in numbers with a 64-bit significand, and round to a double once, at the
// end. Without floating-point hardware that is no slower than doubles are. The eleven spare bits
// let plain formulas and Taylor series come out right, and nothing overflows on the way.
#pragma once
#include <errno.h>
#include <math.h>

#include "../runtime/ieee.h"

// significand / 2^63 * 2^exponent. The top bit is set, unless the number is zero.
typedef struct {
  uint64_t significand;
  int exponent;
  uint32_t sign; // SIGN or 0
} extended;

enum { ZERO_EXPONENT = -(1 << 24) };
enum { ROOT_OF_TWO = 0xB505 }; // as the top 16 bits of a significand

// 1 as a significand, and as a coefficient of a series.
#define UNIT 0x8000000000000000U

#define ONE ((extended){UNIT, 0, 0})
#define LN2 ((extended){0xB17217F7D1CF79ACU, -1, 0})
#define HALF_PI ((extended){0xC90FDAA22168C235U, 0, 0})

extended __extend(double x); // x is finite
extended __extended_from(uint32_t sign, int power, uint64_t integer); // integer * 2^power

// Sets errno if the result overflows, or underflows to zero.
double __narrow(extended x);

extended __extended_add(extended a, extended b);
extended __extended_multiply(extended a, extended b);
extended __extended_divide(extended a, extended b);
extended __extended_sqrt(extended x);
extended __extended_exp(extended x); // |x| < 2^11
extended __extended_log(extended x);
extended __extended_log1p(extended x);

// c[0] + c[1] x + c[2] x^2 + ..., for |x| < 1. Each partial sum must lie between 0 and 2.
extended __series(extended x, const uint64_t *c, int count);

// 1 + x/3 + x^2/5 + ..., for |x| < 0.03. It gives both atan and atanh.
extended __odd_reciprocal_series(extended x);

#define add __extended_add
#define multiply __extended_multiply
#define divide __extended_divide

INLINE extended with_sign(extended x, uint32_t sign) { return x.sign = sign, x; }
INLINE extended negate(extended x) { return x.sign ^= SIGN, x; }
INLINE extended scale(extended x, int power) { return x.exponent += power, x; }
INLINE extended subtract(extended a, extended b) { return add(a, negate(b)); }
INLINE extended square(extended x) { return multiply(x, x); }

INLINE extended from_int(int n) {
  return __extended_from(n & SIGN, 0, n < 0 ? -(unsigned)n : (unsigned)n);
}

// The nearest integer to |x|, which is less than 2^30.
INLINE int rounded_magnitude(extended x) {
  return x.exponent < -1 ? 0 : ((high(x.significand) >> (30 - x.exponent)) + 1) >> 1;
}

// Tests of a double's bits, which are quicker than comparisons.

INLINE uint32_t sign_of(double x) { return high(double_bits(x)) & SIGN; }
INLINE uint64_t magnitude_of(double x) { return double_bits(x) & ~DOUBLE_SIGN; }
INLINE int is_zero(double x) { return magnitude_of(x) == 0; }
INLINE int is_below(double x, double limit) { return magnitude_of(x) < double_bits(limit); }
INLINE int is_above(double x, double limit) { return magnitude_of(x) > double_bits(limit); }
INLINE int is_finite(double x) { return double_exponent(double_bits(x)) != DOUBLE_MAX_EXPONENT; }
INLINE int is_nan(double x) { return magnitude_of(x) > DOUBLE_INFINITY; }

INLINE double signed_as(double x, uint32_t sign) {
  return make_double(magnitude_of(x) | join(sign, 0));
}

// Below this, a function such as sin x = x - x^3/6 + ... rounds to x.
#define TINY 0x1p-28

INLINE double domain_error(void) { return errno = EDOM, make_double(DOUBLE_NAN); }
INLINE double range_error(double result) { return errno = ERANGE, result; }
