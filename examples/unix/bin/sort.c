// sort [-nr] [FILE...]: prints lines in order: of their bytes, with -n of their numbers, and with
// -r backwards.

#include <stdbool.h>

#include "utility.h"

static bool is_numeric, is_reversed;
static char **lines;
static size_t count, room;

static void gather(FILE *file, const char *name) {
  char *line = NULL;
  size_t line_room = 0;
  errno = 0;
  for (ssize_t size; (size = getline(&line, &line_room, file)) > 0; count++) {
    if (count == room) lines = realloc(lines, (room = 2 * room + 16) * sizeof *lines);
    if (!lines || !(lines[count] = strndup(line, size - (line[size - 1] == '\n')))) break;
  }
  free(line);
  if (errno != ENOMEM) return;
  complain(name ? name : "stdin");
  exit(finish());
}

static int compare(const void *left, const void *right) {
  const char *a = *(char **)left, *b = *(char **)right;
  long x = is_numeric ? atol(a) : 0, y = is_numeric ? atol(b) : 0;
  int order = x != y ? (x > y) - (x < y) : strcmp(a, b);
  return is_reversed ? -order : order;
}

int main(int argc, char **argv) {
  begin(argv);
  for (int option; (option = getopt(argc, argv, "nr")) != -1;) {
    if (option == '?') usage("[-nr] [FILE...]");
    *(option == 'n' ? &is_numeric : &is_reversed) = true;
  }
  each_input(argv + optind, gather);
  qsort(lines, count, sizeof *lines, compare);
  for (size_t i = 0; i < count; i++) puts(lines[i]);
  return finish();
}
