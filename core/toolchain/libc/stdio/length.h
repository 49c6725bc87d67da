// Length modifiers, such as the ll of %lld, which printf and scanf share.
#pragma once

enum length { CHAR, SHORT, INT, LONG, LONG_LONG };

static inline enum length parse_length(const char **format) {
  const char *at = (*format)++;
  switch (*at) {
    case 'h': return at[1] == 'h' ? (++*format, CHAR) : SHORT;
    case 'l': return at[1] == 'l' ? (++*format, LONG_LONG) : LONG;
    case 'j': case 'L': return LONG_LONG;
    case 't': case 'z': return INT;
    default: --*format; return INT;
  }
}

static inline void store_integer(void *to, enum length length, long long value) {
  if (length == CHAR) *(char *)to = value;
  else if (length == SHORT) *(short *)to = value;
  else if (length == LONG_LONG) *(long long *)to = value;
  else *(int *)to = value;
}
