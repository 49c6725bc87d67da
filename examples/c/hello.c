// Prints a greeting.
//
//   ducky vm hello.c

#include <stdio.h>

int main(void) {
  printf("Quack. A pointer has %zu bits here.\n", 8 * sizeof(void *));
  return 0;
}
