// Doubles and floats from text.
#include <errno.h>
#include <stdlib.h>

#include "../cases.h"

static void try(const char *text) {
  char *end;
  printf("%.60s:", text);
  errno = 0;
  double x = strtod(text, &end);
  // Whether a number that rounds up to the least normal one has underflowed is left open.
  printf(" %d %d", (int)(end - text), errno && bits_of(x) << 1 != 1ULL << 53);
  show(x);
  errno = 0;
  float y = strtof(text, &end);
  printf(" %d %d", (int)(end - text), errno && bits_of_float(y) << 1 != 1U << 24);
  show_float(y);
  putchar('\n');
}

// The number halfway between x and the next double, exactly, or just beside that.
static void try_tie(double x) {
  enum { WIDTH = 1400 };
  static char text[WIDTH + 2], other[WIDTH + 1];
  u64 bits = bits_of(x) << 1 >> 1;
  if (bits >= 0x7FEFFFFFFFFFFFFF) return;
  sprintf(text, "%0*.1080f", WIDTH, double_of(bits));
  sprintf(other, "%0*.1080f", WIDTH, double_of(bits + 1));
  for (int i = WIDTH - 1, carry = 0; i >= 0; i--) {
    if (text[i] == '.') continue;
    carry += text[i] - '0' + other[i] - '0';
    text[i] = '0' + carry % 10, carry /= 10;
  }
  for (int i = 0, rest = 0; i < WIDTH; i++) {
    if (text[i] == '.') continue;
    rest = rest * 10 + text[i] - '0';
    text[i] = '0' + rest / 2, rest %= 2;
  }
  try(text);
  strcat(text, "1");
  try(text);
  text[340 + below(WIDTH - 340)] = 0;
  try(text);
}

int main(void) {
  static const char *const texts[] = {
    "", ".", "-", "e5", "1e", "1e+", "1.e2", ".5.5", " \t+1", "-0", "0x", "0x.", "0x.8", "0x1p",
    "0X1.8P-1074", "0x1p-1075", "0x1.00000000000008000001p0", "0x1p99999999999", "inf", "-INFINITY",
    "infin", "nan", "NaN(1_a)", "nan(", "1e309", "1e-400", "0e99999999999", "1e-99999999999",
    "1.7976931348623158e308", "1.7976931348623159e308", "2.2250738585072011e-308",
    "2.4703282292062327e-324", "2.4703282292062328e-324", "9007199254740993", "1e23",
    "1.00000005960464477539062500000001", "3.4028235677973366e38",
  };
  for (size_t i = 0; i < COUNT(texts); i++) try(texts[i]);
  for (int i = 0; i < EDGES; i += 2 * PAIR_STEP) try_tie(edge(i));
  for (int i = 0; i < CASES; i++) {
    char text[80];
    int precision = below(24);
    u64 digits = next64();
    digits >>= below(64);
    if (i % 100 == 0) try_tie(any_double());
    if (i % 2) sprintf(text, i % 16 == 1 ? "%.*a" : "%.*e", precision, any_double());
    else sprintf(text, "%llue%d", digits, (int)(i % 4 ? below(700) - 360 : below(100) - 60));
    try(text);
  }
}
