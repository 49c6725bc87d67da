// Every header can be included with every other, and what they make of macros works.
#include <alloca.h>
#include <assert.h>
#include <ctype.h>
#include <dirent.h>
#include <ducky.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <float.h>
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <locale.h>
#include <malloc.h>
#include <memory.h>
#include <setjmp.h>
#include <signal.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <tgmath.h>
#include <uchar.h>
#include <unistd.h>
#include <wctype.h>

#define IS(value, type) static_assert(_Generic((value), type: true, default: false), #value)

IS(INT64_MIN, int64_t);
IS(UINT32_C(1), uint32_t);
IS(SIZE_MAX, size_t);
IS(u'a', char16_t);
IS(U'a', char32_t);
IS(sin(1), double);
IS(pow(1.0F, 2.0F), float);
IS(fma(1.0F, 2, 3.0F), double);
IS(ldexp(1.0L, 2), long double);
static_assert(alignof(max_align_t) == 8 and sizeof(time_t) == 8, "the ABI");

static jmp_buf place;
static int order;

__attribute__((constructor)) static void before(void) { order = 1; }
__attribute__((destructor)) static void after(void) { puts(order == 2 ? "ok" : "too early"); }
static void on_exit(void) { order++; }

static noreturn void dive(int depth, int value) {
  if (depth == 0) longjmp(place, value);
  volatile char frame[40] = {depth};
  dive(frame[0] - 1, value);
}

static void try_jumps(void) {
  static int visits;
  switch (setjmp(place)) {
    case 0: visits++, dive(5, 0);
    case 1: visits++, dive(5, 42);
    case 42: assert(visits == 2); return;
  }
  abort();
}

static void try_atomics(void) {
  static int numbers[4];
  _Atomic(int *) pointer = numbers;
  assert(atomic_fetch_add(&pointer, 3) == numbers && atomic_load(&pointer) == numbers + 3);
  atomic_uchar byte = 250;
  assert(atomic_fetch_add(&byte, 10) == 250 && atomic_exchange(&byte, 1) == 4);
  atomic_llong wide = 1LL << 40;
  long long expected = 0;
  assert(!atomic_compare_exchange_strong(&wide, &expected, 5) && expected == 1LL << 40);
  assert(atomic_compare_exchange_strong(&wide, &expected, 5) && atomic_fetch_sub(&wide, 6) == 5);
  atomic_flag flag = ATOMIC_FLAG_INIT;
  assert(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag) && wide == -1);
}

static void try_options(void) {
  char *words[] = {"x", "-ab", "1", "-b2", "-c", "--", "-a", NULL};
  opterr = 0;
  assert(getopt(7, words, "ab:") == 'a');
  assert(getopt(7, words, "ab:") == 'b' && *optarg == '1');
  assert(getopt(7, words, "ab:") == 'b' && *optarg == '2');
  assert(getopt(7, words, "ab:") == '?' && optopt == 'c');
  assert(getopt(7, words, "ab:") == -1 && optind == 6);
}

int main(int argc, char **argv) {
  assert(order == 1 && argc == 1 && argv[1] == NULL && atexit(on_exit) == 0);
  assert(1 + DBL_EPSILON == nextafter(1.0, 2.0) && nextafter(FLT_MAX, INFINITY) == HUGE_VALF);
  assert(fesetround(FE_TONEAREST) == 0 && fetestexcept(FE_ALL_EXCEPT) == 0);
  assert(pow(10, 22) == 1e22 && pow(3, 33) == 5559060566555523 && pow(2, -1074) == DBL_TRUE_MIN);
  assert(log2(0x1p70) == 70 && log10(1e15) == 15 && cbrt(-27) == -3 && tgamma(11) == 3628800);
  try_jumps();
  try_atomics();
  try_options();
}
