// Stopping at a mistake. This goes round stdio, whose state the mistake may have spoilt.

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "process.h"

static void say(const char *text) { write(STDERR_FILENO, text, strlen(text)); }

void __fail(const char *message) {
  say(message);
  say("\n");
  abort();
}

void __assert_fail(const char *condition, const char *file, int line, const char *function) {
  char digits[11], *first = digits + sizeof digits - 1;
  *first = 0;
  do *--first = '0' + line % 10;
  while ((line /= 10) != 0);
  const char *parts[] = {file, ":", first, ": ", function, ": assertion failed: ", condition};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) say(parts[i]);
  say("\n");
  abort();
}
