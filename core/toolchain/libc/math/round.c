// Rounding to whole numbers, and remainders. All of these are exact.

#include <limits.h>

#include "extended.h"

enum direction { TO_ZERO, FROM_ZERO, NEAREST_AWAY, NEAREST_EVEN };

// Adds to the bits so that they carry if the number should go up, and then clears the fraction.
INLINE double to_whole(double x, enum direction direction) {
  int power = double_exponent(double_bits(x)) - DOUBLE_BIAS;
  if (power >= 52) return x;
  if (power < 0) {
    int goes_up = direction == FROM_ZERO ? !is_zero(x)
                : direction == NEAREST_AWAY ? power == -1
                : direction == NEAREST_EVEN && is_above(x, 0.5);
    return signed_as(goes_up ? 1.0 : 0.0, sign_of(x));
  }
  uint64_t bits = double_bits(x), one = shift_right(DOUBLE_HIDDEN, power);
  if (direction == FROM_ZERO) bits += one - 1;
  if (direction == NEAREST_AWAY) bits += one / 2;
  if (direction == NEAREST_EVEN) bits += one / 2 - !(bits & one);
  return make_double(bits & -one);
}

double trunc(double x) { return to_whole(x, TO_ZERO); }
double floor(double x) { return to_whole(x, sign_of(x) ? FROM_ZERO : TO_ZERO); }
double ceil(double x) { return to_whole(x, sign_of(x) ? TO_ZERO : FROM_ZERO); }
double round(double x) { return to_whole(x, NEAREST_AWAY); }
double rint(double x) { return to_whole(x, NEAREST_EVEN); }
double nearbyint(double x) { return rint(x); }

long lround(double x) { return round(x); }
long lrint(double x) { return rint(x); }
long long llround(double x) { return round(x); }
long long llrint(double x) { return rint(x); }

double modf(double x, double *whole) {
  *whole = trunc(x);
  return signed_as(magnitude_of(x) == DOUBLE_INFINITY ? 0 : x - *whole, sign_of(x));
}

// |x| modulo |y|, and the low bits of the quotient, by long division.
static double divide_whole(double x, double y, unsigned *quotient) {
  *quotient = 0;
  if (magnitude_of(x) < magnitude_of(y)) return signed_as(x, 0);
  int exponent = double_exponent(double_bits(x)), y_exponent = double_exponent(double_bits(y));
  uint64_t rest = double_significand(double_bits(x), &exponent);
  uint64_t divisor = double_significand(double_bits(y), &y_exponent);
  do {
    int step = exponent - y_exponent < 11 ? exponent - y_exponent : 11;
    rest = shift_left(rest, step);
    uint32_t digit = rest / divisor;
    rest -= short_product(divisor, digit);
    *quotient = (*quotient << step) + digit;
    exponent -= step;
  } while (exponent > y_exponent);
  return __scale_double(0, exponent - DOUBLE_BIAS - 52, rest);
}

static int has_remainder(double x, double y) { return is_finite(x) && !is_nan(y) && !is_zero(y); }
static double no_remainder(double x, double y) {
  return is_nan(x) || is_nan(y) ? x + y : domain_error();
}

double fmod(double x, double y) {
  unsigned quotient;
  if (!has_remainder(x, y)) return no_remainder(x, y);
  return signed_as(divide_whole(x, y, &quotient), sign_of(x));
}

double remquo(double x, double y, int *result) {
  unsigned quotient;
  *result = 0;
  if (!has_remainder(x, y)) return no_remainder(x, y);
  double rest = divide_whole(x, y, &quotient), shortfall = signed_as(y, 0) - rest;
  if (shortfall < rest || (shortfall == rest && quotient & 1)) rest = -shortfall, quotient++;
  *result = sign_of(x) == sign_of(y) ? (int)(quotient & INT_MAX) : -(int)(quotient & INT_MAX);
  return sign_of(x) ? -rest : rest;
}

double remainder(double x, double y) {
  int quotient;
  return remquo(x, y, &quotient);
}
