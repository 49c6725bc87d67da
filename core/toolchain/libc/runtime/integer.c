// What compiled code calls to multiply, divide and shift 64-bit integers, and to count bits.

#include "bits.h"

uint64_t __muldi3(uint64_t a, uint64_t b) {
  uint64_t product = full_product(low(a), low(b));
  return join(high(product) + high(a) * low(b) + low(a) * high(b), low(product));
}

// One step of long division in base 2^16: (*rest * 2^16 + digit) / divisor, where *rest < divisor
// and the divisor's top bit is set. A guess from the divisor's top half is at most 2 too large.
INLINE uint32_t divide_step(uint32_t *rest, uint32_t digit, uint32_t divisor) {
  uint32_t top = divisor >> 16;
  uint32_t guess = *rest / top;
  uint32_t have = (*rest - guess * top) << 16 | digit, owed = guess * (divisor & 0xFFFF);
  while (have < owed) {
    guess--;
    have += divisor;
    if (have < divisor) break; // It has carried, so it is more than is owed.
  }
  *rest = have - owed;
  return guess;
}

// A quotient that fits a word: upper < divisor.
static uint32_t divide_words(uint32_t upper, uint32_t lower, uint32_t divisor) {
  int shift = leading_zeros(divisor);
  uint32_t rest = upper << shift | lower >> 1 >> (31 - shift);
  divisor <<= shift;
  lower <<= shift;
  uint32_t first = divide_step(&rest, lower >> 16, divisor);
  return first << 16 | divide_step(&rest, lower & 0xFFFF, divisor);
}

// Division where an operand has more than 32 bits. A zero divisor reaches `udiv`, which faults.
static uint64_t divide(uint64_t a, uint64_t b) {
  if (high(b) == 0) {
    uint32_t divisor = low(b), upper = high(a) / divisor, rest = high(a) - upper * divisor;
    if (divisor >> 16) return join(upper, divide_words(rest, low(a), divisor));
    rest = rest << 16 | low(a) >> 16;
    uint32_t middle = rest / divisor;
    rest = (rest - middle * divisor) << 16 | (low(a) & 0xFFFF);
    return join(upper, middle << 16 | rest / divisor);
  }
  if (a < b) return 0;
  // Dividing by the top 32 bits of b gives the quotient, or one more.
  int shift = leading_zeros(high(b));
  uint32_t top = high(shift_left(b, shift));
  uint32_t quotient = (divide_words(high(a) >> 1, low(a >> 1), top) >> (31 - shift)) - 1;
  return quotient + (a - __muldi3(quotient, b) >= b);
}

INLINE int are_words(uint64_t a, uint64_t b) { return (high(a) | high(b)) == 0; }
INLINE uint64_t magnitude(int64_t x) { return x < 0 ? -(uint64_t)x : (uint64_t)x; }

uint64_t __udivdi3(uint64_t a, uint64_t b) {
  return are_words(a, b) ? low(a) / low(b) : divide(a, b);
}

uint64_t __umoddi3(uint64_t a, uint64_t b) {
  if (are_words(a, b)) return low(a) % low(b);
  uint64_t quotient = divide(a, b);
  return high(b) == 0 ? low(a) - low(quotient) * low(b) : a - __muldi3(quotient, b);
}

int64_t __divdi3(int64_t a, int64_t b) {
  if (are_words(a, b)) return low(a) / low(b);
  uint64_t quotient = __udivdi3(magnitude(a), magnitude(b));
  return (a ^ b) < 0 ? -quotient : quotient;
}

int64_t __moddi3(int64_t a, int64_t b) {
  if (are_words(a, b)) return low(a) % low(b);
  uint64_t rest = __umoddi3(magnitude(a), magnitude(b));
  return a < 0 ? -rest : rest;
}

uint64_t __ashldi3(uint64_t x, int count) { return shift_left(x, count); }
uint64_t __lshrdi3(uint64_t x, int count) { return shift_right(x, count); }

int64_t __ashrdi3(int64_t x, int count) {
  int32_t upper = high(x);
  if (count >= 32) return upper >> (count - 32);
  return join(upper >> count, low(x) >> count | high(x) << 1 << (31 - count));
}

int __clzsi2(uint32_t x) { return x ? leading_zeros(x) : 32; }
int __clzdi2(uint64_t x) { return x ? leading_zeros64(x) : 64; }

// Adds neighbouring fields of 1, 2 and 4 bits; the multiplication then sums the four bytes.
int __popcountsi2(uint32_t x) {
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  return ((x + (x >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

int __popcountdi2(uint64_t x) { return __popcountsi2(low(x)) + __popcountsi2(high(x)); }

int __ctzsi2(uint32_t x) { return x ? 31 - leading_zeros(x & -x) : 32; }
int __ctzdi2(uint64_t x) { return low(x) ? __ctzsi2(low(x)) : 32 + __ctzsi2(high(x)); }
