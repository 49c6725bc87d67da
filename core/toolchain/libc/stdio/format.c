// Reading a printf format, and converting all but floating point.

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "../runtime/ieee.h"
#include "../wide/utf8.h"
#include "format.h"
#include "length.h"

void __emit(struct sink *sink, const char *text, size_t length) {
  sink->count += length;
  for (size_t room; length > (room = sink->end - sink->next); text += room, length -= room) {
    memcpy(sink->next, text, room);
    sink->next = sink->end;
    if (sink->drain == NULL) return;
    sink->drain(sink);
  }
  sink->next += length;
  memcpy(sink->next - length, text, length);
}

void __emit_repeated(struct sink *sink, char character, int count) {
  if (count > 0) sink->count += count;
  for (; count > 0; count--) {
    if (sink->next == sink->end) {
      if (sink->drain == NULL) return;
      sink->drain(sink);
    }
    *sink->next++ = character;
  }
}

int __begin_field(struct sink *sink, const struct conversion *conversion, const char *prefix,
                  size_t length) {
  size_t prefix_length = strlen(prefix);
  length += prefix_length;
  int padding = length < (size_t)conversion->width ? conversion->width - length : 0;
  if (!(conversion->flags & (LEFT | ZEROS))) __emit_repeated(sink, ' ', padding);
  if (prefix_length != 0) __emit(sink, prefix, prefix_length);
  if (conversion->flags & LEFT) return padding;
  if (conversion->flags & ZEROS) __emit_repeated(sink, '0', padding);
  return 0;
}

static void emit_field(struct sink *sink, const struct conversion *conversion, const char *prefix,
                       int zeros, const char *text, size_t length) {
  int padding = 0;
  if (conversion->width != 0 || *prefix != 0) {
    padding = __begin_field(sink, conversion, prefix, zeros + length);
  }
  if (zeros != 0) __emit_repeated(sink, '0', zeros);
  __emit(sink, text, length);
  if (padding != 0) __emit_repeated(sink, ' ', padding);
}

// These write digits backwards from `at`, and none for 0.

INLINE char *decimal_digits(char *at, uint64_t value) {
  enum { BILLION = 1000000000 };
  while (high(value) != 0) {
    uint64_t quotient = value / BILLION;
    uint32_t rest = low(value) - low(quotient) * BILLION;
    for (int i = 0; i < 9; i++, rest /= 10) *--at = '0' + rest % 10;
    value = quotient;
  }
  for (uint32_t rest = low(value); rest != 0; rest /= 10) *--at = '0' + rest % 10;
  return at;
}

static char *binary_digits(char *at, uint64_t value, int bits, const char *digits) {
  for (; value != 0; value = shift_right(value, bits)) {
    *--at = digits[low(value) & ((1U << bits) - 1)];
  }
  return at;
}

static void format_integer(struct sink *sink, struct conversion *conversion, uint64_t value) {
  char buffer[64], *end = buffer + sizeof buffer, *digits;
  char letter = conversion->letter;
  const char *prefix = "";
  int precision = conversion->precision;
  if (precision < 0) precision = 1;
  else conversion->flags &= ~ZEROS;

  if (letter == 'u') {
    digits = decimal_digits(end, value);
  } else if (letter == 'd' || letter == 'i') {
    prefix = sign_prefix(high(value) >> 31, conversion->flags);
    digits = decimal_digits(end, high(value) >> 31 ? -value : value);
  } else {
    int bits = letter == 'b' ? 1 : letter == 'o' ? 3 : 4;
    digits = binary_digits(end, value, bits, digits_for(letter));
    if (letter == 'o') {
      if (conversion->flags & ALTERNATE && precision <= end - digits) precision = end - digits + 1;
    } else if (letter == 'p' || (conversion->flags & ALTERNATE && value != 0)) {
      prefix = letter == 'b' ? "0b" : letter == 'X' ? "0X" : "0x";
    }
  }
  int length = end - digits;
  emit_field(sink, conversion, prefix, precision > length ? precision - length : 0, digits, length);
}

// The commonest conversions, %d and %u with no options, take a short cut.
INLINE void emit_plain_integer(struct sink *sink, uint32_t value, int is_signed) {
  char buffer[11], *end = buffer + sizeof buffer;
  int is_negative = is_signed && value >> 31;
  char *at = decimal_digits(end, is_negative ? -value : value);
  if (is_negative || value == 0) *--at = is_negative ? '-' : '0';
  __emit(sink, at, end - at);
}

static void format_string(struct sink *sink, const struct conversion *conversion,
                          const char *text) {
  size_t length;
  if (text == NULL) text = "(null)";
  if (conversion->precision < 0) {
    length = strlen(text);
  } else {
    const char *end = memchr(text, 0, conversion->precision);
    length = end ? end - text : conversion->precision;
  }
  emit_field(sink, conversion, "", 0, text, length);
}

// Returns 0 if a character is not Unicode's.
static __attribute__((noinline)) int format_wide(
    struct sink *sink, const struct conversion *conversion, const wchar_t *text) {
  char bytes[MB_LEN_MAX];
  size_t length = 0, limit = conversion->precision < 0 ? INT_MAX : conversion->precision;
  const wchar_t *end = text;
  for (; length < limit && *end != 0; end++) {
    size_t size = __encode_utf8(bytes, *end);
    if (size == 0) return 0;
    if (length + size > limit) break;
    length += size;
  }
  int padding = __begin_field(sink, conversion, "", length);
  for (; text != end; text++) __emit(sink, bytes, __encode_utf8(bytes, *text));
  __emit_repeated(sink, ' ', padding);
  return 1;
}

static int parse_number(const char **format) {
  int value = 0;
  for (; isdigit(**format); ++*format) {
    value = value > (INT_MAX - 9) / 10 ? INT_MAX : value * 10 + (**format - '0');
  }
  return value;
}

static unsigned flag_for(char character) {
  switch (character) {
    case '-': return LEFT;
    case '0': return ZEROS;
    case '+': return PLUS;
    case ' ': return SPACE;
    case '#': return ALTERNATE;
    default: return 0;
  }
}

// Reads the flags, width and precision, and returns what follows them.
static const char *parse_options(const char *format, struct conversion *conversion,
                                 va_list *arguments) {
  for (unsigned flag; (flag = flag_for(*format)) != 0; format++) conversion->flags |= flag;
  if (*format == '*') {
    int width = va_arg(*arguments, int);
    if (width < 0) conversion->flags |= LEFT;
    conversion->width = width == INT_MIN ? INT_MAX : width < 0 ? -width : width;
    format++;
  } else {
    conversion->width = parse_number(&format);
  }
  if (*format != '.') return format;
  if (*++format == '*') conversion->precision = va_arg(*arguments, int), format++;
  else conversion->precision = parse_number(&format);
  return format;
}

static int fail(int error) {
  errno = error;
  return -1;
}

int __format(struct sink *sink, const char *format, va_list arguments) {
  for (;;) {
    const char *start = format;
    for (unsigned char next; (next = *format) != 0 && next != '%';) format++;
    if (format != start) __emit(sink, start, format - start);
    if (sink->count > INT_MAX) return fail(EOVERFLOW);
    if (*format == 0) return sink->count;

    start = format++;
    if (*format == 'd' || *format == 'u') {
      emit_plain_integer(sink, va_arg(arguments, unsigned), *format++ == 'd');
      continue;
    }
    struct conversion conversion = {.precision = -1};
    if (*format <= '9') format = parse_options(format, &conversion, &arguments);
    enum length length = parse_length(&format);
    uint64_t value;
    switch (conversion.letter = *format++) {
      case 'd': case 'i':
        value = length == LONG_LONG ? va_arg(arguments, long long) : va_arg(arguments, int);
        if (length < INT) value = length == CHAR ? (signed char)value : (short)value;
        format_integer(sink, &conversion, value);
        break;
      case 'u': case 'x': case 'X': case 'o': case 'b': case 'p':
        value = length == LONG_LONG ? va_arg(arguments, uint64_t) : va_arg(arguments, unsigned);
        if (length < INT) value &= length == CHAR ? UCHAR_MAX : USHRT_MAX;
        format_integer(sink, &conversion, value);
        break;
      case 'e': case 'f': case 'g': case 'a': case 'E': case 'F': case 'G': case 'A':
        __format_double(sink, &conversion, double_bits(va_arg(arguments, double)));
        break;
      case 's': {
        const void *text = va_arg(arguments, const void *);
        conversion.flags &= ~ZEROS;
        if (length != LONG || text == NULL) format_string(sink, &conversion, text);
        else if (!format_wide(sink, &conversion, text)) return fail(EILSEQ);
        break;
      }
      case 'c': {
        int character = va_arg(arguments, int);
        char bytes[MB_LEN_MAX];
        bytes[0] = character;
        size_t size = length == LONG ? __encode_utf8(bytes, character) : 1;
        if (size == 0) return fail(EILSEQ);
        conversion.flags &= ~ZEROS;
        emit_field(sink, &conversion, "", 0, bytes, size);
        break;
      }
      case 'n': store_integer(va_arg(arguments, void *), length, sink->count); break;
      case '%': __emit(sink, "%", 1); break;
      default: // What makes no sense is shown as it is.
        if (conversion.letter == 0) format--;
        __emit(sink, start, format - start);
    }
  }
}
