// cat [FILE...]: copies files, or stdin, to stdout.

#include "utility.h"

static void copy(FILE *file, const char *name) {
  copy_all(fileno(file), name ? name : "stdin", STDOUT_FILENO, "cannot write");
}

int main(int argc, char **argv) {
  (void)argc;
  begin(argv);
  each_input(argv + 1, copy);
  return finish();
}
