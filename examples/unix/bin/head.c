// head [-n COUNT] [FILE...]: prints the first lines of each file, by default ten.

#include "utility.h"

static long wanted = 10;

static void show(FILE *file, const char *name) {
  (void)name;
  int byte;
  for (long left = wanted; left > 0 && (byte = getc(file)) != EOF; left -= byte == '\n') {
    putchar(byte);
  }
}

int main(int argc, char **argv) {
  begin(argv);
  char **names = argv + 1;
  if (argc > 1 && argv[1][0] == '-' && argv[1][1] != 0) {
    char *count = *names++ + 1, *end; // -n 3, -n3 or -3
    if (*count == 'n' && *++count == 0 && *names) count = *names++;
    wanted = strtol(count, &end, 10);
    if (end == count || *end != 0 || wanted < 0) usage("[-n COUNT] [FILE...]");
  }
  each_input(names, show);
  return finish();
}
