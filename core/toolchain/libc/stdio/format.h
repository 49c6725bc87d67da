// The engine of the printf family.
#pragma once
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

// Where the text goes. When the room from `next` to `end` is used up, `drain` makes more. Without
// it, the rest is only counted.
struct sink {
  char *next, *end;
  size_t count;
  void (*drain)(struct sink *);
};

enum { LEFT = 1, ZEROS = 2, PLUS = 4, SPACE = 8, ALTERNATE = 16 };

// %[flags][width][.precision]letter
struct conversion {
  unsigned flags;
  int width;
  int precision; // negative if there is none
  char letter;
};

// Returns the length of the text, or -1.
int __format(struct sink *sink, const char *format, va_list arguments);

void __format_double(struct sink *sink, const struct conversion *conversion, uint64_t bits);

void __emit(struct sink *sink, const char *text, size_t length);
void __emit_repeated(struct sink *sink, char character, int count);

// Emits the padding that comes first, and a prefix such as "-" or "0x", for `length` characters
// that will follow. Returns how many spaces must come after those.
int __begin_field(struct sink *, const struct conversion *, const char *prefix, size_t length);

static inline const char *sign_prefix(int is_negative, unsigned flags) {
  return is_negative ? "-" : flags & PLUS ? "+" : flags & SPACE ? " " : "";
}

static inline const char *digits_for(char letter) {
  return letter & 0x20 ? "0123456789abcdef" : "0123456789ABCDEF";
}
