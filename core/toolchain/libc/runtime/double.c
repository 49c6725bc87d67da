// Arithmetic on doubles, in integers. Each result is worked out with ten bits to spare, the last of
// them sticky, and then rounded once.

#include "ieee.h"

#define QUIET (DOUBLE_HIDDEN >> 1)

INLINE int is_nan(uint64_t bits) { return (bits & ~DOUBLE_SIGN) > DOUBLE_INFINITY; }
INLINE int is_zero(uint64_t bits) { return (high(bits) << 1 | low(bits)) == 0; }
INLINE int is_normal(int exponent) { return (unsigned)exponent - 1 < DOUBLE_MAX_EXPONENT - 1; }

INLINE double round_in_range(uint32_t sign, int exponent, uint64_t significand) {
  // Just under a half rounds up what is over a half, and the odd bit settles a tie.
  significand += 0x1FF + (low(significand) >> 10 & 1);
  significand >>= 10;
  // The hidden bit adds 1 to the exponent, and a carry out of the rounding one more.
  return make_double(join(sign + ((exponent - 1) << 20) + high(significand), low(significand)));
}

double __round_double(uint32_t sign, int exponent, uint64_t significand) {
  if (!is_normal(exponent)) {
    if (exponent > 0) return make_double(join(sign, 0) | DOUBLE_INFINITY);
    significand = shift_sticky64(significand, 1 - exponent);
    exponent = 1;
  }
  return round_in_range(sign, exponent, significand);
}

double __scale_double(uint32_t sign, int power, uint64_t significand) {
  if (significand == 0) return make_double(join(sign, 0));
  int shift = leading_zeros64(significand) - 1;
  significand = shift < 0 ? shift_sticky64(significand, 1) : shift_left(significand, shift);
  return __round_double(sign, power + DOUBLE_BIAS + 62 - shift, significand);
}

INLINE double finish(uint32_t sign, int exponent, uint64_t significand) {
  if (!is_normal(exponent)) return __round_double(sign, exponent, significand);
  return round_in_range(sign, exponent, significand);
}

double __adddf3(double x, double y) {
  uint64_t a = double_bits(x), b = double_bits(y);
  if (high(a) << 1 < high(b) << 1 || (high(a) << 1 == high(b) << 1 && low(a) < low(b))) {
    a = double_bits(y), b = double_bits(x);
  }
  // Now a has the greater magnitude.
  int exponent = double_exponent(a), b_exponent = double_exponent(b);
  uint32_t sign = high(a) & SIGN, subtracts = (high(a) ^ high(b)) >> 31;
  if (exponent == DOUBLE_MAX_EXPONENT) {
    if (is_nan(a)) return make_double(a | QUIET);
    return make_double(b_exponent == exponent && subtracts ? DOUBLE_NAN : a);
  }
  if (b_exponent == 0 && is_zero(b)) return make_double(is_zero(a) ? a & b : a);

  uint64_t sum = double_significand(a, &exponent) << 10;
  uint64_t term = double_significand(b, &b_exponent) << 10;
  if (exponent != b_exponent) term = shift_sticky64(term, exponent - b_exponent);
  if (!subtracts) {
    sum += term;
    if (high(sum) >> 31) sum = sum >> 1 | (sum & 1), exponent++;
  } else {
    sum -= term;
    if (sum == 0) return make_double(0);
    if (high(sum) >> 29 == 0) return __scale_double(sign, exponent - DOUBLE_BIAS - 62, sum);
    if (high(sum) >> 30 == 0) sum <<= 1, exponent--;
  }
  return finish(sign, exponent, sum);
}

double __subdf3(double x, double y) {
  return __adddf3(x, make_double(double_bits(y) ^ DOUBLE_SIGN));
}

// Whether an operand is zero, infinite or NaN.
INLINE int is_special(uint64_t bits, int exponent) {
  return !is_normal(exponent) && (exponent != 0 || is_zero(bits));
}

static double special_product(uint64_t a, uint64_t b) {
  if (is_nan(a) || is_nan(b)) return make_double((is_nan(a) ? a : b) | QUIET);
  int has_zero = is_zero(a) || is_zero(b);
  int has_infinity = a << 1 == DOUBLE_INFINITY << 1 || b << 1 == DOUBLE_INFINITY << 1;
  if (has_zero && has_infinity) return make_double(DOUBLE_NAN);
  return make_double(((a ^ b) & DOUBLE_SIGN) | (has_zero ? 0 : DOUBLE_INFINITY));
}

double __muldf3(double x, double y) {
  uint64_t a = double_bits(x), b = double_bits(y);
  int a_exponent = double_exponent(a), b_exponent = double_exponent(b);
  if (is_special(a, a_exponent) || is_special(b, b_exponent)) return special_product(a, b);
  uint32_t sign = (high(a) ^ high(b)) & SIGN;
  a = double_significand(a, &a_exponent);
  b = double_significand(b, &b_exponent);
  int exponent = a_exponent + b_exponent - DOUBLE_BIAS;

  // Long multiplication in base 2^14, in which a column's sum fits a word.
  enum { MASK = 0x3FFF };
  uint32_t a0 = low(a) & MASK, a1 = low(a) >> 14 & MASK, a2 = low(a >> 28) & MASK;
  uint32_t b0 = low(b) & MASK, b1 = low(b) >> 14 & MASK, b2 = low(b >> 28) & MASK;
  uint32_t a3 = high(a) >> 10, b3 = high(b) >> 10;
  uint32_t c0 = a0 * b0;
  uint32_t c1 = (c0 >> 14) + a0 * b1 + a1 * b0;
  uint32_t c2 = (c1 >> 14) + a0 * b2 + a1 * b1 + a2 * b0;
  uint32_t c3 = (c2 >> 14) + a0 * b3 + a1 * b2 + a2 * b1 + a3 * b0;
  uint32_t c4 = (c3 >> 14) + a1 * b3 + a2 * b2 + a3 * b1;
  uint32_t c5 = (c4 >> 14) + a2 * b3 + a3 * b2;
  uint32_t upper = (a3 * b3 << 10) + (c5 >> 4);
  uint32_t lower = c5 << 28 | (c4 & MASK) << 14 | (c3 & MASK);
  uint64_t product = join(upper, lower | (((c0 | c1 | c2) & MASK) != 0));
  if (upper >> 31) product = product >> 1 | (product & 1), exponent++;
  return finish(sign, exponent, product);
}

// The next 14 bits of a quotient. The guess is never too large, and at most 1 too small, which the
// next step makes up for: *rest stays below twice the divisor.
INLINE uint32_t divide_step(uint64_t *rest, uint64_t divisor, uint32_t top) {
  uint32_t guess = low(*rest >> 22) / top;
  *rest = (*rest << 14) - short_product(divisor, guess);
  return guess;
}

double __divdf3(double x, double y) {
  uint64_t a = double_bits(x), b = double_bits(y);
  int a_exponent = double_exponent(a), b_exponent = double_exponent(b);
  if (is_special(a, a_exponent) || is_special(b, b_exponent)) {
    // To divide by zero is to multiply by infinity, and the reverse.
    int inverts = is_special(b, b_exponent) && !is_nan(b);
    return special_product(a, inverts ? b ^ DOUBLE_INFINITY : b);
  }
  uint32_t sign = (high(a) ^ high(b)) & SIGN;
  uint64_t rest = double_significand(a, &a_exponent), divisor = double_significand(b, &b_exponent);
  int exponent = a_exponent - b_exponent + DOUBLE_BIAS;
  if (rest < divisor) rest <<= 1, exponent--;

  uint32_t top = (high(divisor) >> 4) + 1;
  uint32_t upper = divide_step(&rest, divisor, top) << 14;
  upper += divide_step(&rest, divisor, top);
  uint32_t lower = divide_step(&rest, divisor, top) << 14;
  lower += divide_step(&rest, divisor, top);
  if (rest >= divisor) rest -= divisor, lower++;
  uint64_t quotient = join(upper << 2, rest != 0) + ((uint64_t)lower << 6);
  return finish(sign, exponent, quotient);
}

// Negative, zero or positive as x is less than, equal to or greater than y.
INLINE int compare(double x, double y, int if_unordered) {
  uint64_t a = double_bits(x), b = double_bits(y);
  uint32_t top = high(DOUBLE_INFINITY) << 1;
  if ((high(a) << 1 >= top && is_nan(a)) || (high(b) << 1 >= top && is_nan(b))) return if_unordered;
  int sign = (int32_t)high(a) >> 31 | 1;
  if ((high(a) ^ high(b)) >> 31) return is_zero(a | b) ? 0 : sign;
  if (high(a) != high(b)) return high(a) > high(b) ? sign : -sign;
  return low(a) == low(b) ? 0 : low(a) > low(b) ? sign : -sign;
}

// The caller compares the result with 0, and a NaN must make that comparison false.
int __eqdf2(double x, double y) { return compare(x, y, 1); }
int __nedf2(double x, double y) { return compare(x, y, 1); }
int __ltdf2(double x, double y) { return compare(x, y, 1); }
int __ledf2(double x, double y) { return compare(x, y, 1); }
int __gtdf2(double x, double y) { return compare(x, y, -1); }
int __gedf2(double x, double y) { return compare(x, y, -1); }
int __unorddf2(double x, double y) { return is_nan(double_bits(x)) || is_nan(double_bits(y)); }
