// Arithmetic on 64 bits, and integers to and from text.
#include <errno.h>
#include <stdlib.h>

#include "../cases.h"

static u64 any_integer(void) {
  u64 bits = awkward64();
  bits >>= below(2) ? below(64) : 0;
  return below(4) ? bits : -bits;
}

static void try_arithmetic(u64 a, u64 b) {
  int count = b & 63;
  printf("%llx %llx %llx %llx %llx %llx %d", a, b, a * b, a << count, a >> count,
         (long long)a >> count, __builtin_popcountll(a));
  if (b != 0) printf(" %llx %llx %d %d", a / b, a % b, __builtin_clzll(b), __builtin_ctzll(b));
  if (b != 0 && b != ~0ULL) {
    printf(" %lld %lld", (long long)a / (long long)b, (long long)a % (long long)b);
  }
  putchar('\n');
}

static void try_printing(u64 value) {
  static const char *const lengths[] = {"hh", "h", "", "ll"};
  char format[32] = "%", *at = format + 1, letter = "diuxXo"[below(6)];
  for (const char *flag = "-+ #0"; *flag; flag++) {
    if (below(4) == 0) *at++ = *flag;
  }
  int length = below(4), width = below(50) - 25, precision = below(50) - 25;
  sprintf(at, "*.*%s%c|", lengths[length], letter);
  printf("%s %d %d ", format, width, precision);
  int count = length == 3 ? printf(format, width, precision, value)
                          : printf(format, width, precision, (unsigned)value);
  printf("%d %d %u\n", count, (int)value, (unsigned)value);
}

static void try_parsing(u64 value) {
  static const char *const formats[] = {
    "%llu", " %lld", "-%llu", "+%#llx", "\t-%#llo", "%llu0", "%llXz", "0x%llu", "0xg", "- 1", "",
  };
  static const int bases[] = {0, 0, 10, 16, 2, 8, 36};
  char text[40], *end;
  sprintf(text, formats[below(COUNT(formats))], value);
  int base = bases[below(COUNT(bases))];
  errno = 0;
  long long as_signed = strtoll(text, &end, base);
  printf("%s %d: %lld %d %d", text, base, as_signed, (int)(end - text), errno);
  errno = 0;
  u64 as_unsigned = strtoull(text, &end, base);
  printf(" %llu %d %d\n", as_unsigned, (int)(end - text), errno);
}

int main(void) {
  srand48(-SEED);
  printf("%ld", lrand48()), show(drand48()), putchar('\n');
  for (int i = 0; i < CASES; i++) {
    u64 a = any_integer();
    try_arithmetic(a, any_integer());
    try_printing(any_integer());
    try_parsing(any_integer());
  }
}
