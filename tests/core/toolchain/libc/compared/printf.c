// Doubles as text.
#include "../cases.h"

static void try(double x) {
  char format[32] = "%", *at = format + 1, letter = "eEfFgGaA"[below(8)];
  for (const char *flag = "-+ #0"; *flag; flag++) {
    // glibc drops the zeros of %#g when rounding carries into a new digit, which C does not allow.
    if (below(5) == 0 && (*flag != '#' || (letter | 0x20) != 'g')) *at++ = *flag;
  }
  sprintf(at, "*.*%c|", letter);
  int width = below(30), precision = below(64) ? below(24) - 3 : below(1200);
  printf("%llx %s %d %d ", bits_of(x), format, width, precision);
  printf("%d\n", printf(format, width, precision, x));
}

int main(void) {
  for (int i = 0; i < EDGES; i++) {
    double x = edge(i);
    printf("%f %e %g %a %.0f %#.0e %.17g %#g %.1100f\n", x, x, x, x, x, x, x, x, x);
  }
  for (int i = 0; i < CASES; i++) {
    // Short fractions, of 2 and of 10, lie on or beside the ties.
    double whole = below(1 << 20);
    try(i % 3 == 0 ? any_double() : whole / (i % 3 == 1 ? 1 << below(20) : 1000));
  }
}
