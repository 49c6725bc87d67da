// Integers from text.

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "../runtime/bits.h"
#include "digits.h"

// `max` is the largest value of the result's type.
uint64_t __parse_integer(const char *text, char **end, unsigned base, uint64_t max, int is_signed) {
  if (end) *end = (char *)text;
  if (base == 1 || base > 36) {
    errno = EINVAL;
    return 0;
  }
  while (isspace((unsigned char)*text)) text++;
  int is_negative = *text == '-';
  if (*text == '-' || *text == '+') text++;
  int has_prefix = text[0] == '0' && (text[1] | 0x20) == 'x' && digit_value(text[2]) < 16;
  if (base == 0) base = has_prefix ? 16 : text[0] == '0' ? 8 : 10;
  if (base == 16 && has_prefix) text += 2;
  if (digit_value(*text) >= base) return 0;

  uint64_t value = 0;
  int overflows = 0;
  for (unsigned digit; (digit = digit_value(*text)) < base; text++) {
    if (value >> 26 == 0) {
      value = low(value) * base + digit;
      continue;
    }
    uint64_t lower = short_product(low(value), base) + digit;
    uint64_t upper = short_product(high(value), base) + high(lower);
    overflows |= high(upper);
    value = join(low(upper), low(lower));
  }
  if (end) *end = (char *)text;
  if (is_signed && is_negative) max++;
  if (overflows || value > max) {
    errno = ERANGE;
    return is_signed && is_negative ? -max : max;
  }
  return is_negative ? -value : value;
}

long strtol(const char *text, char **end, int base) {
  return __parse_integer(text, end, base, LONG_MAX, 1);
}

unsigned long strtoul(const char *text, char **end, int base) {
  return __parse_integer(text, end, base, ULONG_MAX, 0);
}

long long strtoll(const char *text, char **end, int base) {
  return __parse_integer(text, end, base, LLONG_MAX, 1);
}

unsigned long long strtoull(const char *text, char **end, int base) {
  return __parse_integer(text, end, base, ULLONG_MAX, 0);
}

intmax_t strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }

int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
