// Numbers, times and formats in wide text. Each goes through UTF-8 and the narrow function.

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <wchar.h>

#include "../stdio/forward.h"

// How many characters at the start could belong to a number.
static size_t number_length(const wchar_t *text) {
  size_t length = 0;
  while ((unsigned)text[length] < 0x80 && isspace(text[length])) length++;
  while (isgraph(text[length])) length++;
  return length;
}

// The body of a function that has `call` parse a copy of the text, and set `stop`.
#define PARSE(type, call)                                    \
  size_t length = number_length(text);                       \
  char copy[length + 1], *stop;                              \
  for (size_t i = 0; i < length; i++) copy[i] = text[i];     \
  copy[length] = 0;                                          \
  type result = call;                                        \
  if (end) *end = (wchar_t *)text + (stop - copy);           \
  return result

float wcstof(const wchar_t *text, wchar_t **end) { PARSE(float, strtof(copy, &stop)); }
double wcstod(const wchar_t *text, wchar_t **end) { PARSE(double, strtod(copy, &stop)); }
long double wcstold(const wchar_t *text, wchar_t **end) { return wcstod(text, end); }

long wcstol(const wchar_t *text, wchar_t **end, int base) {
  PARSE(long, strtol(copy, &stop, base));
}

unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) {
  PARSE(unsigned long, strtoul(copy, &stop, base));
}

long long wcstoll(const wchar_t *text, wchar_t **end, int base) {
  PARSE(long long, strtoll(copy, &stop, base));
}

unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) {
  PARSE(unsigned long long, strtoull(copy, &stop, base));
}

intmax_t wcstoimax(const wchar_t *text, wchar_t **end, int base) {
  return wcstoll(text, end, base);
}

uintmax_t wcstoumax(const wchar_t *text, wchar_t **end, int base) {
  return wcstoull(text, end, base);
}

// A copy on the heap, or NULL.
static char *narrow(const wchar_t *text) {
  size_t size = wcstombs(NULL, text, 0) + 1;
  char *copy = size ? malloc(size) : NULL;
  if (copy) wcstombs(copy, text, size);
  return copy;
}

// Returns the length, or -1 if the text does not fit.
static int widen(wchar_t *to, size_t count, const char *text) {
  size_t length = mbstowcs(to, text, count);
  if (length < count) return length;
  if (count != 0) to[count - 1] = 0;
  return -1;
}

size_t wcsftime(wchar_t *to, size_t count, const wchar_t *wide_format, const struct tm *tm) {
  char *format = narrow(wide_format), *text = calloc(count, MB_CUR_MAX);
  int fits = format && text && (strftime(text, count * MB_CUR_MAX, format, tm) || *format == 0);
  int length = fits ? widen(to, count, text) : -1;
  free(format), free(text);
  return length < 0 ? 0 : length;
}

int vswprintf(wchar_t *to, size_t count, const wchar_t *wide_format, va_list arguments) {
  char *format = narrow(wide_format);
  va_list copy;
  va_copy(copy, arguments);
  int size = format ? vsnprintf(NULL, 0, format, copy) : -1;
  va_end(copy);
  char *text = size < 0 ? NULL : malloc(size + 1U);
  int length = text && vsprintf(text, format, arguments) >= 0 ? widen(to, count, text) : -1;
  free(format), free(text);
  return length;
}

int vswscanf(const wchar_t *wide_text, const wchar_t *wide_format, va_list arguments) {
  char *text = narrow(wide_text), *format = narrow(wide_format);
  int result = text && format ? vsscanf(text, format, arguments) : EOF;
  free(text), free(format);
  return result;
}

int swprintf(wchar_t *to, size_t count, const wchar_t *format, ...) {
  FORWARD(format, vswprintf(to, count, format, arguments));
}

int swscanf(const wchar_t *text, const wchar_t *format, ...) {
  FORWARD(format, vswscanf(text, format, arguments));
}
