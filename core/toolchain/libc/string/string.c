// Measuring, comparing and copying strings. A load sets the Z flag, so a byte costs two
// instructions to test, and working on whole words would gain nothing.

#include <string.h>

typedef unsigned char byte;

size_t strlen(const char *string) {
  for (const char *at = string;; at += 4) {
    if (at[0] == 0) return at - string;
    if (at[1] == 0) return at - string + 1;
    if (at[2] == 0) return at - string + 2;
    if (at[3] == 0) return at - string + 3;
  }
}

int strcmp(const char *first, const char *second) {
  int difference;
  for (const byte *a = (const byte *)first, *b = (const byte *)second;; a += 2, b += 2) {
    if ((difference = a[0] - b[0]) || a[0] == 0) return difference;
    if ((difference = a[1] - b[1]) || a[1] == 0) return difference;
  }
}

int strncmp(const char *first, const char *second, size_t limit) {
  const byte *a = (const byte *)first, *b = (const byte *)second;
  for (; limit != 0; limit--, a++, b++) {
    if (*a != *b || *a == 0) return *a - *b;
  }
  return 0;
}

char *strcpy(char *to, const char *from) {
  for (char *at = to; (*at = *from) != 0; at++) from++;
  return to;
}

char *strncpy(char *to, const char *from, size_t size) {
  size_t length = 0;
  for (; length < size && from[length] != 0; length++) to[length] = from[length];
  memset(to + length, 0, size - length);
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t limit) {
  char *at = to + strlen(to);
  for (; limit != 0 && *from != 0; limit--) *at++ = *from++;
  *at = 0;
  return to;
}

// The one locale sorts by bytes.

int strcoll(const char *first, const char *second) { return strcmp(first, second); }

size_t strxfrm(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (length < size) memcpy(to, from, length + 1);
  return length;
}
