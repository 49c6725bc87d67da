// Absolute values, quotients with remainders, and random numbers.

#include <inttypes.h>
#include <stdlib.h>

int abs(int x) { return x < 0 ? -(unsigned)x : (unsigned)x; }
long labs(long x) { return abs(x); }
long long llabs(long long x) { return x < 0 ? -(uint64_t)x : (uint64_t)x; }
intmax_t imaxabs(intmax_t x) { return llabs(x); }

div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }
imaxdiv_t imaxdiv(intmax_t a, intmax_t b) { return (imaxdiv_t){a / b, a % b}; }

// A linear congruential generator, with Knuth's constants. Its low bits are poor, so they stay in.
static uint64_t state = 1;

int rand(void) {
  state = state * 6364136223846793005U + 1442695040888963407U;
  return state >> 33;
}

void srand(unsigned seed) { state = seed; }
long random(void) { return rand(); }
void srandom(unsigned seed) { srand(seed); }

// POSIX fixes this generator, so it gives the same numbers everywhere.
static uint64_t state48;

static uint64_t next48(void) { return state48 = (state48 * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF; }

double drand48(void) { return next48() * 0x1p-48; }
long lrand48(void) { return next48() >> 17; }
void srand48(long seed) { state48 = (uint64_t)(uint32_t)seed << 16 | 0x330E; }
