// The maths functions that have one right answer.
#include <math.h>

#include "../cases.h"

static void try(double x, double y, double z) {
  double whole;
  int power = 0, quotient;
  show(x), show(y), show(z);
  show(sqrt(x)), show(fma(x, y, z)), show(fmod(x, y));
  show(remainder(x, y) + 0.0); // glibc's zero can have the wrong sign, but not its remquo's.
  show(remquo(x, y, &quotient));
  show(floor(x)), show(ceil(x)), show(trunc(x)), show(round(x)), show(rint(x)), show(logb(x));
  show(modf(x, &whole)), show(whole), show(nextafter(x, y)), show(fdim(x, y));
  show(ldexp(x, (int)below(4400) - 2200));
  // C leaves open which zero is the greater, and what a signalling NaN does.
  if (isnan(x)) x = NAN;
  if (isnan(y)) y = NAN;
  if (x != 0 || y != 0) show(fmax(x, y)), show(fmin(x, y));
  if (isfinite(x)) show(frexp(x, &power));
  if (isnan(remquo(x, y, &quotient))) quotient = 0;
  printf(" %d %d %d", power, quotient % 8, fpclassify(x));
  if (fabs(x) < 0x1p62) printf(" %lld %lld", llround(x), llrint(x));
  putchar('\n');
}

static void try_floats(float x, float y, float z) {
  show_float(x), show_float(y), show_float(z);
  show_float(sqrtf(x)), show_float(fmaf(x, y, z)), show_float(fmodf(x, y));
  show_float(roundf(x)), show_float(nextafterf(x, y)), show_float(ldexpf(x, (int)below(600) - 300));
  putchar('\n');
}

int main(void) {
  for (int i = 0; i < EDGES * EDGES; i += PAIR_STEP) {
    double x = edge(i / EDGES), y = edge(i % EDGES), z = edge(below(EDGES));
    try(x, y, z), try_floats(x, y, z);
  }
  for (int i = 0; i < CASES; i++) {
    double x = any_double(), y = any_double();
    if (i % 8 == 0) x *= x;
    try(x, y, below(2) ? any_double() : -x * y);
    float a = any_float(), b = any_float();
    try_floats(a, b, below(2) ? any_float() : -a * b);
  }
}
