/* The kernels in C, doing the same work as the .s files beside this one.
 * Pick one with -DKERNEL=name -DKERNEL_name -DROUNDS=n. Builds for the host and, with no C
 * library, for RV32 Linux. */
typedef unsigned int u32;

static u32 seed = 1;
static u32 next_random(void) { return seed = seed * 1664525u + 1013904223u; }

static __attribute__((noipa)) u32 fibonacci(int n) {
  if (n < 2) return n;
  u32 a = fibonacci(n - 1);
  u32 b = fibonacci(n - 2);
  return a + b;
}

u32 calls(u32 rounds) {
  u32 sum = 0;
  while (rounds--) sum = sum * 31 + fibonacci(24);
  return sum;
}

u32 sieve(u32 rounds) {
  static unsigned char prime[65536];
  u32 sum = 0;
  while (rounds--) {
    u32 count = 0;
    for (u32 i = 0; i < 65536; i++) prime[i] = 1;
    for (u32 i = 2; i < 65536; i++) {
      if (!prime[i]) continue;
      count++;
      for (u32 j = i + i; j < 65536; j += i) prime[j] = 0;
    }
    sum = sum * 31 + count;
  }
  return sum;
}

u32 crc(u32 rounds) {
  u32 value = ~0u;
  while (rounds--) {
    for (u32 i = 0; i < 4096; i++) {
      value ^= next_random() >> 24;
      for (u32 bit = 0; bit < 8; bit++) value = (value >> 1) ^ (-(value & 1) & 0xEDB88320u);
    }
  }
  return ~value;
}

u32 sort(u32 rounds) {
  static u32 items[4096];
  u32 sum = 0;
  while (rounds--) {
    for (u32 i = 0; i < 4096; i++) items[i] = next_random();
    for (u32 gap = 1093; gap; gap /= 3) {
      for (u32 i = gap; i < 4096; i++) {
        u32 item = items[i], j = i;
        for (; j >= gap && items[j - gap] > item; j -= gap) items[j] = items[j - gap];
        items[j] = item;
      }
    }
    sum = sum * 31 + items[2048];
  }
  return sum;
}

u32 matrix(u32 rounds) {
  enum { SIDE = 48, CELLS = SIDE * SIDE };
  static u32 cells[3 * CELLS];
  u32 *a = cells, *b = cells + CELLS, *product = cells + 2 * CELLS;
  for (u32 i = 0; i < 2 * CELLS; i++) cells[i] = next_random() >> 8;
  while (rounds--) {
    for (u32 i = 0; i < SIDE; i++) {
      for (u32 j = 0; j < SIDE; j++) {
        u32 sum = 1;
        for (u32 k = 0; k < SIDE; k++) sum += a[i * SIDE + k] * b[k * SIDE + j];
        product[i * SIDE + j] = sum;
      }
    }
    u32 *old = a;
    a = product;
    product = old;
  }
  return a[100];
}

u32 threaded(u32 rounds) {
  static void *volatile program[] = {&&dup, &&dup, &&add, &&add, &&count, &&xor, &&loop, &&stop};
  u32 stack[8], *sp = stack + 8, top = 1, counter;
  void *volatile *cell;
round:
  counter = 10000;
  cell = program;
  goto **cell++;
dup:
  *--sp = top;
  goto **cell++;
add:
  top += *sp++;
  goto **cell++;
xor:
  top ^= *sp++;
  goto **cell++;
count:
  *--sp = top;
  top = counter;
  goto **cell++;
loop:
  if (--counter) cell = program;
  goto **cell++;
stop:
  if (--rounds) goto round;
  return top;
}

#ifdef KERNEL_sprawl
struct pair { u32 x, y; };
static u32 cells[256];

#define STEP(n)                                                                     \
  static __attribute__((noipa)) struct pair step_##n(u32 x, u32 y, u32 round) {     \
    x = x * (2 * 0x##n + 3) + (x >> 7 ^ cells[0x##n % 256]);                        \
    if (round & 1 << 0x##n % 5) y += cells[0x##n % 251], cells[0x##n % 241] = x;    \
    else y ^= x << 0x##n % 13;                                                      \
    if ((round + 0x##n) & 3) x += y >> 3, cells[0x##n % 239] += y;                  \
    for (u32 i = round % 2 + 1; i; i--) y = y * 5 + (x >> 0x##n % 11);              \
    if (y < 0x08000000) x = ~x, cells[0x##n % 233] ^= y;                            \
    y ^= y >> 11, x += 0x##n;                                                       \
    return (struct pair){x - (y & 0x##n), y};                                       \
  }
#define EACH STEP
#include "sprawl.inc"
#undef EACH

u32 sprawl(u32 rounds) {
#define EACH(n) step_##n,
  static struct pair (*const steps[])(u32, u32, u32) = {
#include "sprawl.inc"
  };
  struct pair state = {1, 2};
  for (; rounds; rounds--) {
    for (u32 i = 0; i < 1024; i++) state = steps[i * 389 % 1024](state.x, state.y, rounds);
  }
  return state.x ^ state.y;
}
#endif

typedef unsigned char byte;

static __attribute__((noipa)) u32 is_lower(u32 c) { return c - 'a' < 26; }
static __attribute__((noipa)) u32 to_upper(u32 c) { return is_lower(c) ? c - 32 : c; }
static __attribute__((noipa)) u32 mix(u32 hash, u32 c) { return hash * 33 ^ c; }

static __attribute__((noipa)) u32 length(const byte *text) {
  const byte *end = text;
  while (*end) end++;
  return end - text;
}

static __attribute__((noipa)) void copy_upper(byte *to, const byte *from) {
  while ((*to++ = to_upper(*from++))) continue;
}

static __attribute__((noipa)) u32 compare(const byte *a, const byte *b) {
  while (*a && *a == *b) a++, b++;
  return *a - *b;
}

u32 strings(u32 rounds) {
  static byte text[4096], upper[4096];
  for (u32 i = 0; i < 4095; i++) {
    u32 random = next_random();
    text[i] = random >> 29 ? 'A' + (random >> 16 & 63) : 0;
  }
  u32 hash = 0;
  while (rounds--) {
    for (const byte *word = text; word < text + 4095; word += length(word) + 1) {
      copy_upper(upper, word);
      hash = mix(hash, compare(upper, word));
      for (const byte *at = upper; *at; at++) hash = mix(hash, *at);
    }
  }
  return hash;
}

u32 wide(u32 rounds) {
  unsigned long long state = 1;
  while (rounds--) {
    for (u32 i = 0; i < 4096; i++) state = state * 0x5851F42D4C957F2Dull + (u32)(state >> 32) + 1;
  }
  return state >> 32;
}

static volatile u32 rounds = ROUNDS;

static void checksum_line(char *line) {
  u32 value = KERNEL(rounds);
  for (int i = 0; i < 8; i++, value <<= 4) line[i] = "0123456789abcdef"[value >> 28];
  line[8] = '\n';
}

#ifdef __riscv
static void system_call(long number, long first, long second, long third) {
  register long a0 __asm__("a0") = first, a1 __asm__("a1") = second;
  register long a2 __asm__("a2") = third, a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

void _start(void) {
  char line[9];
  checksum_line(line);
  system_call(64, 1, (long)line, 9);
  system_call(93, 0, 0, 0);
}
#else
#include <unistd.h>

int main(void) {
  char line[9];
  checksum_line(line);
  return write(1, line, 9) != 9;
}
#endif
