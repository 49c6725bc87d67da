#include <stdio.h>
#include <stdlib.h>
#include <stdbool.h>
#include <stdarg.h>
enum colour { RED, GREEN = 5, BLUE };
typedef struct node {
  int key;
  struct node *next;
} node_t;
struct misc { char name[8]; enum colour c; float f; double d; unsigned lo : 3; int hi : 5; union { int i; char b[4]; }; long long big; bool ok; int (*fn)(int); };
int square(int n) { return n * n; }
struct misc m = {"duck", BLUE, 0.1f, 2.5, 5, -3, {0x41424344}, -5000000000LL, true, square};
int grid[2][3] = {{1, 2, 3}, {4, 5, 6}}, zeros[500];
const char *greeting = "hi\n";
static int sum(int n, ...) {
  va_list ap;
  va_start(ap, n);
  int s = 0;
  while (n--) s += va_arg(ap, int);
  return s;
}
node_t *push(node_t *head, int key) {
  node_t *n = malloc(sizeof *n);
  n->key = key;
  n->next = head;
  return n;
}
int main(void) {
  node_t *p = NULL;
  int len = 3, vla[len];
  for (int i = 0; i < 3; i++) {
    vla[i] = square(i) + sum(2, i, 10);
    p = push(p, vla[i]);
    printf("%d\n", p->key);
  }
  m.hi = 7;
  return p->next->next->next->key;
}
