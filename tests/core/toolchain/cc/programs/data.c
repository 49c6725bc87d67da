#include <stddef.h>
#include <stdint.h>
#include "check.h"

struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { short sides; char letter; }; };
struct fields { unsigned a : 3; int b : 7; unsigned : 0; char c : 2; long long d : 40; };
struct __attribute__((packed)) wire { char kind; unsigned length : 30; unsigned long long stamp : 61; };
struct tail { int count; short values[]; };
enum colour { RED, GREEN = 2, BLUE };

static struct shape shapes[] = {
  {"one", 1, 2, 3, 4, 5},
  [3] = {.corners[1].y = 7, .letter = 'x', .name = "sixsix"},
  [1].corners = {{9, 9}},
  [1].corners[0] = {.y = 8},
};
static int ranges[6] = {[1 ... 3] = 4, 5};
static struct tail three = {3, {1, 2, 3}};
static const char *const words[] = {"a", "bcd" + 1, shapes[3].name + 2};
static struct point *const literal = &(struct point){.y = 6};
// These are names of the assembler's.
int sp = 1, r1 = 2, add = 3, __DUCKY_PURE_ASM__ = 4;

static void layout(void) {
  CHECK(sizeof(struct fields) == 16 && _Alignof(struct fields) == 8 && sizeof(struct wire) == 13);
  CHECK(offsetof(struct shape, corners[1].y) == 20 && sizeof(struct tail) == 4);
  _Alignas(64) char aligned[3];
  CHECK((uintptr_t)aligned % 64 == 0);
}

static void initializers(void) {
  CHECK(sizeof shapes / sizeof *shapes == 4 && shapes[0].corners[1].x == 3 && shapes[0].sides == 5);
  CHECK(shapes[1].corners[0].x == 0 && shapes[1].corners[0].y == 8 && shapes[3].letter == 'x');
  CHECK(ranges[0] == 0 && ranges[1] == 4 && ranges[3] == 4 && ranges[4] == 5 && three.values[2] == 3);
  CHECK(!strcmp(words[1], "cd") && *words[2] == 'x' && literal->y == 6);
  int calls = 0, local[40] = {[2 ... 4] = ++calls, [39] = 2};
  char text[40] = "a string too long to store piece by";
  CHECK(calls == 1 && local[2] == 1 && local[4] == 1 && local[38] == 0 && strlen(text) == 35 && !text[39]);
  CHECK(sp + r1 + add + __DUCKY_PURE_ASM__ == 10);
}

static void bit_fields(void) {
  struct fields f = {9, -3, 1, -2};
  CHECK(f.a == 1 && f.b == -3 && f.c == 1 && f.d == -2 && (f.b = 64) == -64 && f.a - 2 < 0);
  volatile struct wire w = {1, 0x2AAAAAAA, 0x1234567890ABCDEF};
  w.length += 1;
  CHECK(w.kind == 1 && w.length == 0x2AAAAAAB && w.stamp == 0x1234567890ABCDEF);
  struct { enum colour colour : 2; } paint = {BLUE};
  CHECK(paint.colour == BLUE);
}

static struct shape renamed(struct shape shape, char first) {
  shape.name[0] = first;
  return shape;
}

static void copies(void) {
  struct shape copy = renamed(shapes[0], 'O');
  copy = renamed(renamed(copy, 'a'), copy.name[0] + 1);
  CHECK(shapes[0].name[0] == 'o' && !strcmp(copy.name, "Pne") && renamed(copy, 0).corners[1].y == 4);
  struct { char bytes[301]; } large = {"large"}, other;
  other = large;
  union { float real; uint32_t bits; } pun = {1.0f};
  CHECK(!strcmp(other.bytes, "large") && pun.bits == 0x3F800000);
}

static int corner(int rows, int columns, int table[rows][columns]) {
  return table[rows - 1][columns - 1] + sizeof *table;
}

static void variable_lengths(void) {
  // This would overflow the stack if no round gave its array back.
  for (int round = 0; round < 300; round++) {
    int table[HIDDEN(int, 50)][round + 100];
    table[49][round + 99] = 7;
    CHECK(corner(50, round + 100, table) == 7 + 4 * (round + 100));
  }
}

static void far_slots(void) {
  volatile char first[40000], second[40000];
  first[0] = 1, first[39999] = 2, second[0] = 3, second[HIDDEN(int, 39999)] = 4;
  CHECK(first[0] + first[39999] + second[0] + second[39999] == 10);
}

int main(void) {
  layout();
  initializers();
  bit_fields();
  copies();
  variable_lengths();
  far_slots();
}
