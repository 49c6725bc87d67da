// The string functions that POSIX and BSD add. A program may use these names for something else,
// so nothing in the library calls them.

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static size_t bounded_length(const char *string, size_t limit) {
  const char *end = memchr(string, 0, limit);
  return end ? (size_t)(end - string) : limit;
}

size_t strnlen(const char *string, size_t limit) { return bounded_length(string, limit); }

static char *duplicate(const char *string, size_t length) {
  char *copy = malloc(length + 1);
  if (copy == NULL) return NULL;
  copy[length] = 0;
  return memcpy(copy, string, length);
}

char *strdup(const char *string) { return duplicate(string, strlen(string)); }

char *strndup(const char *string, size_t limit) {
  return duplicate(string, bounded_length(string, limit));
}

static int compare_folded(const char *a, const char *b, size_t limit) {
  for (; limit != 0; limit--, a++, b++) {
    int difference = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    if (difference != 0 || *a == 0) return difference;
  }
  return 0;
}

int strcasecmp(const char *a, const char *b) { return compare_folded(a, b, (size_t)-1); }
int strncasecmp(const char *a, const char *b, size_t limit) { return compare_folded(a, b, limit); }

char *strcasestr(const char *string, const char *part) {
  for (size_t length = strlen(part); compare_folded(string, part, length) != 0; string++) {
    if (*string == 0) return NULL;
  }
  return (char *)string;
}

char *stpcpy(char *to, const char *from) { return strcpy(to, from) + strlen(from); }

char *stpncpy(char *to, const char *from, size_t size) {
  return strncpy(to, from, size) + bounded_length(from, size);
}

static size_t copy_what_fits(char *to, const char *from, size_t size) {
  if (size != 0) {
    size_t length = bounded_length(from, size - 1);
    memcpy(to, from, length);
    to[length] = 0;
  }
  return strlen(from);
}

size_t strlcpy(char *to, const char *from, size_t size) { return copy_what_fits(to, from, size); }

size_t strlcat(char *to, const char *from, size_t size) {
  size_t length = bounded_length(to, size);
  return length + copy_what_fits(to + length, from, size - length);
}

int strerror_r(int number, char *to, size_t size) {
  return copy_what_fits(to, strerror(number), size) < size ? 0 : ERANGE;
}

void *mempcpy(void *to, const void *from, size_t size) {
  return (char *)memcpy(to, from, size) + size;
}

void *memccpy(void *to, const void *from, int last, size_t size) {
  const char *found = memchr(from, last, size);
  if (found) size = found - (const char *)from + 1;
  memcpy(to, from, size);
  return found ? (char *)to + size : NULL;
}

void *memrchr(const void *block, int value, size_t size) {
  unsigned char *bytes = (unsigned char *)block;
  while (size-- != 0) {
    if (bytes[size] == (unsigned char)value) return bytes + size;
  }
  return NULL;
}

void *memmem(const void *block, size_t size, const void *part, size_t part_size) {
  for (char *at = (char *)block; size >= part_size; at++, size--) {
    if (memcmp(at, part, part_size) == 0) return at;
  }
  return NULL;
}

int ffs(int bits) { return bits ? __builtin_ctz(bits) + 1 : 0; }
int bcmp(const void *a, const void *b, size_t size) { return memcmp(a, b, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *block, size_t size) { memset(block, 0, size); }
char *index(const char *string, int character) { return strchr(string, character); }
char *rindex(const char *string, int character) { return strrchr(string, character); }
