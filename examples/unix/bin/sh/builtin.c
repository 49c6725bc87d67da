// The commands that the shell carries out itself. All of its variables are in the environment.

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../kill.h"
#include "sh.h"

// Takes NAME=VALUE, or just a NAME, which changes nothing. Returns false for anything else.
bool assign(char *assignment) {
  char *end = assignment + name_length(assignment);
  if (end == assignment || *end != '=') return end != assignment && *end == 0;
  *end = 0;
  if (setenv(assignment, end + 1, 1) < 0) complain(assignment);
  return true;
}

static int cd_command(char **argv) {
  const char *home = getenv("HOME"), *path = argv[1] ? argv[1] : home ? home : "/";
  return chdir(path) < 0 ? complain(path) : 0;
}

static int exit_command(char **argv) { exit(argv[1] ? atoi(argv[1]) : last_status); }

static int export_command(char **argv) {
  while (*++argv) {
    if (!assign(*argv)) return errno = EINVAL, complain(*argv);
  }
  return 0;
}

// For the processes that are named, or else for all.
static int wait_command(char **argv) {
  int status = 0;
  while (argv[1] == NULL && wait(NULL) > 0) {}
  while (*++argv) status = atoi(*argv) > 0 ? wait_for(atoi(*argv)) : NOT_FOUND;
  return status;
}

builtin *builtin_named(const char *name) {
  static const struct {
    const char *name;
    builtin *function;
  } builtins[] = {
    {"cd", cd_command},     {"exit", exit_command}, {"export", export_command},
    {"kill", kill_command}, {"wait", wait_command},
  };
  for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++) {
    if (strcmp(name, builtins[i].name) == 0) return builtins[i].function;
  }
  return NULL;
}
