#include "quad.h"

static quad normalize(uint32_t sign, int exponent, uint64_t upper, uint64_t lower) {
  if (upper == 0) return quad_of(__extended_from(lower ? sign : 0, exponent - 127, lower));
  int shift = leading_zeros64(upper);
  upper = shift_left(upper, shift) | shift_right(lower >> 1, 63 - shift);
  return (quad){{upper, exponent - shift, sign}, shift_left(lower, shift)};
}

static void shift_down(uint64_t *upper, uint64_t *lower, int count) {
  if (count >= 64) *lower = *upper | (*lower != 0), *upper = 0, count -= 64;
  if (count == 0) return;
  *lower = shift_sticky64(*lower, count);
  if (count < 64) *lower |= shift_left(*upper, 64 - count), *upper = shift_right(*upper, count);
}

static int is_smaller(const quad *a, const quad *b) {
  if (a->head.exponent != b->head.exponent) return a->head.exponent < b->head.exponent;
  if (a->head.significand != b->head.significand) return a->head.significand < b->head.significand;
  return a->tail < b->tail;
}

quad __quad_add(quad a, quad b) {
  if (is_smaller(&a, &b)) return __quad_add(b, a);
  // One place more makes room for a carry.
  int exponent = a.head.exponent + 1;
  uint64_t upper = a.head.significand, lower = a.tail;
  shift_down(&upper, &lower, 1);
  shift_down(&b.head.significand, &b.tail, exponent - b.head.exponent);
  if (a.head.sign == b.head.sign) {
    lower += b.tail;
    upper += b.head.significand + (lower < b.tail);
  } else {
    upper -= b.head.significand + (lower < b.tail);
    lower -= b.tail;
  }
  return normalize(a.head.sign, exponent, upper, lower);
}

// Returns the top half of a product.
static uint64_t long_product(uint64_t a, uint64_t b, uint64_t *bottom) {
  uint64_t least = full_product(low(a), low(b));
  uint64_t first = full_product(high(a), low(b)) + high(least);
  uint64_t second = full_product(low(a), high(b)) + low(first);
  *bottom = join(low(second), low(least));
  return full_product(high(a), high(b)) + high(first) + high(second);
}

quad __quad_multiply(quad a, quad b) {
  uint64_t lower, lost, upper = long_product(a.head.significand, b.head.significand, &lower);
  uint64_t cross = a.tail ? long_product(a.tail, b.head.significand, &lost) : 0;
  upper += (lower += cross) < cross;
  cross = b.tail ? long_product(b.tail, a.head.significand, &lost) : 0;
  upper += (lower += cross) < cross;
  return normalize(a.head.sign ^ b.head.sign, a.head.exponent + b.head.exponent + 1, upper, lower);
}

// Each round divides what is left over, and gains 60 bits.
quad __quad_divide(quad a, quad b) {
  quad quotient = quad_of(divide(a.head, b.head));
  for (int round = 0; round < 2; round++) {
    quad rest = quad_subtract(a, __quad_multiply(quotient, b));
    quotient = __quad_add(quotient, quad_of(divide(rest.head, b.head)));
  }
  return quotient;
}

static quad divide_by_word(quad x, uint32_t divisor) {
  uint64_t upper = x.head.significand / divisor;
  uint64_t middle = join(low(x.head.significand) - low(upper) * divisor, high(x.tail)) / divisor;
  uint64_t last = join(high(x.tail) - low(middle) * divisor, low(x.tail)) / divisor;
  return normalize(x.head.sign, x.head.exponent, upper, join(low(middle), low(last)));
}

// As in log.c: k ln 2 + 2 (s + s^3/3 + s^5/5 + ...).
quad __quad_log(quad x, int bits) {
  static const quad ln2 = {{0xB17217F7D1CF79ABU, -1, 0}, 0xC9E3B39803F2F6AFU};
  int k = x.head.exponent + (x.head.significand >> 48 >= ROOT_OF_TWO);
  x.head.exponent -= k;
  quad power = __quad_divide(quad_subtract(x, quad_of(ONE)), __quad_add(x, quad_of(ONE)));
  quad squared = __quad_multiply(power, power), sum = power;
  int last_exponent = sum.head.exponent - bits;
  for (int n = 3; power.head.significand != 0 && power.head.exponent > last_exponent; n += 2) {
    power = __quad_multiply(power, squared);
    sum = __quad_add(sum, divide_by_word(power, n));
  }
  sum.head.exponent++;
  return __quad_add(__quad_multiply(quad_of(from_int(k)), ln2), sum);
}

// e^(a + b) = e^a (1 + b), where b is tiny.
extended __quad_exp(quad x) {
  enum { FAR_EXPONENT = 4000 };
  if (x.head.exponent > 10) return scale(ONE, x.head.sign ? -FAR_EXPONENT : FAR_EXPONENT);
  extended a = x.head;
  a.significand &= ~(uint64_t)0x7FF;
  return multiply(__extended_exp(a), add(ONE, quad_subtract(x, quad_of(a)).head));
}
