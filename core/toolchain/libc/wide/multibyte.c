// Conversions between UTF-8 and wide characters.

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <uchar.h>

#include "utf8.h"

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)
#define FROM_STATE ((size_t)-3)

enum { MAX_CODE = 0x10FFFF, HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00 };

static size_t utf8_length(unsigned code) {
  if (code > MAX_CODE || is_surrogate(code)) return 0;
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

size_t __encode_utf8(char *bytes, unsigned code) {
  size_t length = utf8_length(code);
  if (length == 0) return 0;
  for (size_t i = length - 1; i > 0; i--, code >>= 6) bytes[i] = 0x80 | (code & 0x3F);
  bytes[0] = length == 1 ? code : 0xF00 >> length | code;
  return length;
}

static size_t invalid(mbstate_t *state) {
  if (state) *state = (mbstate_t){0};
  errno = EILSEQ;
  return INVALID;
}

size_t mbrtowc(wchar_t *result, const char *bytes, size_t size, mbstate_t *state) {
  static mbstate_t own_state;
  if (state == NULL) state = &own_state;
  if (bytes == NULL) result = NULL, bytes = "", size = 1;
  for (size_t used = 1; used <= size; used++) {
    unsigned char byte = *bytes++;
    if (state->__missing != 0) {
      if (byte >> 6 != 2) return invalid(state);
      state->__code = state->__code << 6 | (byte & 0x3F);
    } else {
      if (byte >= 0x80 && (byte < 0xC2 || byte > 0xF4)) return invalid(state);
      state->__missing = state->__length = byte < 0x80 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
      state->__code = byte < 0x80 ? byte : byte & 0x7F >> state->__length;
    }
    if (--state->__missing != 0) continue;
    unsigned code = state->__code;
    if (utf8_length(code) != state->__length) return invalid(state);
    *state = (mbstate_t){0};
    if (result) *result = code;
    return code ? used : 0;
  }
  return INCOMPLETE;
}

size_t wcrtomb(char *bytes, wchar_t character, mbstate_t *state) {
  size_t length = bytes ? __encode_utf8(bytes, character) : 1;
  return length ? length : invalid(state);
}

size_t mbrlen(const char *bytes, size_t size, mbstate_t *state) {
  static mbstate_t own_state;
  return mbrtowc(NULL, bytes, size, state ? state : &own_state);
}

int mbsinit(const mbstate_t *state) { return !state || (state->__missing | state->__code) == 0; }
wint_t btowc(int byte) { return (unsigned)byte < 0x80 ? (wint_t)byte : WEOF; }
int wctob(wint_t character) { return character < 0x80 ? (int)character : EOF; }

size_t mbsrtowcs(wchar_t *to, const char **from, size_t limit, mbstate_t *state) {
  mbstate_t copy = state ? *state : (mbstate_t){0};
  const char *at = *from;
  size_t count = 0, size = 1;
  for (; to == NULL || count < limit; count++, at += size) {
    size = mbrtowc(to ? to + count : NULL, at, MB_LEN_MAX, to && state ? state : &copy);
    if (size == 0 || size == INVALID) break;
  }
  if (to) *from = size == 0 ? NULL : at;
  return size == INVALID ? INVALID : count;
}

size_t wcsrtombs(char *to, const wchar_t **from, size_t limit, mbstate_t *state) {
  size_t count = 0;
  for (const wchar_t *at = *from;; at++) {
    size_t size = utf8_length(*at);
    if (to) *from = at;
    if (size == 0) return invalid(state);
    if (to && size > limit - count) return count;
    if (to) __encode_utf8(to + count, *at);
    if (*at == 0) break;
    count += size;
  }
  if (to) *from = NULL;
  return count;
}

int mbtowc(wchar_t *result, const char *bytes, size_t size) {
  mbstate_t state = {0};
  size = mbrtowc(result, bytes, size, &state);
  return size == INCOMPLETE ? invalid(NULL) : size;
}

int mblen(const char *bytes, size_t size) { return mbtowc(NULL, bytes, size); }
int wctomb(char *bytes, wchar_t character) { return bytes ? wcrtomb(bytes, character, NULL) : 0; }

size_t mbstowcs(wchar_t *to, const char *from, size_t limit) {
  return mbsrtowcs(to, &from, limit, NULL);
}

size_t wcstombs(char *to, const wchar_t *from, size_t limit) {
  return wcsrtombs(to, &from, limit, NULL);
}

size_t mbrtoc32(char32_t *result, const char *bytes, size_t size, mbstate_t *state) {
  static mbstate_t own_state;
  return mbrtowc((wchar_t *)result, bytes, size, state ? state : &own_state);
}

size_t c32rtomb(char *bytes, char32_t character, mbstate_t *state) {
  return wcrtomb(bytes, character, state);
}

// In UTF-16 a character beyond 0xFFFF is two surrogates, and the state holds one of them between
// two calls.

size_t mbrtoc16(char16_t *result, const char *bytes, size_t size, mbstate_t *state) {
  static mbstate_t own_state;
  if (state == NULL) state = &own_state;
  wchar_t code = state->__code;
  if (state->__missing == 0 && code != 0) {
    state->__code = 0;
    size = FROM_STATE;
  } else if ((size = mbrtowc(&code, bytes, size, state)) >= INCOMPLETE) {
    return size;
  } else if (code > 0xFFFF) {
    state->__code = LOW_SURROGATE | (code & 0x3FF);
    code = HIGH_SURROGATE | (code - 0x10000) >> 10;
  }
  if (result && bytes) *result = code;
  return size;
}

size_t c16rtomb(char *bytes, char16_t unit, mbstate_t *state) {
  static mbstate_t own_state;
  if (state == NULL) state = &own_state;
  unsigned first = state->__code;
  state->__code = 0;
  if (bytes == NULL) return 1;
  if (first != 0) {
    if ((unit & ~0x3FF) != LOW_SURROGATE) return invalid(state);
    return wcrtomb(bytes, 0x10000 + ((first & 0x3FF) << 10 | (unit & 0x3FF)), state);
  }
  if ((unit & ~0x3FF) != HIGH_SURROGATE) return wcrtomb(bytes, unit, state);
  state->__code = unit;
  return 0;
}
