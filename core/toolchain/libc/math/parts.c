// A number's sign, exponent and neighbours, and comparisons.

#include <limits.h>

#include "extended.h"

double fabs(double x) { return signed_as(x, 0); }
double copysign(double x, double y) { return signed_as(x, sign_of(y)); }

double nan(const char *payload) {
  (void)payload;
  return make_double(DOUBLE_NAN);
}

double frexp(double x, int *power) {
  *power = 0;
  if (is_zero(x) || !is_finite(x)) return x;
  extended parts = __extend(x);
  *power = parts.exponent + 1;
  return __round_double(parts.sign, DOUBLE_BIAS - 1, parts.significand >> 1);
}

double ldexp(double x, int power) {
  enum { FAR = 5000 };
  if (is_zero(x) || !is_finite(x)) return x;
  return __narrow(scale(__extend(x), power > FAR ? FAR : power < -FAR ? -FAR : power));
}

double scalbn(double x, int power) { return ldexp(x, power); }
double scalbln(double x, long power) { return ldexp(x, power); }

int ilogb(double x) {
  if (is_finite(x) && !is_zero(x)) return __extend(x).exponent;
  errno = EDOM;
  return is_zero(x) ? FP_ILOGB0 : INT_MAX;
}

double logb(double x) {
  if (is_zero(x)) return range_error(-HUGE_VAL);
  return is_finite(x) ? ilogb(x) : signed_as(x, 0);
}

// Neighbouring numbers of one sign have neighbouring bits.

double nextafter(double x, double y) {
  if (is_nan(x) || is_nan(y)) return x + y;
  if (x == y) return y;
  uint64_t bits = double_bits(x) + ((x < y) == !sign_of(x) ? 1 : -1);
  if (is_zero(x)) bits = join(sign_of(y), 1);
  if (double_exponent(bits) % DOUBLE_MAX_EXPONENT == 0) errno = ERANGE;
  return make_double(bits);
}

float nexttowardf(float x, long double y) {
  if (is_nan(x) || is_nan(y)) return x + y;
  if (x == y) return y;
  uint32_t bits = float_bits(x) + ((x < y) == !sign_of(x) ? 1 : -1);
  if (is_zero(x)) bits = sign_of(y) | 1;
  if (float_exponent(bits) % FLOAT_MAX_EXPONENT == 0) errno = ERANGE;
  return make_float(bits);
}

double nexttoward(double x, long double y) { return nextafter(x, y); }
float nextafterf(float x, float y) { return nexttowardf(x, y); }

double fmax(double x, double y) { return is_nan(y) || x > y || (x == y && sign_of(y)) ? x : y; }
double fmin(double x, double y) { return is_nan(y) || x < y || (x == y && sign_of(x)) ? x : y; }

double fdim(double x, double y) {
  if (x <= y) return 0;
  double difference = x - y;
  if (!is_finite(difference) && is_finite(x) && is_finite(y)) errno = ERANGE;
  return difference;
}
