// The scanf family. It looks one character ahead, so what only starts a number, as "1e" does, is
// used up and matches nothing.

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "../stdlib/digits.h"
#include "file.h"
#include "forward.h"
#include "length.h"

enum { MAX_NUMBER = 1500 }; // Longer than any double that %f prints exactly.

enum outcome { MATCHED, MISMATCHED, ENDED };

struct scanner {
  FILE *file; // or else
  const unsigned char *text;
  size_t count; // of the characters taken
  size_t width; // how many more this field may take
  size_t length;
  char number[MAX_NUMBER + 1];
};

static int peek(struct scanner *scanner) {
  FILE *file = scanner->file;
  if (scanner->width == 0) return EOF;
  if (file == NULL) return *scanner->text ? *scanner->text : EOF;
  return file->next < file->read_end ? *file->next : ungetc(fgetc(file), file);
}

// Takes the character that `peek` has just seen.
static int take(struct scanner *scanner) {
  scanner->count++, scanner->width--;
  return scanner->file ? *scanner->file->next++ : *scanner->text++;
}

static void skip_space(struct scanner *scanner) {
  while (isspace(peek(scanner))) take(scanner);
}

static void collect(struct scanner *scanner) {
  char character = take(scanner);
  if (scanner->length <= MAX_NUMBER) scanner->number[scanner->length++] = character;
}

// Collects the next character if it is one of these, in either case.
static int accept(struct scanner *scanner, const char *characters) {
  int next = tolower(peek(scanner));
  if (next <= 0 || !strchr(characters, next)) return 0;
  collect(scanner);
  return 1;
}

static void accept_word(struct scanner *scanner, const char *word) {
  while (*word != 0 && tolower(peek(scanner)) == *word++) collect(scanner);
}

static void accept_digits(struct scanner *scanner, unsigned base) {
  while (digit_value(peek(scanner)) < base) collect(scanner);
}

static int end_number(struct scanner *scanner) {
  if (scanner->length == 0 || scanner->length > MAX_NUMBER) return 0;
  scanner->number[scanner->length] = 0;
  return 1;
}

static enum outcome scan_integer(struct scanner *scanner, char letter, enum length length,
                                 void *to) {
  int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
  accept(scanner, "+-");
  if ((base == 0 || base == 16) && accept(scanner, "0")) {
    base = accept(scanner, "x") || base == 16 ? 16 : 8;
  }
  accept_digits(scanner, base ? base : 10);
  if (!end_number(scanner)) return MISMATCHED;
  char *end;
  long long value = letter == 'd' || letter == 'i'
    ? strtoll(scanner->number, &end, base)
    : (long long)strtoull(scanner->number, &end, base);
  if (*end != 0) return MISMATCHED;
  if (to) store_integer(to, length, value);
  return MATCHED;
}

static void accept_real(struct scanner *scanner) {
  accept(scanner, "+-");
  if (accept(scanner, "i")) {
    accept_word(scanner, "nfinity");
  } else if (accept(scanner, "n")) {
    accept_word(scanner, "an");
    if (!accept(scanner, "(")) return;
    do accept_digits(scanner, 36);
    while (accept(scanner, "_"));
    accept(scanner, ")");
  } else {
    size_t start = scanner->length;
    unsigned base = accept(scanner, "0") && accept(scanner, "x") ? 16 : 10;
    if (base == 16) start += 2;
    accept_digits(scanner, base);
    start += accept(scanner, ".");
    accept_digits(scanner, base);
    if (scanner->length == start || !accept(scanner, base == 16 ? "p" : "e")) return;
    accept(scanner, "+-");
    accept_digits(scanner, 10);
  }
}

static enum outcome scan_real(struct scanner *scanner, enum length length, void *to) {
  accept_real(scanner);
  if (!end_number(scanner)) return MISMATCHED;
  char *end;
  union { float single; double wide; } value;
  if (length < LONG) value.single = strtof(scanner->number, &end);
  else value.wide = strtod(scanner->number, &end);
  if (*end != 0) return MISMATCHED;
  if (to) memcpy(to, &value, length < LONG ? sizeof(float) : sizeof(double));
  return MATCHED;
}

// Whether %c, %s or %[ takes this character. `set` points at that letter, and `end` at its "]".
static int belongs(int character, const char *set, const char *end) {
  if (*set != '[') return *set == 'c' || !isspace(character);
  int is_negated = *++set == '^';
  for (set += is_negated; set < end; set++) {
    unsigned char first = *set, last = first;
    if (set[1] == '-' && set + 2 < end) last = *(set += 2);
    if (character >= first && character <= last) return !is_negated;
  }
  return is_negated;
}

static enum outcome scan_text(struct scanner *scanner, const char *set, const char *end,
                              int is_wide, void *to) {
  mbstate_t state = {0};
  size_t count = 0;
  for (int next; (next = peek(scanner)) != EOF && belongs(next, set, end); count++) {
    char byte = take(scanner);
    if (!is_wide) {
      if (to) ((char *)to)[count] = byte;
      continue;
    }
    size_t size = mbrtowc(to ? (wchar_t *)to + count : NULL, &byte, 1, &state);
    if (size == (size_t)-1) return ENDED;
    if (size == (size_t)-2) count--, scanner->width++;
  }
  if (count == 0) return MISMATCHED;
  if (*set == 'c') return scanner->width == 0 ? MATCHED : MISMATCHED;
  if (to) store_integer(is_wide ? (void *)((wchar_t *)to + count) : (char *)to + count,
                        is_wide ? INT : CHAR, 0);
  return MATCHED;
}

static enum outcome scan_literal(struct scanner *scanner, unsigned char wanted) {
  int next = peek(scanner);
  if (next != wanted) return next == EOF ? ENDED : MISMATCHED;
  take(scanner);
  return MATCHED;
}

// `*format` points at the conversion's letter, and is left at its last character.
static enum outcome convert(struct scanner *scanner, const char **format, size_t width,
                            enum length length, void *to) {
  const char *letter = *format;
  if (*letter == '[') {
    const char *first = letter + 1 + (letter[1] == '^');
    if (*first == 0 || (*format = strchr(first + 1, ']')) == NULL) return MISMATCHED;
  } else if (*letter != 'c') {
    skip_space(scanner);
  }
  if (peek(scanner) == EOF) return ENDED;
  scanner->width = width ? width : *letter == 'c' ? 1 : INT_MAX;
  scanner->length = 0;
  if (*letter == 0) return MISMATCHED;
  if (strchr("diouxXp", *letter)) return scan_integer(scanner, *letter, length, to);
  if (strchr("aefgAEFG", *letter)) return scan_real(scanner, length, to);
  if (strchr("cs[", *letter)) return scan_text(scanner, letter, *format, length == LONG, to);
  return MISMATCHED;
}

int __scan(FILE *file, const char *text, const char *format, va_list arguments) {
  struct scanner scanner;
  scanner.file = file, scanner.text = (const unsigned char *)text, scanner.count = 0;
  int assigned = 0;
  for (; *format != 0; format++) {
    enum outcome outcome = MATCHED;
    scanner.width = INT_MAX;
    if (isspace((unsigned char)*format)) {
      skip_space(&scanner);
    } else if (*format != '%' || *++format == '%') {
      if (*format == '%') skip_space(&scanner);
      outcome = scan_literal(&scanner, *format);
    } else {
      void *to = *format == '*' ? (format++, NULL) : va_arg(arguments, void *);
      int is_stored = format[-1] != '*';
      size_t width = 0;
      for (; isdigit(*format); format++) width = width * 10 + (*format - '0');
      enum length length = parse_length(&format);
      // A null pointer from the caller should fault, and not pass for a "*".
      if (is_stored && to == NULL) *(volatile char *)to = 0;
      if (*format == 'n') {
        if (to) store_integer(to, length, scanner.count);
        continue;
      }
      outcome = convert(&scanner, &format, width, length, to);
      assigned += is_stored && outcome == MATCHED;
    }
    if (outcome != MATCHED) return outcome == ENDED && assigned == 0 ? EOF : assigned;
  }
  return assigned;
}

int vfscanf(FILE *file, const char *format, va_list arguments) {
  return __scan(file, NULL, format, arguments);
}

int vscanf(const char *format, va_list arguments) { return vfscanf(&__stdin, format, arguments); }

int vsscanf(const char *text, const char *format, va_list arguments) {
  return __scan(NULL, text, format, arguments);
}

int scanf(const char *format, ...) { FORWARD(format, vscanf(format, arguments)); }

int fscanf(FILE *file, const char *format, ...) {
  FORWARD(format, vfscanf(file, format, arguments));
}

int sscanf(const char *text, const char *format, ...) {
  FORWARD(format, vsscanf(text, format, arguments));
}
