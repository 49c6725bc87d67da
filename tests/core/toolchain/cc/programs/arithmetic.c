#include <limits.h>
#include <stdint.h>
#include "check.h"

#define I(value) HIDDEN(int, value)
#define U(value) HIDDEN(unsigned, value)
#define L(value) HIDDEN(long long, value)
#define D(value) HIDDEN(double, value)

static void division(void) {
  CHECK(I(-7) / I(2) == -3 && I(-7) % I(2) == -1 && I(7) / I(-2) == -3 && I(7) % I(-2) == 1);
  CHECK(I(-7) / 2 == -3 && I(-7) % 4 == -3 && I(-8) % 4 == 0 && I(-7) / 3 == -2 && I(-7) % 3 == -1);
  CHECK(I(INT_MIN) / I(1) == INT_MIN && I(5) % I(INT_MIN) == 5 && I(INT_MIN) / INT_MIN == 1);
  CHECK(U(0xFFFFFFFF) / U(10) == 429496729 && U(0xFFFFFFFF) % 10 == 5 && U(5) % U(0x80000001) == 5);
  struct { char bytes[12]; } rows[9], *last = rows + I(7);
  CHECK(last - rows == 7 && rows - last == -7);
}

static void wide(void) {
  CHECK(L(0xFFFFFFFF) + L(1) == 0x100000000 && L(0x100000000) - 1 == 0xFFFFFFFF && -L(1) == -1);
  CHECK(L(0x123456789) * L(-0xFEDCB) == -0x121F9F49E9EEA3 && L(-1) * L(-1) == 1);
  CHECK(L(-100000000000) / L(7) == -14285714285 && L(-100000000000) % L(7) == -5);
  for (int count = 0; count < 64; count++) {
    unsigned long long bit = HIDDEN(unsigned long long, 1) << count;
    CHECK(bit >> count == 1 && L(LLONG_MIN) >> count == (long long)-(1ull << 63 >> count));
  }
  CHECK(L(-1) < L(0) && L(0x100000000) > L(0xFFFFFFFF) && (unsigned long long)L(-1) > 1);
}

static void conversions(void) {
  CHECK((signed char)I(200) == -56 && (unsigned short)I(-1) == 65535 && (_Bool)I(256) == 1);
  CHECK((I(-1) < U(1)) == 0 && HIDDEN(long, -1) > 1u && HIDDEN(unsigned char, 255) + 1 == 256);
  CHECK((int)D(-2.9) == -2 && (unsigned)D(4e9) == 4000000000u && (long long)D(-1e15) == -1000000000000000);
  CHECK((double)U(0xFFFFFFFF) == 4294967295.0 && (float)L(16777217) == 16777216.0f);
  CHECK(D(0.1) + D(0.2) == 0.30000000000000004 && !D(-0.0) && D(0.0) / D(0.0) != D(0.0) / D(0.0));
  // Rounding to a double first would give 1.
  CHECK(1.00000005960464477539063f == 0x1.000002p0f && 0x1p-1074 == 4.9e-324);
  CHECK(sizeof 2147483648 == 8 && sizeof 0x80000000 == 4 && '\377' == -1 && L'é' == 0xE9);
}

static void builtins(void) {
  CHECK(__builtin_clz(U(0x10000)) == 15 && __builtin_ctzll(L(1ll << 40)) == 40 && __builtin_ffs(I(0)) == 0);
  CHECK(__builtin_popcount(U(0xF0F0)) == 8 && __builtin_bswap32(U(0x11223344)) == 0x44332211);
  int sum;
  unsigned long long product;
  CHECK(__builtin_add_overflow(I(INT_MAX), 1, &sum) && sum == INT_MIN && !__builtin_sub_overflow(U(1), 2, &sum));
  CHECK(__builtin_mul_overflow(L(1ll << 32), L(1ll << 32), &product) && product == 0);
  CHECK(!__builtin_mul_overflow(L(-(1ll << 31)), L(-(1ll << 32)), &product) && product == 1ull << 63);
}

static void atomics(void) {
  _Atomic int count = 1;
  _Atomic long long total = 0xFFFFFFFF;
  struct { uint8_t before, flag, after, last; } bytes = {1, 2, 3, 4};
  count *= 5;
  CHECK(count++ == 5 && count == 6 && ++total == 0x100000000);
  CHECK(__sync_fetch_and_sub(&bytes.flag, 3) == 2 && bytes.flag == 255 && bytes.before == 1 && bytes.after == 3);
  uint8_t expected = 9;
  CHECK(!__atomic_compare_exchange_n(&bytes.after, &expected, 7, 0, 5, 5) && expected == 3);
  CHECK(__atomic_compare_exchange_n(&bytes.after, &expected, 7, 0, 5, 5) && bytes.after == 7);
}

int main(void) {
  division();
  wide();
  conversions();
  builtins();
  atomics();
}
