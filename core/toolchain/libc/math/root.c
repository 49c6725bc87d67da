// Roots.

#include "extended.h"

// The whole part of the root of a number of at least 2^30, by Newton's method from above.
static uint32_t root_of_word(uint32_t x) {
  uint32_t root = 0x10000;
  for (uint32_t next; (next = (root + x / root) / 2) < root;) root = next;
  return root;
}

// The schoolbook method, 13 bits at a time. It knows its remainder, so it rounds correctly.
double sqrt(double x) {
  if (is_zero(x) || is_nan(x)) return x;
  if (sign_of(x)) return domain_error();
  if (!is_finite(x)) return x;
  int exponent = double_exponent(double_bits(x));
  uint64_t unused = double_significand(double_bits(x), &exponent) << 10;
  exponent -= DOUBLE_BIAS;
  if (exponent & 1) unused <<= 1;

  uint32_t first = root_of_word(high(unused));
  uint64_t root = first;
  int64_t rest = high(unused) - first * first;
  unused <<= 32;
  for (int step = 0; step < 3; step++, unused <<= 26) {
    // The digit is about rest 2^13 / (2 root), and this guess is never too small.
    uint32_t digit = ((low(shift_right(rest, 13 * step)) + 1) << 12) / first;
    rest = ((uint64_t)rest << 26 | unused >> 38) - short_product((root << 14) + digit, digit);
    for (root = (root << 13) + digit; rest < 0; rest += 2 * root + 1) root--;
  }
  return __round_double(0, (exponent >> 1) + DOUBLE_BIAS, root << 8 | (rest != 0));
}

double cbrt(double x) {
  if (is_zero(x) || !is_finite(x)) return x;
  extended a = with_sign(__extend(x), 0);
  int third = a.exponent / 3;
  extended root = __extended_exp(divide(__extended_log(scale(a, -3 * third)), from_int(3)));
  return __narrow(with_sign(scale(root, third), sign_of(x)));
}

double hypot(double x, double y) {
  if (magnitude_of(x) == DOUBLE_INFINITY || magnitude_of(y) == DOUBLE_INFINITY) return HUGE_VAL;
  if (is_nan(x) || is_nan(y)) return x + y;
  return __narrow(__extended_sqrt(add(square(__extend(x)), square(__extend(y)))));
}
