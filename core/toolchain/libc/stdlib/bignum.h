// Natural numbers large enough to convert any double to or from decimal exactly. A limb has 16
// bits, so that the machine can multiply two, and divide two by one.
#pragma once
#include <stdint.h>

enum { LIMB_BITS = 16, MAX_LIMBS = 180 };

struct bignum {
  int length; // The top limb is not 0, so zero has none.
  uint16_t limbs[MAX_LIMBS];
};

// number = number * factor + addend. The factor is at most 2^16, and the addend less.
void __bignum_multiply(struct bignum *number, uint32_t factor, uint32_t addend);

// Divides by a number below 2^16, and returns the remainder.
uint32_t __bignum_divide(struct bignum *number, uint32_t divisor);

void __bignum_shift_left(struct bignum *number, int bits);

static inline void bignum_trim(struct bignum *number) {
  while (number->length > 0 && number->limbs[number->length - 1] == 0) number->length--;
}
