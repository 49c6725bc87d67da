// Floating-point numbers from text. The value is worked out exactly, and then rounded once.

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "../runtime/ieee.h"
#include "bignum.h"
#include "digits.h"

enum {
  // A number halfway between two doubles has at most 768 digits. Of any after those, it matters
  // only whether one is not 0.
  MAX_DIGITS = 770,
  MAX_HEX_DIGITS = 16,
  // Beyond 10^400 and 10^-340 lie only infinity and zero.
  MAX_DECADE = 400,
  MIN_DECADE = -340,
  FAR_POWER = 100000000,
};

// The value is significand * 2^power, and the significand's bit 0 is sticky.
struct number {
  enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
  uint32_t sign;
  uint64_t significand;
  int power;
};

static int skip_word(const char **text, const char *word) {
  const char *at = *text;
  for (; *word != 0; word++, at++) {
    if ((*at | 0x20) != *word) return 0;
  }
  *text = at;
  return 1;
}

static int starts_number(const char *text, unsigned base) {
  return digit_value(text[*text == '.']) < base;
}

static int parse_exponent(const char **text, char letter) {
  const char *at = *text;
  if ((*at++ | 0x20) != letter) return 0;
  int is_negative = *at == '-', exponent = 0;
  if (*at == '-' || *at == '+') at++;
  for (; isdigit(*at); *text = ++at) {
    if (exponent < FAR_POWER) exponent = exponent * 10 + (*at - '0');
  }
  return is_negative ? -exponent : exponent;
}

// Multiplies by 10^exponent, which is 5^exponent * 2^exponent. Returns whether it was inexact.
static int scale_by_ten(struct bignum *digits, int exponent, int *power) {
  static const uint16_t powers_of_five[] = {1, 5, 25, 125, 625, 3125, 15625};
  enum { STEP = 6 };
  *power = exponent;
  if (exponent >= 0) {
    for (; exponent > 0; exponent -= STEP) {
      __bignum_multiply(digits, powers_of_five[exponent < STEP ? exponent : STEP], 0);
    }
    return 0;
  }
  // Each division by 5 costs less than 7/3 bits, and 64 must be left.
  int shift = 64 - exponent * 7 / 3 - (digits->length - 1) * LIMB_BITS;
  if (shift > 0) __bignum_shift_left(digits, shift), *power -= shift;
  uint32_t rest = 0;
  for (exponent = -exponent; exponent > 0; exponent -= STEP) {
    rest |= __bignum_divide(digits, powers_of_five[exponent < STEP ? exponent : STEP]);
  }
  return rest != 0;
}

static void keep_top_bits(struct bignum *digits, int is_inexact, struct number *number) {
  if (digits->length > 4) {
    int shift = leading_zeros(digits->limbs[digits->length - 1]) - LIMB_BITS;
    __bignum_shift_left(digits, shift);
    number->power += (digits->length - 4) * LIMB_BITS - shift;
  }
  for (int i = digits->length - 1; i >= 0; i--) {
    if (i < digits->length - 4) is_inexact |= digits->limbs[i] != 0;
    else number->significand = number->significand << LIMB_BITS | digits->limbs[i];
  }
  number->significand |= is_inexact;
}

static const char *parse_finite(const char *text, unsigned base, struct number *number) {
  struct bignum digits;
  digits.length = 0;
  int count = 0, exponent = 0, is_fraction = 0, is_inexact = 0;
  for (;; text++) {
    unsigned digit = digit_value(*text);
    if (*text == '.' && !is_fraction) {
      is_fraction = 1;
    } else if (digit >= base) {
      break;
    } else if (count < (base == 10 ? MAX_DIGITS : MAX_HEX_DIGITS)) {
      __bignum_multiply(&digits, base, digit);
      count += digits.length != 0;
      exponent -= is_fraction;
    } else {
      is_inexact |= digit != 0;
      exponent += !is_fraction;
    }
  }
  if (base == 16) {
    number->power = 4 * exponent + parse_exponent(&text, 'p');
  } else {
    exponent += parse_exponent(&text, 'e');
    if (count + exponent > MAX_DECADE) number->power = FAR_POWER;
    else if (count + exponent < MIN_DECADE) number->power = -FAR_POWER;
    else is_inexact |= scale_by_ten(&digits, exponent, &number->power);
  }
  keep_top_bits(&digits, is_inexact, number);
  return text;
}

static void parse(const char *start, char **end, struct number *number) {
  const char *text = start;
  while (isspace((unsigned char)*text)) text++;
  *number = (struct number){.kind = FINITE, .sign = *text == '-' ? SIGN : 0};
  if (*text == '-' || *text == '+') text++;
  if (text[0] == '0' && (text[1] | 0x20) == 'x' && starts_number(text + 2, 16)) {
    text = parse_finite(text + 2, 16, number);
  } else if (starts_number(text, 10)) {
    text = parse_finite(text, 10, number);
  } else if (skip_word(&text, "inf")) {
    skip_word(&text, "inity");
    number->kind = INFINITE;
  } else if (skip_word(&text, "nan")) {
    number->kind = NOT_A_NUMBER;
    if (*text == '(') {
      const char *at = text + 1;
      while (digit_value(*at) < 36 || *at == '_') at++;
      if (*at == ')') text = at + 1;
    }
  } else {
    number->sign = 0;
    text = start;
  }
  if (end) *end = (char *)text;
}

// Whether a number below the normal range has bits under the smallest subnormal, 2^least.
static int loses_bits(const struct number *number, int least) {
  int lost = least - number->power;
  if (number->significand == 0 || lost <= 0) return 0;
  return lost >= 64 || shift_left(number->significand, 64 - lost) != 0;
}

double strtod(const char *text, char **end) {
  struct number number;
  parse(text, end, &number);
  if (number.kind != FINITE) {
    uint64_t bits = number.kind == INFINITE ? DOUBLE_INFINITY : DOUBLE_NAN;
    return make_double(join(number.sign, 0) | bits);
  }
  double value = __scale_double(number.sign, number.power, number.significand);
  int exponent = double_exponent(double_bits(value));
  if (exponent == 0 ? loses_bits(&number, -1074) : exponent == DOUBLE_MAX_EXPONENT) errno = ERANGE;
  return value;
}

float strtof(const char *text, char **end) {
  struct number number;
  parse(text, end, &number);
  if (number.kind != FINITE) {
    return make_float(number.sign | (number.kind == INFINITE ? FLOAT_INFINITY : FLOAT_NAN));
  }
  float value = __scale_float(number.sign, number.power, number.significand);
  int exponent = float_exponent(float_bits(value));
  if (exponent == 0 ? loses_bits(&number, -149) : exponent == FLOAT_MAX_EXPONENT) errno = ERANGE;
  return value;
}

long double strtold(const char *text, char **end) { return strtod(text, end); }
double atof(const char *text) { return strtod(text, NULL); }
