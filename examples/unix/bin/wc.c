// wc [-lwc] [FILE...]: counts lines, words and bytes.

#include <ctype.h>

#include "utility.h"

enum { LINES, WORDS, BYTES, KINDS };

static const char letters[] = "lwc";
static unsigned chosen; // a bit for each kind
static unsigned long totals[KINDS];

static void show(const unsigned long *counts, const char *name) {
  const char *gap = "";
  for (int kind = 0; kind < KINDS; kind++) {
    if (chosen == 0 || chosen >> kind & 1) printf("%s%lu", gap, counts[kind]), gap = " ";
  }
  if (name) printf(" %s", name);
  putchar('\n');
}

static void count(FILE *file, const char *name) {
  unsigned long counts[KINDS] = {0};
  for (int byte, before = ' '; (byte = getc(file)) != EOF; before = byte) {
    counts[LINES] += byte == '\n';
    counts[WORDS] += isspace(before) && !isspace(byte);
    counts[BYTES]++;
  }
  for (int kind = 0; kind < KINDS; kind++) totals[kind] += counts[kind];
  show(counts, name);
}

int main(int argc, char **argv) {
  begin(argv);
  for (int option; (option = getopt(argc, argv, letters)) != -1;) {
    if (option == '?') usage("[-lwc] [FILE...]");
    chosen |= 1 << (strchr(letters, option) - letters);
  }
  each_input(argv + optind, count);
  if (argc - optind > 1) show(totals, "total");
  return finish();
}
