// Exponentials, and the hyperbolic functions that are made of them.

#include "extended.h"

// Beyond this, all of these overflow or level off.
#define FAR 1500.0

// e^x - 1 = x (1 + x/2! + x^2/3! + ...), for |x| up to (ln 2) / 2.
static extended expm1_near_zero(extended x) {
  static const uint64_t c[] = {
    UNIT,              UNIT / 2,           UNIT / 6,
    UNIT / 24,         UNIT / 120,         UNIT / 720,
    UNIT / 5040,       UNIT / 40320,       UNIT / 362880,
    UNIT / 3628800,    UNIT / 39916800,    UNIT / 479001600,
    UNIT / 6227020800, UNIT / 87178291200, UNIT / 1307674368000,
  };
  return multiply(x, __series(x, c, sizeof c / sizeof *c));
}

// e^x = 2^k e^(x - k ln 2). ln 2 is in two parts, the first so short that k times it is exact.
extended __extended_exp(extended x) {
  static const extended log2_e = {0xB8AA3B295C17F0BCU, 0, 0};
  static const extended ln2_head = {0xB17217F700000000U, -1, 0};
  static const extended ln2_tail = {0xD1CF79ABC9E3B398U, -33, 0};
  int k = rounded_magnitude(multiply(x, log2_e));
  if (k == 0) return add(ONE, expm1_near_zero(x));
  if (x.sign) k = -k;
  extended minus_k = from_int(-k);
  x = add(add(x, multiply(minus_k, ln2_head)), multiply(minus_k, ln2_tail));
  return scale(add(ONE, expm1_near_zero(x)), k);
}

static extended exp_minus_one(extended x) {
  return x.exponent < -2 ? expm1_near_zero(x) : subtract(__extended_exp(x), ONE);
}

static extended clamp(double x) {
  return __extend(is_above(x, FAR) ? signed_as(FAR, sign_of(x)) : x);
}

static double exp_of_non_finite(double x) { return sign_of(x) && !is_nan(x) ? 0 : x; }

double exp(double x) {
  return is_finite(x) ? __narrow(__extended_exp(clamp(x))) : exp_of_non_finite(x);
}

double exp2(double x) {
  if (!is_finite(x)) return exp_of_non_finite(x);
  extended power = clamp(x);
  int k = power.sign ? -rounded_magnitude(power) : rounded_magnitude(power);
  return __narrow(scale(add(ONE, expm1_near_zero(multiply(add(power, from_int(-k)), LN2))), k));
}

double expm1(double x) {
  return is_finite(x) ? __narrow(exp_minus_one(clamp(x))) : exp_of_non_finite(x) - 1;
}

// With t = e^|x| - 1, which keeps its precision near 0, sinh |x| = (t + t / (t + 1)) / 2.
double sinh(double x) {
  if (!is_finite(x) || is_below(x, TINY)) return x;
  extended t = exp_minus_one(with_sign(clamp(x), 0));
  return __narrow(with_sign(scale(add(t, divide(t, add(t, ONE))), -1), sign_of(x)));
}

double cosh(double x) {
  if (!is_finite(x)) return signed_as(x, 0);
  extended power = __extended_exp(clamp(x));
  return __narrow(scale(add(power, divide(ONE, power)), -1));
}

// With t = e^2x - 1, tanh x = t / (t + 2).
double tanh(double x) {
  if (is_nan(x) || is_below(x, TINY)) return x;
  if (is_above(x, 20)) return signed_as(1, sign_of(x));
  extended t = exp_minus_one(scale(__extend(x), 1));
  return __narrow(divide(t, add(t, scale(ONE, 1))));
}
