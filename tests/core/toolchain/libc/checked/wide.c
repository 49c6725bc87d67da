// UTF-8, and wide strings.
#include <assert.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static void try_conversions(void) {
  char bytes[16];
  wchar_t wide[8];
  for (wchar_t code = 1, back; code < 0x110000; code += 1 + code / 64) {
    int size = wctomb(bytes, code);
    if (code >= 0xD800 && code < 0xE000) assert(size == -1);
    else assert(mbtowc(&back, bytes, size) == size && back == code && mblen(bytes, size - 1) == -1);
  }
  assert(mbstowcs(wide, "až€🦆", 8) == 4 && wcscmp(wide, L"až€🦆") == 0);
  assert(wcstombs(NULL, wide, 0) == 10 && wcstombs(bytes, wide, 5) == 3);
  assert(wcstombs(bytes, wide, 11) == 10 && strcmp(bytes, "až€🦆") == 0);

  static const char *const bad[] = {"\x80", "\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80",
                                    "\xF4\x90\x80\x80", "\xE2\x82"};
  for (int i = 0; i < 6; i++) assert(mbstowcs(wide, bad[i], 8) == (size_t)-1 && errno == EILSEQ);

  mbstate_t state = {0};
  char16_t high, low;
  assert(mbrtoc16(&high, bytes + 6, 1, &state) == (size_t)-2 && !mbsinit(&state));
  assert(mbrtoc16(&high, bytes + 7, 3, &state) == 3 && mbrtoc16(&low, "", 0, &state) == (size_t)-3);
  assert(high == 0xD83E && low == 0xDD86 && mbsinit(&state));
  assert(c16rtomb(bytes, high, &state) == 0 && c16rtomb(bytes, low, &state) == 4);
  assert(memcmp(bytes, "🦆", 4) == 0 && c16rtomb(bytes, low, &state) == (size_t)-1);
}

static void try_strings(void) {
  wchar_t text[32], *rest;
  assert(wcslen(wcsncat(wcscat(wcscpy(text, L"ž,"), L"b;;"), L"cbd", 2)) == 7);
  assert(wcschr(text, 'b') == text + 2 && wcsrchr(text, 'b') == text + 6 && !wcschr(text, 'd'));
  assert(wcsstr(text, L";c") == text + 4 && !wcsstr(text, L"bc") && wcscmp(text, L"z") > 0);
  assert(!wcscmp(wcstok(text, L",;", &rest), L"ž") && !wcscmp(wcstok(NULL, L";", &rest), L"b"));
  assert(!wcscmp(wcstok(NULL, L";", &rest), L"cb") && !wcstok(NULL, L";", &rest));
  assert(iswctype('7', wctype("digit")) && !iswalpha(L'ž') && towupper('q') == 'Q');

  assert(wcstod(L" 2.5e1ž", &rest) == 25 && *rest == L'ž' && wcstol(L"-0x10", NULL, 0) == -16);
  assert(swprintf(text, 32, L"%ls€%03d", L"ž", 7) == 5 && wcscmp(text, L"ž€007") == 0);
  int number;
  assert(swscanf(text, L"ž€%d", &number) == 1 && number == 7 && swprintf(text, 3, L"abc") < 0);
  assert(wcsftime(text, 32, L"%Y€", gmtime(&(time_t){0})) == 5 && wcscmp(text, L"1970€") == 0);
}

int main(void) {
  assert(strcmp(setlocale(LC_ALL, ""), "C") == 0 && !setlocale(LC_ALL, "cs_CZ"));
  assert(strcmp(localeconv()->decimal_point, ".") == 0);
  try_conversions();
  try_strings();
  puts("ok");
}
