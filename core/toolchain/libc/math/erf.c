// The error function, and its complement.

#include "quad.h"

// Where the continued fraction takes over from the series.
#define CROSSOVER 1.25

// e^(-x^2) / sqrt pi.
static extended bell(extended x) {
  static const extended inverse_root_pi = {0x906EBA8214DB688DU, -1, 0};
  return multiply(inverse_root_pi, __quad_exp(__quad_multiply(quad_of(x), quad_of(negate(x)))));
}

// erf x = 2 bell (x + 2x^3/3 + 4x^5/(3 5) + 8x^7/(3 5 7) + ...), in which nothing cancels.
static extended erf_by_series(extended x) {
  extended factor = scale(square(x), 1), sum = ONE;
  for (int n = 51; n > 1; n -= 2) sum = add(ONE, divide(multiply(sum, factor), from_int(n)));
  return scale(multiply(multiply(x, sum), bell(x)), 1);
}

// erfc |x| = bell / (x + (1/2) / (x + (2/2) / (x + (3/2) / (x + ...)))).
static extended erfc_by_fraction(double x) {
  extended a = with_sign(__extend(x), 0), rest = a;
  for (int n = 16 + 280 / (x * x); n > 0; n--) rest = add(a, divide(scale(from_int(n), -1), rest));
  return divide(bell(a), rest);
}

double erf(double x) {
  if (is_nan(x) || is_zero(x)) return x;
  if (is_above(x, 6)) return signed_as(1, sign_of(x));
  if (is_below(x, CROSSOVER)) return __narrow(erf_by_series(__extend(x)));
  return __narrow(with_sign(subtract(ONE, erfc_by_fraction(x)), sign_of(x)));
}

double erfc(double x) {
  if (!is_finite(x)) return is_nan(x) ? x : sign_of(x) ? 2 : 0;
  if (is_below(x, CROSSOVER)) return __narrow(subtract(ONE, erf_by_series(__extend(x))));
  extended tail = erfc_by_fraction(x);
  return __narrow(sign_of(x) ? subtract(scale(ONE, 1), tail) : tail);
}
