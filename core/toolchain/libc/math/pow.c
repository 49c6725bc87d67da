// Powers.

#include "quad.h"

static int is_whole(double x) { return double_bits(trunc(x)) == double_bits(x); }
static int is_odd(double x) { return is_below(x, 0x1p53) && is_whole(x) && (int64_t)x & 1; }

// By repeated squaring.
static extended whole_power(extended x, int n) {
  extended result = ONE;
  for (unsigned rest = n < 0 ? -n : n; rest != 0; rest >>= 1) {
    if (rest & 1) result = multiply(result, x);
    if (rest > 1) x = square(x);
  }
  return n < 0 ? divide(ONE, result) : result;
}

// e^(y ln x). Each bit that y ln x has before its point costs the result one.
static extended real_power(extended x, extended y) {
  extended t = multiply(y, __extended_log(x));
  if (t.exponent < 3 || t.exponent > 10) return __quad_exp(quad_of(t));
  return __quad_exp(__quad_multiply(quad_of(y), __quad_log(quad_of(x), 66)));
}

double pow(double x, double y) {
  if (is_zero(y) || double_bits(x) == double_bits(1)) return 1;
  if (is_nan(x) || is_nan(y)) return x + y;
  uint32_t sign = sign_of(x) && is_odd(y) ? SIGN : 0;
  if (is_zero(x) || !is_finite(x) || !is_finite(y)) {
    if (magnitude_of(x) == double_bits(1)) return 1;
    if (is_zero(x) && sign_of(y) && is_finite(y)) errno = ERANGE;
    return signed_as(is_above(x, 1) == !sign_of(y) ? HUGE_VAL : 0, sign);
  }
  if (sign_of(x) && !is_whole(y)) return domain_error();
  extended base = with_sign(__extend(x), 0);
  int is_small = !is_above(y, 32) && is_whole(y);
  return __narrow(with_sign(is_small ? whole_power(base, y) : real_power(base, __extend(y)), sign));
}
