// echo [-n] [WORD...]: prints its arguments, and a newline unless -n is given.

#include "utility.h"

int main(int argc, char **argv) {
  begin(argv);
  int first = argc > 1 && strcmp(argv[1], "-n") == 0 ? 2 : 1;
  for (int i = first; i < argc; i++) {
    if (i > first) putchar(' ');
    fputs(argv[i], stdout);
  }
  if (first == 1) putchar('\n');
  return finish();
}
