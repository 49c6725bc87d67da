// Slow numbers with a 128-bit significand, for the few places where 64 bits are not enough.
#pragma once
#include "extended.h"

// The upper half, with the exponent and the sign, is an extended number by itself.
typedef struct {
  extended head;
  uint64_t tail;
} quad;

INLINE quad quad_of(extended x) { return (quad){x, 0}; }
INLINE quad quad_negate(quad x) { return x.head.sign ^= SIGN, x; }

// Bits that are shifted out leave a sticky bit.
quad __quad_add(quad a, quad b);
quad __quad_multiply(quad a, quad b);
quad __quad_divide(quad a, quad b);

// Good to about this many bits.
quad __quad_log(quad x, int bits);

// e^x. The precision of x matters, since a large one has few bits after the point.
extended __quad_exp(quad x);

INLINE quad quad_subtract(quad a, quad b) { return __quad_add(a, quad_negate(b)); }

// For rounding: the tail becomes the sticky bit.
INLINE extended shorten(quad x) { return x.head.significand |= x.tail != 0, x.head; }
