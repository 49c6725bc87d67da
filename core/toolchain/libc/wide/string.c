// <string.h> over again, for wide characters.

#include <string.h>
#include <wchar.h>

size_t wcslen(const wchar_t *string) {
  size_t length = 0;
  while (string[length] != 0) length++;
  return length;
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) {
  return memcpy(to, from, count * sizeof *to);
}

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) {
  return memmove(to, from, count * sizeof *to);
}

wchar_t *wmemset(wchar_t *to, wchar_t value, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] = value;
  return to;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
  for (; count != 0; count--, a++, b++) {
    if (*a != *b) return *a < *b ? -1 : 1;
  }
  return 0;
}

wchar_t *wmemchr(const wchar_t *at, wchar_t wanted, size_t count) {
  for (; count != 0; count--, at++) {
    if (*at == wanted) return (wchar_t *)at;
  }
  return NULL;
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] = *from ? *from++ : 0;
  return to;
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t limit) {
  wchar_t *at = to + wcslen(to);
  for (; limit != 0 && *from != 0; limit--) *at++ = *from++;
  *at = 0;
  return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, (size_t)-1); }

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t limit) {
  for (; limit != 0 && *a == *b && *a != 0; limit--) a++, b++;
  return wmemcmp(a, b, limit != 0);
}

int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, (size_t)-1); }
int wcscoll(const wchar_t *a, const wchar_t *b) { return wcscmp(a, b); }

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t count) {
  size_t length = wcslen(from);
  if (length < count) wcscpy(to, from);
  return length;
}

wchar_t *wcschr(const wchar_t *at, wchar_t wanted) {
  while (*at != wanted && *at != 0) at++;
  return *at == wanted ? (wchar_t *)at : NULL;
}

wchar_t *wcsrchr(const wchar_t *string, wchar_t wanted) {
  for (size_t i = wcslen(string) + 1; i-- != 0;) {
    if (string[i] == wanted) return (wchar_t *)string + i;
  }
  return NULL;
}

wchar_t *wcsstr(const wchar_t *string, const wchar_t *part) {
  for (size_t length = wcslen(part); wcsncmp(string, part, length) != 0; string++) {
    if (*string == 0) return NULL;
  }
  return (wchar_t *)string;
}

size_t wcsspn(const wchar_t *string, const wchar_t *set) {
  size_t length = 0;
  while (string[length] != 0 && wcschr(set, string[length])) length++;
  return length;
}

size_t wcscspn(const wchar_t *string, const wchar_t *set) {
  size_t length = 0;
  while (!wcschr(set, string[length])) length++;
  return length;
}

wchar_t *wcspbrk(const wchar_t *string, const wchar_t *set) {
  string += wcscspn(string, set);
  return *string ? (wchar_t *)string : NULL;
}

wchar_t *wcstok(wchar_t *string, const wchar_t *separators, wchar_t **rest) {
  if (string == NULL && (string = *rest) == NULL) return NULL;
  string += wcsspn(string, separators);
  if ((*rest = wcspbrk(string, separators))) *(*rest)++ = 0;
  return *string ? string : NULL;
}
