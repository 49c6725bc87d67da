// What printf and scanf do beyond numbers, as the standard has it.
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static char text[64];

#define PRINTS(expected, ...) \
  assert(sprintf(text, __VA_ARGS__) == (int)strlen(expected) && strcmp(text, expected) == 0)

static void try_printf(void) {
  PRINTS("   ab|ab   |a|", "%5s|%-5s|%.1s|%.0s", "ab", "ab", "ab", "ab");
  PRINTS("  x|y  |%", "%3c|%-3c|%%", 'x', 'y');
  PRINTS("0x1234 7 -7 9", "%p %zu %td %jd", (void *)0x1234, (size_t)7, -7, 9LL);
  PRINTS("žluť| ž|€", "%ls|%3.3ls|%lc", L"žluť", L"žť", L'€');
  PRINTS("1.00000e+06 1.5", "%#g %.1Lf", 999999.5, 1.5L);
  int count;
  PRINTS("abcd", "ab%ncd", &count);
  assert(count == 2);

  assert(snprintf(text, 4, "%d", 123456) == 6 && strcmp(text, "123") == 0);
  assert(snprintf(NULL, 0, "%1000s", "") == 1000);
  assert(snprintf(NULL, 0, "%*s%*s", INT_MAX, "", INT_MAX, "") == -1 && errno == EOVERFLOW);
  assert(sprintf(text, "%lc", 0xD800) == -1 && errno == EILSEQ);
  char *made;
  assert(asprintf(&made, "%s %d", "a", 1) == 3 && strcmp(made, "a 1") == 0);
}

static void try_scanf(void) {
  int a, b, count;
  assert(sscanf(" 12 -0x1f", "%d%i%n", &a, &b, &count) == 2 && a == 12 && b == -31 && count == 9);
  assert(sscanf("12345 017", "%2d%*d %i", &a, &b) == 2 && a == 12 && b == 15);
  assert(sscanf("1,2", "%d;%d", &a, &b) == 1);
  assert(sscanf("x", "%d", &a) == 0 && sscanf("-", "%d", &a) == 0 && sscanf(" ", "%d", &a) == EOF);
  assert(sscanf("5 %", "%d %%%n", &a, &count) == 1 && count == 3);

  signed char small[2] = {0, 7};
  unsigned long long large;
  assert(sscanf("-3 ffffffffff", "%hhd%llx", small, &large) == 2);
  assert(small[0] == -3 && small[1] == 7 && large == 0xFFFFFFFFFF);

  float x;
  double y;
  assert(sscanf("1.5e1-0x.8p1", "%f%lf", &x, &y) == 2 && x == 15 && y == -1);
  assert(sscanf("-Infinity nan(1)", "%f%lf", &x, &y) == 2 && x < -1e38 && y != y);
  assert(sscanf("100ergs", "%f", &x) == 0);

  char word[8], rest[8];
  assert(sscanf("  abcdef", "%3s%s", word, rest) == 2);
  assert(!strcmp(word, "abc") && !strcmp(rest, "def"));
  assert(sscanf("a]-b9,", "%[]a-c-]%[^,]", word, rest) == 2 && !strcmp(word, "a]-b"));
  assert(strcmp(rest, "9") == 0 && sscanf("9", "%[a-z]", word) == 0);
  assert(sscanf(" xy", "%2c", word) == 1 && strcmp(word, " x-b") == 0);
  wchar_t wide[4];
  assert(sscanf("žť€ a", "%2ls", wide) == 1 && wide[0] == L'ž' && wide[1] == L'ť' && wide[2] == 0);
}

static void try_limits(void) {
  errno = 0;
  assert(strtol("-2147483648", NULL, 10) == LONG_MIN && strtoul("-1", NULL, 0) == ULONG_MAX);
  assert(atoi(" 42x") == 42 && errno == 0);
  assert(strtol("2147483648", NULL, 10) == LONG_MAX && errno == ERANGE);
  assert(strtol("-2147483649", NULL, 10) == LONG_MIN);
  assert(strtoul("-4294967296", NULL, 10) == ULONG_MAX);
  assert(strtol("1", NULL, 37) == 0 && errno == EINVAL);
  assert(strerror_r(errno, text, 8) == ERANGE && strcmp(text, "Invalid") == 0);
}

int main(void) {
  try_printf();
  try_scanf();
  try_limits();
  puts("ok");
}
