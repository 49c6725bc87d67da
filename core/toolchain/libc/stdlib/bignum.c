#include "bignum.h"

void __bignum_multiply(struct bignum *number, uint32_t factor, uint32_t addend) {
  uint32_t carry = addend;
  uint16_t *limb = number->limbs, *end = limb + number->length;
  for (; limb != end; limb++, carry >>= LIMB_BITS) {
    carry += *limb * factor;
    *limb = carry;
  }
  if (carry != 0) number->limbs[number->length++] = carry;
}

uint32_t __bignum_divide(struct bignum *number, uint32_t divisor) {
  uint32_t rest = 0;
  for (uint16_t *limb = number->limbs + number->length; limb != number->limbs;) {
    rest = rest << LIMB_BITS | *--limb;
    uint32_t quotient = rest / divisor;
    *limb = quotient;
    rest -= quotient * divisor;
  }
  bignum_trim(number);
  return rest;
}

void __bignum_shift_left(struct bignum *number, int bits) {
  int limbs = bits / LIMB_BITS;
  __bignum_multiply(number, 1U << bits % LIMB_BITS, 0);
  if (limbs == 0 || number->length == 0) return;
  number->length += limbs;
  for (int i = number->length - 1; i >= 0; i--) {
    number->limbs[i] = i >= limbs ? number->limbs[i - limbs] : 0;
  }
}
