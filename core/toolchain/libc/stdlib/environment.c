// Environment variables: a list of "name=value" that ends with NULL.

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "process.h"

static char **find(const char *name) {
  size_t length = strlen(name);
  for (char **each = __environ; each && *each; each++) {
    if (strncmp(*each, name, length) == 0 && (*each)[length] == '=') return each;
  }
  return NULL;
}

char *getenv(const char *name) {
  char **found = find(name);
  return found ? *found + strlen(name) + 1 : NULL;
}

static int is_bad_name(const char *name) {
  if (*name != 0 && !strchr(name, '=')) return 0;
  errno = EINVAL;
  return 1;
}

// Makes room for one more variable, and returns its place.
static char **append(void) {
  static char **own_list;
  size_t count = 0;
  while (__environ && __environ[count]) count++;
  char **list = malloc((count + 2) * sizeof *list);
  if (list == NULL) return NULL;
  memcpy(list, __environ, count * sizeof *list);
  list[count] = list[count + 1] = NULL;
  free(own_list);
  __environ = own_list = list;
  return list + count;
}

// The old text is not freed, since the program may still hold what getenv gave it.
int setenv(const char *name, const char *value, int replaces) {
  if (is_bad_name(name)) return -1;
  char **place = find(name);
  if (place && !replaces) return 0;
  if (!place && !(place = append())) return -1;
  char *text = malloc(strlen(name) + strlen(value) + 2);
  if (text == NULL) return -1;
  *place = strcat(strcat(strcpy(text, name), "="), value);
  return 0;
}

int unsetenv(const char *name) {
  if (is_bad_name(name)) return -1;
  for (char **each; (each = find(name)) != NULL;) {
    for (; *each; each++) each[0] = each[1];
  }
  return 0;
}

// There is no shell.
int system(const char *command) {
  if (command == NULL) return 0;
  errno = ENOSYS;
  return -1;
}
