// grep [-cv] PATTERN [FILE...]: prints the lines that match, or with -v the others; -c only counts.
// A pattern has . for any character, * to repeat the one before, ^ and $ for the ends of the line,
// and \ to take the next character as it is.

#include <stdbool.h>

#include "utility.h"

static const char *pattern;
static bool only_counts, inverts, names_files, has_found;

// Whether the text starts with a match.
static bool starts_with(const char *text, const char *rest) {
  while (*rest != 0 && strcmp(rest, "$") != 0) {
    bool is_any = *rest == '.';
    if (rest[0] == '\\' && rest[1] != 0) rest++;
    char wanted = *rest++;
    bool repeats = *rest == '*';
    rest += repeats;
    do {
      if (repeats && starts_with(text, rest)) return true;
      if (*text == 0 || (!is_any && *text != wanted)) return false;
      text++;
    } while (repeats);
  }
  return *rest == 0 || *text == 0;
}

static bool holds_match(const char *line) {
  if (*pattern == '^') return starts_with(line, pattern + 1);
  while (!starts_with(line, pattern)) {
    if (*line++ == 0) return false;
  }
  return true;
}

static void search(FILE *file, const char *name) {
  static char *line;
  static size_t room;
  unsigned count = 0;
  for (ssize_t size; (size = getline(&line, &room, file)) > 0;) {
    if (line[size - 1] == '\n') line[size - 1] = 0;
    if (holds_match(line) == inverts) continue;
    count++;
    if (!only_counts) printf("%s%s%s\n", names_files ? name : "", names_files ? ":" : "", line);
  }
  if (only_counts) printf("%s%s%u\n", names_files ? name : "", names_files ? ":" : "", count);
  has_found |= count > 0;
}

int main(int argc, char **argv) {
  begin(argv);
  int option;
  while ((option = getopt(argc, argv, "cv")) == 'c' || option == 'v') {
    *(option == 'c' ? &only_counts : &inverts) = true;
  }
  if (option != -1 || optind == argc) usage("[-cv] PATTERN [FILE...]");
  pattern = argv[optind++];
  names_files = argc - optind > 1;
  each_input(argv + optind, search);
  return finish() != 0 ? 2 : !has_found;
}
