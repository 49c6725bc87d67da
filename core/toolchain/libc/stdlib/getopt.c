// Options on a command line, as POSIX has them: they end at the first operand, or at "--".

#include <stdio.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1, opterr = 1, optopt;

static int complain(const char *program, const char *options, const char *problem) {
  if (opterr && *options != ':') fprintf(stderr, "%s: %s -%c\n", program, problem, optopt);
  return '?';
}

int getopt(int argc, char *const argv[], const char *options) {
  static int position; // within a group such as -abc
  if (optind == 0) optind = 1, position = 0;
  char *word = optind < argc ? argv[optind] : NULL;
  if (word == NULL || word[0] != '-' || word[1] == 0) return -1;
  if (strcmp(word, "--") == 0) {
    optind++;
    return -1;
  }
  optopt = (unsigned char)word[++position];
  const char *option = optopt == ':' ? NULL : strchr(options, optopt);
  char *rest = word + position + 1;
  int takes_value = option && option[1] == ':';
  if (takes_value || *rest == 0) optind++, position = 0;
  if (option == NULL) return complain(argv[0], options, "unknown option");
  if (!takes_value) return optopt;
  if (*rest == 0 && optind >= argc) {
    return *options == ':' ? ':' : complain(argv[0], options, "a value is needed after");
  }
  optarg = *rest ? rest : argv[optind++];
  return optopt;
}
