// There is one locale: C's, with UTF-8 for multibyte text.

#include <limits.h>
#include <locale.h>
#include <string.h>

char *setlocale(int category, const char *name) {
  if (category < 0 || category > LC_ALL) return NULL;
  if (name == NULL || *name == 0) return "C";
  return !strcmp(name, "C") || !strcmp(name, "POSIX") || !strcmp(name, "C.UTF-8") ? "C" : NULL;
}

struct lconv *localeconv(void) {
  // CHAR_MAX and "" say that the locale has no such convention.
  static struct lconv conventions = {
    ".", "", "", "", "", "", "", "", "", "",
    CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
    CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
  };
  return &conventions;
}
