// The inverse trigonometric functions. Each is the angle of some point.

#include "extended.h"

// atan (y / x), for 0 <= y <= x. The point is turned back by the nearest of a few known angles,
// which leaves so little that t (1 - t^2/3 + t^4/5 - ...) converges quickly.
static extended small_angle(extended y, extended x) {
  static const extended atan_of_quarters[] = {
    {0xFADBAFC96406EB15U, -3, 0}, // atan 1/4
    {0xED63382B0DDA7B45U, -2, 0}, // atan 2/4
    {0xA4BC7D1934F70924U, -1, 0}, // atan 3/4
    {0xC90FDAA22168C235U, -1, 0}, // atan 4/4
  };
  extended t = divide(y, x);
  int quarters = rounded_magnitude(scale(t, 2));
  if (quarters != 0) {
    extended known = scale(from_int(quarters), -2);
    t = divide(subtract(t, known), add(ONE, multiply(t, known)));
  }
  extended rest = multiply(t, __odd_reciprocal_series(negate(square(t))));
  return quarters ? add(atan_of_quarters[quarters - 1], rest) : rest;
}

static double angle(extended y, extended x) {
  extended up = with_sign(y, 0), across = with_sign(x, 0), result;
  if (y.significand == 0) result = up;
  else if (subtract(across, up).sign) result = subtract(HALF_PI, small_angle(across, up));
  else result = small_angle(up, across);
  if (x.sign) result = subtract(scale(HALF_PI, 1), result);
  return __narrow(with_sign(result, y.sign));
}

// Beside an infinite coordinate, a finite one counts for nothing.
static extended direction(double x) { return __extend(signed_as(!is_finite(x), sign_of(x))); }

double atan2(double y, double x) {
  if (is_nan(x) || is_nan(y)) return x + y;
  if (!is_finite(x) || !is_finite(y)) return angle(direction(y), direction(x));
  return angle(__extend(y), __extend(x));
}

double atan(double x) { return atan2(x, 1); }

// sqrt (1 - x^2), in a form that is precise near 1.
static extended other_side(extended x) {
  return __extended_sqrt(multiply(subtract(ONE, x), add(ONE, x)));
}

double asin(double x) {
  if (is_above(x, 1)) return is_nan(x) ? x : domain_error();
  return angle(__extend(x), other_side(__extend(x)));
}

double acos(double x) {
  if (is_above(x, 1)) return is_nan(x) ? x : domain_error();
  return angle(other_side(__extend(x)), __extend(x));
}
