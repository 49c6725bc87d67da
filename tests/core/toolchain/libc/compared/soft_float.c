// Every operation on doubles and floats.
#include "../cases.h"

#define TRY(a, b, show)                                                                   \
  show(a), show(b), show(a + b), show(a - b), show(a * b), show(a / b);                   \
  printf(" %d%d%d%d%d%d%d", a == b, a != b, a < b, a <= b, a > b, a >= b,                 \
         __builtin_isunordered(a, b));                                                    \
  if (a >= -0x1p31 && a < 0x1p31) printf(" %d", (int)a);                                  \
  if (a > -1 && a < 0x1p32) printf(" %u", (unsigned)a);                                   \
  if (a >= -0x1p63 && a < 0x1p63) printf(" %llx", (long long)a);                          \
  if (a > -1 && a < 0x1p64) printf(" %llx", (u64)a)

static void try_doubles(double a, double b) {
  TRY(a, b, show);
  show_float(a);
  putchar('\n');
}

static void try_floats(float a, float b) {
  TRY(a, b, show_float);
  show(a);
  putchar('\n');
}

static void try_integer(u64 n) {
  printf("%llx", n);
  show(n), show((long long)n), show((unsigned)n), show((int)n);
  show_float(n), show_float((long long)n), show_float((unsigned)n), show_float((int)n);
  putchar('\n');
}

int main(void) {
  for (int i = 0; i < EDGES * EDGES; i += PAIR_STEP) {
    try_doubles(edge(i / EDGES), edge(i % EDGES));
    try_floats(edge(i / EDGES), edge(i % EDGES));
  }
  for (int i = 0; i < CASES; i++) {
    double a = any_double();
    try_doubles(a, below(2) ? any_double() : with_exponent((bits_of(a) >> 52) + below(3) - 1));
    float b = any_float();
    try_floats(b, any_float());
    u64 n = awkward64();
    try_integer(n >> below(2) * 8);
  }
}
