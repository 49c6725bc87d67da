// printf's %e, %f, %g and %a. The digits are those of the exact value, rounded to nearest with ties
// to even, and only integer arithmetic is used.

#include "../runtime/ieee.h"
#include "../stdlib/bignum.h"
#include "format.h"

enum {
  GROUP = 4, // Digits are made this many at a time, in base GROUP_BASE.
  GROUP_BASE = 10000,
  MAX_WHOLE_DIGITS = 312,
  MAX_DIGITS = 800, // A double has at most 767, apart from zeros at either end.
  EXACT = 1100,     // No precision beyond this changes a digit.
};

// The value is 0.digits * 10^point. Any digits beyond `count` are zeros.
struct decimal {
  char *digits;
  int count, point;
  char buffer[MAX_DIGITS];
};

static void write_group(char *at, uint32_t group) {
  for (int i = GROUP - 1; i >= 0; i--, group /= 10) at[i] = '0' + group % 10;
}

static void drop_leading_zeros(struct decimal *decimal) {
  for (; decimal->count > 0 && *decimal->digits == '0'; decimal->digits++) {
    decimal->count--, decimal->point--;
  }
}

// Keeps this many digits. `has_more` says that further ones, not all zeros, were never made.
static void round_to(struct decimal *decimal, int kept, int has_more) {
  char *digits = decimal->digits;
  if (kept < 0) decimal->count = 0;
  if (kept >= 0 && kept < decimal->count) {
    for (int i = kept + 1; i < decimal->count; i++) has_more |= digits[i] != '0';
    int is_odd = kept > 0 && digits[kept - 1] & 1;
    if (digits[kept] > '5' || (digits[kept] == '5' && (has_more || is_odd))) {
      while (kept > 0 && digits[kept - 1] == '9') kept--;
      if (kept > 0) digits[kept - 1]++;
      else digits[kept++] = '1', decimal->point++;
    }
    decimal->count = kept;
  }
  while (decimal->count > 0 && digits[decimal->count - 1] == '0') decimal->count--;
  if (decimal->count == 0) decimal->point = 1;
}

// Gives `wanted` digits, counted from the point if `is_fixed`, and else from the first.
static void to_decimal(struct decimal *decimal, uint64_t bits, int wanted, int is_fixed) {
  int power = double_exponent(bits);
  uint64_t significand = (bits & (DOUBLE_HIDDEN - 1)) | (power ? DOUBLE_HIDDEN : 0);
  power = (power ? power : 1) - DOUBLE_BIAS - 52;

  // Shift so that the binary point falls between two limbs, and cut the number in two there.
  struct bignum whole, fraction;
  for (fraction.length = 0; significand != 0; significand >>= LIMB_BITS) {
    fraction.limbs[fraction.length++] = significand;
  }
  int cut = power < 0 ? (LIMB_BITS - 1 - power) / LIMB_BITS : 0;
  __bignum_shift_left(&fraction, power + cut * LIMB_BITS);
  for (whole.length = 0; cut + whole.length < fraction.length; whole.length++) {
    whole.limbs[whole.length] = fraction.limbs[cut + whole.length];
  }
  fraction.length -= whole.length;
  bignum_trim(&fraction);

  // Division gives the whole part's digits, last first. If there is a fraction, they are few.
  decimal->digits = decimal->buffer + (cut ? 4 * GROUP : MAX_WHOLE_DIGITS);
  for (decimal->count = 0; whole.length != 0; decimal->count += GROUP) {
    write_group(decimal->digits -= GROUP, __bignum_divide(&whole, GROUP_BASE));
  }
  decimal->point = decimal->count;
  drop_leading_zeros(decimal);

  // Multiplication pushes the fraction's digits across the point.
  while (fraction.length != 0 && decimal->count <= wanted + (is_fixed ? decimal->point : 0)) {
    __bignum_multiply(&fraction, GROUP_BASE, 0);
    uint32_t group = fraction.length > cut ? fraction.limbs[--fraction.length] : 0;
    bignum_trim(&fraction);
    if (group == 0 && decimal->count == 0) {
      decimal->point -= GROUP;
    } else {
      write_group(decimal->digits + decimal->count, group);
      decimal->count += GROUP;
      drop_leading_zeros(decimal);
    }
  }
  round_to(decimal, wanted + (is_fixed ? decimal->point : 0), fraction.length != 0);
}

// Emits `count` digits from the index `first`, which may lie before or beyond those there are.
static void emit_digits(struct sink *sink, const struct decimal *decimal, int first, int count) {
  if (first < 0) {
    int zeros = -first < count ? -first : count;
    __emit_repeated(sink, '0', zeros);
    first = 0, count -= zeros;
  }
  int known = decimal->count - first < count ? decimal->count - first : count;
  if (known > 0) __emit(sink, decimal->digits + first, known), count -= known;
  if (count > 0) __emit_repeated(sink, '0', count);
}

// Emits the digits with the point after `point` of them, and then the suffix.
static void emit_number(struct sink *sink, const struct conversion *conversion, const char *prefix,
                        const struct decimal *decimal, int point, int precision,
                        const char *suffix, int suffix_length) {
  int has_point = precision > 0 || conversion->flags & ALTERNATE;
  int whole_digits = point > 0 ? point : 1;
  size_t length = (size_t)precision + whole_digits + has_point + suffix_length;
  int padding = __begin_field(sink, conversion, prefix, length);
  emit_digits(sink, decimal, point - whole_digits, whole_digits);
  if (has_point) __emit(sink, ".", 1);
  emit_digits(sink, decimal, point, precision);
  if (suffix_length != 0) __emit(sink, suffix, suffix_length);
  __emit_repeated(sink, ' ', padding);
}

static void emit_scientific(struct sink *sink, const struct conversion *conversion,
                            const char *prefix, const struct decimal *decimal, int precision) {
  char suffix[8], *end = suffix + sizeof suffix, *at = end;
  int is_hex = (conversion->letter | 0x20) == 'a', exponent = decimal->point - 1;
  int rest = exponent < 0 ? -exponent : exponent;
  for (int least = is_hex ? 1 : 2; rest != 0 || least > 0; rest /= 10, least--) {
    *--at = '0' + rest % 10;
  }
  *--at = exponent < 0 ? '-' : '+';
  *--at = (is_hex ? 'P' : 'E') | (conversion->letter & 0x20);
  emit_number(sink, conversion, prefix, decimal, 1, precision, at, end - at);
}

// For %a the digits are hexadecimal, and `point` counts powers of two.
static void to_hex(struct decimal *hex, uint64_t bits, int precision, const char *digits) {
  enum { FRACTION_DIGITS = 13 };
  int exponent = double_exponent(bits);
  uint64_t significand = (bits & (DOUBLE_HIDDEN - 1)) | (exponent ? DOUBLE_HIDDEN : 0);
  hex->point = 1 + (significand == 0 ? 0 : (exponent ? exponent : 1) - DOUBLE_BIAS);
  hex->digits = hex->buffer;
  hex->count = 1 + FRACTION_DIGITS;
  if (precision >= 0 && precision < FRACTION_DIGITS) {
    significand = shift_sticky64(significand, 4 * (FRACTION_DIGITS - precision) - 2);
    significand = (significand + 1 + (significand >> 2 & 1)) >> 2;
    hex->count = 1 + precision;
  }
  for (int i = hex->count - 1; i >= 0; i--, significand >>= 4) {
    hex->digits[i] = digits[significand & 15];
  }
  while (hex->count > 1 && hex->digits[hex->count - 1] == '0') hex->count--;
}

void __format_double(struct sink *sink, const struct conversion *conversion, uint64_t bits) {
  const char *sign = sign_prefix(bits >> 63, conversion->flags);
  int lower_case = conversion->letter & 0x20, precision = conversion->precision;
  char style = conversion->letter | 0x20;
  struct decimal decimal;

  if (double_exponent(bits) == DOUBLE_MAX_EXPONENT) {
    struct conversion plain = {.flags = conversion->flags & LEFT, .width = conversion->width};
    int padding = __begin_field(sink, &plain, sign, 3);
    __emit(sink, (bits << 12 ? "NANnan" : "INFinf") + (lower_case ? 3 : 0), 3);
    __emit_repeated(sink, ' ', padding);
    return;
  }
  if (style == 'a') {
    char prefix[] = {*sign, '0', 'X' | lower_case, 0};
    to_hex(&decimal, bits, precision, digits_for(conversion->letter));
    if (precision < 0) precision = decimal.count - 1;
    emit_scientific(sink, conversion, prefix + (*sign == 0), &decimal, precision);
    return;
  }

  if (precision < 0) precision = 6;
  if (style == 'g' && precision > 0) precision--; // %g counts the digit before the point too.
  int wanted = (precision < EXACT ? precision : EXACT) + (style != 'f');
  to_decimal(&decimal, bits, wanted, style == 'f');
  if (style == 'g') {
    int exponent = decimal.point - 1;
    if (exponent >= -4 && exponent <= precision) style = 'f';
    if (!(conversion->flags & ALTERNATE)) precision = decimal.count > 0 ? decimal.count - 1 : 0;
    if (style == 'f') precision = precision > exponent ? precision - exponent : 0;
  }
  if (style == 'f') emit_number(sink, conversion, sign, &decimal, decimal.point, precision, "", 0);
  else emit_scientific(sink, conversion, sign, &decimal, precision);
}
