#include <setjmp.h>
#include <stdarg.h>
#include "check.h"

#define NAME(x) _Generic((x), int: "int", char *: "text", default: "other")

struct pair { short a, b; };

static long long total(const char *kinds, ...) {
  va_list list, again;
  long long sum = 0;
  va_start(list, kinds);
  va_copy(again, list);
  for (; *kinds; kinds++) {
    if (*kinds == 'i') sum += va_arg(again, int);
    else if (*kinds == 'l') sum += va_arg(again, long long);
    else if (*kinds == 'd') sum += va_arg(again, double);
    else sum += va_arg(again, struct pair).b;
  }
  va_end(again);
  va_end(list);
  return sum;
}

static int old_style(c, f, i) char c; float f; { return c + f + i; }

static int classify(long long value) {
  switch (value) {
    case -1: return 1;
    case 0x100000000: return 2;
    case 5 ... 9: return 3;
  }
  switch ((int)value) {
    case 20: case 22: case 24: value += 100; // falls through
    case 21: case 23: case 25: case 27: return value;
    default: return 0;
    case 1000: return 4;
  }
}

static int interpret(const char *code) {
  static void *const operations[] = {&&add, &&twice, &&stop};
  int value = 0;
  goto *operations[*code++ - '0'];
add:
  value += 3;
  goto *operations[*code++ - '0'];
twice:
  value *= 2;
  goto *operations[*code++ - '0'];
stop:
  return value;
}

static void duff(char *to, const char *from, int count) {
  int rounds = (count + 2) / 3;
  switch (count % 3) {
    case 0: do { *to++ = *from++;
    case 2: *to++ = *from++;
    case 1: *to++ = *from++;
    } while (--rounds > 0);
  }
}

static jmp_buf back;
static void dive(int depth) { depth ? dive(depth - 1) : longjmp(back, 7); }

static int order;
__attribute__((constructor(200))) static void second(void) { order = order * 10 + 2; }
__attribute__((constructor(101))) static void first(void) { order = order * 10 + 1; }
int original(void) { return 5; }
int other_name(void) __attribute__((alias("original")));
extern int absent(void) __attribute__((weak));
inline int spare(int x) { return x + 1; }
extern int spare(int);

int main(void) {
  CHECK(total("iiiiiildp", 1, 2, 3, 4, 5, 6, 1ll << 40, 2.0, (struct pair){1, 7}) == (1ll << 40) + 30);
  CHECK(old_style(0x101, 2.5, 3) == 6 && !strcmp(NAME("a"), "text") && !strcmp(NAME(1.0), "other"));
  CHECK(classify(-1) == 1 && classify(1ll << 32) == 2 && classify(9) == 3 && classify(10) == 0);
  CHECK(classify(22) == 122 && classify(27) == 27 && classify(26) == 0 && classify(1000) == 4);
  CHECK(interpret("00102") == 15);
  char text[9] = "";
  duff(text, "abcdefgh", 7);
  CHECK(!strcmp(text, "abcdefg"));
  volatile int passes = 0;
  if (setjmp(back) < 7) passes++, dive(20);
  CHECK(passes == 1 && order == 12 && other_name() == 5 && !absent && spare(1) == 2);
  int a = 1, b = 2, c = 3;
  for (int round = HIDDEN(int, 4); round > 0; round--) {
    typeof(a) old = a;
    a = b, b = c, c = old;
  }
  CHECK(a == 2 && b == 3 && c == 1 && ({ int twice = a * 2; twice + 1; }) == 5 && (0 ?: b) == 3);
}
