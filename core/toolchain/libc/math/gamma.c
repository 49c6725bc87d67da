// The gamma function. Its logarithm is a small difference of large terms, and so needs quads.

#include "quad.h"

// Below this, gamma underflows.
#define FAR_NEGATIVE (-200.0)

static quad quad_of_double(double x) { return quad_of(__extend(x)); }

// Stirling's series, for x of at least 32:
// (x - 1/2) ln x - x + ln (2 pi) / 2 + the sum of B(2n) / (2n (2n - 1) x^(2n - 1)).
static quad stirling(quad x) {
  static const quad half_log_two_pi = {{0xEB3F8E4325F5A534U, -1, 0}, 0x94BC900144192024U};
  // Bernoulli's numbers B(2), B(4) and so on, as fractions.
  static const double bernoulli[][2] = {
    {1, 6}, {-1, 30}, {1, 42}, {-1, 30}, {5, 66}, {-691, 2730}, {7, 6},
    {-3617, 510}, {43867, 798}, {-174611, 330}, {854513, 138},
    {-236364091, 2730}, {8553103, 6}, {-23749461029, 870},
  };
  quad inverse = __quad_divide(quad_of(ONE), x), squared = __quad_multiply(inverse, inverse);
  quad sum = quad_of_double(0);
  for (int n = sizeof bernoulli / sizeof *bernoulli; n > 0; n--) {
    quad below = quad_of_double(bernoulli[n - 1][1] * (2 * n * (2 * n - 1)));
    quad coefficient = __quad_divide(quad_of_double(bernoulli[n - 1][0]), below);
    sum = __quad_add(coefficient, __quad_multiply(sum, squared));
  }
  sum = __quad_add(__quad_multiply(sum, inverse), quad_subtract(half_log_two_pi, x));
  quad factor = quad_subtract(x, quad_of_double(0.5));
  return __quad_add(sum, __quad_multiply(factor, __quad_log(x, 120)));
}

// ln |gamma x|, from gamma (x + n) = x (x + 1) ... (x + n - 1) gamma x.
static quad log_gamma(double start) {
  quad x = quad_of_double(start), product = quad_of(ONE);
  for (; x.head.sign || x.head.exponent < 5; x = __quad_add(x, quad_of(ONE))) {
    product = __quad_multiply(product, x);
  }
  product.head.sign = 0;
  return quad_subtract(stirling(x), __quad_log(product, 120));
}

static int is_pole(double x) { return x <= 0 && x == floor(x); }

double lgamma(double x) {
  if (!is_finite(x)) return signed_as(x, 0);
  if (is_pole(x)) return range_error(HUGE_VAL);
  if (x == 1 || x == 2) return 0;
  if (x > FAR_NEGATIVE) return __narrow(shorten(log_gamma(x)));
  // The reflection formula: gamma x gamma (-x) = -pi / (x sin (pi x)).
  double pi = __narrow(scale(HALF_PI, 1));
  quad rest = quad_of_double(log(fabs(pi / (x * sin(pi * (x - round(x)))))));
  return __narrow(shorten(quad_subtract(rest, log_gamma(-x))));
}

double tgamma(double x) {
  if (is_zero(x)) return range_error(signed_as(HUGE_VAL, sign_of(x)));
  if (is_pole(x)) return domain_error();
  if (!is_finite(x)) return x;
  uint32_t sign = x < 0 && (int64_t)floor(x) & 1 ? SIGN : 0;
  if (x < FAR_NEGATIVE) return range_error(signed_as(0, sign));
  return __narrow(with_sign(__quad_exp(log_gamma(x)), sign));
}
