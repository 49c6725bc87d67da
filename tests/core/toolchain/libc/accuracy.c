// How far the maths functions are from the truth. On Ducky this prints each result and errno. With
// -DJUDGE, on a host whose long double is wider, it goes through the same cases, reads those
// results, and prints each function's worst error in units in the last place.
#include <errno.h>
#include <float.h>
#include <math.h>

#include "cases.h"

#define UNARY(name, low, high) {#name, name, NULL, name##f, NULL, name##l, NULL, low, high}
#define BINARY(name, low, high) {#name, NULL, name, NULL, name##f, NULL, name##l, low, high}

static const struct function {
  const char *name;
  double (*unary)(double), (*binary)(double, double);
  float (*unary_float)(float), (*binary_float)(float, float);
  long double (*unary_long)(long double), (*binary_long)(long double, long double);
  double low, high; // where the function is interesting
} functions[] = {
  UNARY(sin, -20, 20),      UNARY(cos, -20, 20),     UNARY(tan, -20, 20),
  UNARY(asin, -1, 1),       UNARY(acos, -1, 1),      UNARY(atan, -4, 4),
  UNARY(sinh, -712, 712),   UNARY(cosh, -712, 712),  UNARY(tanh, -21, 21),
  UNARY(asinh, -4, 4),      UNARY(acosh, 1, 3),      UNARY(atanh, -1, 1),
  UNARY(exp, -746, 710),    UNARY(exp2, -1076, 1025), UNARY(expm1, -40, 40),
  UNARY(log, 0, 3),         UNARY(log2, 0, 3),       UNARY(log10, 0, 3),
  UNARY(log1p, -1, 2),      UNARY(cbrt, -9, 9),      UNARY(erf, -7, 7),
  UNARY(erfc, -7, 28),      UNARY(lgamma, -8, 8),    UNARY(tgamma, -190, 172),
  BINARY(atan2, -4, 4),     BINARY(hypot, -4, 4),    BINARY(pow, -40, 40),
};

static double between(double low, double high) {
  return low + (high - low) * (next64() * 0x1p-64);
}

static double beside(double x) { return x == 0 ? x : double_of(bits_of(x) + below(9) - 4); }

static double argument(const struct function *f) {
  // Whole numbers, multiples of pi/2, and zeros of lgamma are where precision is easily lost.
  static const double hard[] = {0x1.6AC5B262CA1FFp849, -2.4570247382208006, -2.7476826467274127};
  switch (below(8)) {
    case 0: case 1: return any_double();
    case 2: return beside(floor(between(f->low, f->high + 1)));
    case 3: return beside(below(8) ? below(1000) * 1.5707963267948966 : hard[below(COUNT(hard))]);
    case 4: return with_exponent(1023 + 3 - below(12));
    default: return between(f->low, f->high);
  }
}

#ifdef JUDGE
static struct { double error, x, y; } worst[2];

static double error_of(double result, long double truth, int is_float) {
  double rounded = is_float ? (float)truth : (double)truth;
  if (isnan(truth) || isnan(result)) return isnan(truth) && isnan(result) ? 0 : INFINITY;
  if (signbit(result) != signbit(rounded)) return INFINITY;
  if (isinf(rounded) || truth == 0) return result == rounded ? 0 : INFINITY;
  int last = is_float ? fmax(ilogbl(truth) - 23, -149) : fmax(ilogbl(truth) - 52, -1074);
  return ldexpl(fabsl(result - truth), -last);
}

static void record(const struct function *f, double x, double y, int is_float) {
  u64 bits;
  int their_errno, is_read = scanf("%llx %d", &bits, &their_errno) == 2;
  long double truth = f->unary ? f->unary_long(x) : f->binary_long(x, y);
  if (f->binary && isinf(x)) truth = f->binary(x, y); // glibc's powl(-inf, -2^63) is wrong.
  double result = double_of(bits), error = is_read ? error_of(result, truth, is_float) : INFINITY;
  int had_nan = isnan(x) || isnan(y), had_infinity = isinf(x) || isinf(y);
  int due = isnan(result) && !had_nan ? EDOM : isinf(result) && !had_infinity ? ERANGE : 0;
  if (their_errno != due && !(their_errno == ERANGE && result == 0)) error = INFINITY;
  if (error <= worst[is_float].error) return;
  worst[is_float].error = error, worst[is_float].x = x, worst[is_float].y = y;
}

static void report(const struct function *f) {
  for (int i = 0; i < 2; i++) {
    printf("%s%s %.3f at %a, %a\n", f->name, i ? "f" : "", worst[i].error, worst[i].x, worst[i].y);
  }
  memset(worst, 0, sizeof worst);
}
#else
static void record(const struct function *f, double x, double y, int is_float) {
  errno = 0;
  double result = is_float ? (f->unary ? f->unary_float(x) : f->binary_float(x, y))
                           : (f->unary ? f->unary(x) : f->binary(x, y));
  printf("%llx %d\n", bits_of(result), errno);
}

static void report(const struct function *f) { (void)f; }
#endif

static void try(const struct function *f, double x, double y) {
  record(f, x, y, 0);
  record(f, (float)x, (float)y, 1);
}

int main(void) {
  for (const struct function *f = functions; f != functions + COUNT(functions); f++) {
    for (int i = 0; i < (f->unary ? EDGES : EDGES * EDGES); i += f->unary ? 1 : PAIR_STEP) {
      try(f, edge(i % EDGES), edge(i / EDGES));
    }
    for (int i = 0; i < CASES; i++) {
      double x = argument(f), y = f->unary ? 0 : argument(f);
      // A power that is near overflow or underflow magnifies any error in its logarithm.
      if (f->binary == pow && i % 4 == 0) x = fabs(x), y = between(-740, 740) / (x - 1);
      try(f, x, y);
    }
    report(f);
  }
}
