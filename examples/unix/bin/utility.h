// What the utilities share. Each goes on after an error, and then exits with 1.
#pragma once
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *program;
static int exit_status;

// Says why something has failed, from errno.
static inline void complain(const char *subject) {
  fprintf(stderr, "%s: %s: %s\n", program, subject, strerror(errno));
  exit_status = 1;
}

static inline __NORETURN void usage(const char *arguments) {
  fprintf(stderr, "usage: %s %s\n", program, arguments);
  exit(2);
}

static inline void begin(char **argv) { program = argv[0]; }

static inline int finish(void) {
  if (fflush(stdout) != 0 || ferror(stdout)) complain("cannot write");
  return exit_status;
}

// Calls `use` for each file that is named, or for stdin, with no name, if none is.
static inline void each_input(char **names, void (*use)(FILE *, const char *name)) {
  if (*names == NULL) use(stdin, NULL);
  for (; *names; names++) {
    FILE *file = strcmp(*names, "-") == 0 ? stdin : fopen(*names, "r");
    if (file) use(file, *names);
    if (!file || ferror(file)) complain(*names);
    if (file && file != stdin) fclose(file);
  }
}

// Copies one descriptor to another. The names are for messages.
static inline void copy_all(int from, const char *from_name, int to, const char *to_name) {
  static char buffer[16384];
  for (ssize_t size; (size = read(from, buffer, sizeof buffer)) != 0;) {
    if (size < 0) return complain(from_name);
    for (ssize_t done = 0, count; done < size; done += count) {
      if ((count = write(to, buffer + done, size - done)) < 0) return complain(to_name);
    }
  }
}

static inline const char *last_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}
