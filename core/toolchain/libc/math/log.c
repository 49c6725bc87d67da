// Logarithms, and the inverse hyperbolic functions that are made of them.

#include "extended.h"

// ln (1 + x) = 2 atanh s = 2s (1 + s^2/3 + s^4/5 + ...), where s = x / (2 + x).
static extended log1p_near_zero(extended x) {
  extended s = divide(x, add(x, scale(ONE, 1)));
  return scale(multiply(s, __odd_reciprocal_series(square(s))), 1);
}

// Takes x as m 2^k, with m between the roots of 1/2 and 2, and returns ln m.
static extended log_of_significand(extended x, int *k) {
  *k = x.exponent + (x.significand >> 48 >= ROOT_OF_TWO);
  return log1p_near_zero(subtract(scale(x, -*k), ONE));
}

extended __extended_log(extended x) {
  int k;
  extended rest = log_of_significand(x, &k);
  return k ? add(multiply(from_int(k), LN2), rest) : rest;
}

extended __extended_log1p(extended x) {
  return x.exponent < -2 ? log1p_near_zero(x) : __extended_log(add(ONE, x));
}

static int has_finite_log(double x) { return double_bits(x) - 1 < DOUBLE_INFINITY - 1; }

static double special_log(double x) {
  if (is_zero(x)) return range_error(-HUGE_VAL);
  return sign_of(x) && !is_nan(x) ? domain_error() : x;
}

double log(double x) {
  return has_finite_log(x) ? __narrow(__extended_log(__extend(x))) : special_log(x);
}

double log2(double x) {
  if (!has_finite_log(x)) return special_log(x);
  int k;
  extended rest = log_of_significand(__extend(x), &k);
  return __narrow(add(from_int(k), divide(rest, LN2)));
}

double log10(double x) {
  static const extended log10_e = {0xDE5BD8A937287195U, -2, 0};
  if (!has_finite_log(x)) return special_log(x);
  return __narrow(multiply(__extended_log(__extend(x)), log10_e));
}

double log1p(double x) {
  if (!is_finite(x) || (sign_of(x) && !is_below(x, 1))) return special_log(x + 1);
  return is_zero(x) ? x : __narrow(__extended_log1p(__extend(x)));
}

// ln (x + sqrt (1 + x^2)), arranged so that nothing cancels near 0.
double asinh(double x) {
  if (!is_finite(x) || is_below(x, TINY)) return x;
  extended a = with_sign(__extend(x), 0), squared = square(a);
  extended excess = divide(squared, add(ONE, __extended_sqrt(add(ONE, squared))));
  return __narrow(with_sign(__extended_log1p(add(a, excess)), sign_of(x)));
}

// ln (x + sqrt (x^2 - 1)), in terms of t = x - 1.
double acosh(double x) {
  if (x < 1) return domain_error();
  if (!is_finite(x)) return x;
  extended t = subtract(__extend(x), ONE);
  return __narrow(__extended_log1p(add(t, __extended_sqrt(add(scale(t, 1), square(t))))));
}

// ln ((1 + x) / (1 - x)) / 2.
double atanh(double x) {
  if (is_nan(x) || is_below(x, TINY)) return x;
  if (is_above(x, 1)) return domain_error();
  if (!is_below(x, 1)) return range_error(signed_as(HUGE_VAL, sign_of(x)));
  extended a = with_sign(__extend(x), 0);
  extended twice = __extended_log1p(divide(scale(a, 1), subtract(ONE, a)));
  return __narrow(with_sign(scale(twice, -1), sign_of(x)));
}
