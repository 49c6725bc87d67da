// Searching strings, and cutting them into tokens.

#include <string.h>

typedef unsigned char byte;

char *strchr(const char *string, int character) {
  byte wanted = character;
  for (const byte *at = (const byte *)string;; at++) {
    if (*at == wanted) return (char *)at;
    if (*at == 0) return NULL;
  }
}

char *strrchr(const char *string, int character) {
  for (const char *last = NULL;; string++) {
    if ((byte)*string == (byte)character) last = string;
    if (*string == 0) return (char *)last;
  }
}

char *strstr(const char *string, const char *part) {
  if (*part == 0) return (char *)string;
  for (; (string = strchr(string, *part)) != NULL; string++) {
    size_t length = 1;
    while (part[length] != 0 && part[length] == string[length]) length++;
    if (part[length] == 0) return (char *)string;
    if (string[length] == 0) break;
  }
  return NULL;
}

static inline int is_in(const char *set, byte character) {
  for (const byte *at = (const byte *)set; at[0] != 0; at += 2) {
    if (at[0] == character) return 1;
    if (at[1] == 0) break;
    if (at[1] == character) return 1;
  }
  return 0;
}

size_t strspn(const char *string, const char *set) {
  const char *at = string;
  while (is_in(set, *at)) at++;
  return at - string;
}

size_t strcspn(const char *string, const char *set) {
  const char *at = string;
  while (*at != 0 && !is_in(set, *at)) at++;
  return at - string;
}

char *strpbrk(const char *string, const char *set) {
  string += strcspn(string, set);
  return *string ? (char *)string : NULL;
}

static char *next_token(char *string, const char *separators, char **rest) {
  if (string == NULL && (string = *rest) == NULL) return NULL;
  string += strspn(string, separators);
  char *end = strpbrk(string, separators);
  if (end) *end++ = 0;
  *rest = end;
  return *string ? string : NULL;
}

char *strtok(char *string, const char *separators) {
  static char *rest;
  return next_token(string, separators, &rest);
}

char *strtok_r(char *string, const char *separators, char **rest) {
  return next_token(string, separators, rest);
}

char *strsep(char **rest, const char *separators) {
  char *token = *rest;
  if (token && (*rest = strpbrk(token, separators))) *(*rest)++ = 0;
  return token;
}
