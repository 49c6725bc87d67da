// The functions for float and long double, each of which calls the one for double.

#include "extended.h"

static float to_float(double x) {
  float result = x;
  int overflows = float_exponent(float_bits(result)) == FLOAT_MAX_EXPONENT && is_finite(x);
  if (overflows || (float_bits(result) << 1 == 0 && !is_zero(x))) errno = ERANGE;
  return result;
}

#define UNARY(name)                                      \
  float name##f(float x) { return to_float(name(x)); }   \
  long double name##l(long double x) { return name(x); }

#define BINARY(name)                                                       \
  float name##f(float x, float y) { return to_float(name(x, y)); }         \
  long double name##l(long double x, long double y) { return name(x, y); }

#define WITH(name, type)                                            \
  float name##f(float x, type y) { return to_float(name(x, y)); }   \
  long double name##l(long double x, type y) { return name(x, y); }

#define RETURNING(type, name)                     \
  type name##f(float x) { return name(x); }       \
  type name##l(long double x) { return name(x); }

UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) BINARY(atan2)
UNARY(sinh) UNARY(cosh) UNARY(tanh) UNARY(asinh) UNARY(acosh) UNARY(atanh)
UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(log) UNARY(log2) UNARY(log10) UNARY(log1p)
UNARY(sqrt) UNARY(cbrt) BINARY(hypot) BINARY(pow)
UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)
UNARY(trunc) UNARY(floor) UNARY(ceil) UNARY(round) UNARY(rint) UNARY(nearbyint)
RETURNING(long, lround) RETURNING(long, lrint) RETURNING(long long, llround)
RETURNING(long long, llrint) RETURNING(int, ilogb)
BINARY(fmod) BINARY(remainder) BINARY(copysign) BINARY(fmax) BINARY(fmin) BINARY(fdim)
UNARY(logb) WITH(frexp, int *) WITH(ldexp, int) WITH(scalbn, int) WITH(scalbln, long)

float fabsf(float x) { return make_float(float_bits(x) & ~SIGN); }
float nanf(const char *payload) { return nan(payload); }
float remquof(float x, float y, int *quotient) { return remquo(x, y, quotient); }

float modff(float x, float *whole) {
  double wide_whole, fraction = modf(x, &wide_whole);
  *whole = wide_whole;
  return fraction;
}

long double fabsl(long double x) { return fabs(x); }
long double nanl(const char *payload) { return nan(payload); }
long double remquol(long double x, long double y, int *quotient) { return remquo(x, y, quotient); }
long double modfl(long double x, long double *whole) { return modf(x, (double *)whole); }
long double fmal(long double x, long double y, long double z) { return fma(x, y, z); }
long double nextafterl(long double x, long double y) { return nextafter(x, y); }
long double nexttowardl(long double x, long double y) { return nextafter(x, y); }
