// Classes of wide characters. As in C's own locale, only those of ASCII are in any.

#include <ctype.h>
#include <string.h>
#include <wctype.h>

int iswctype(wint_t c, wctype_t test) { return test && c < 0x80 && test(c); }
wint_t towctrans(wint_t c, wctrans_t change) { return change && c < 0x80 ? (wint_t)change(c) : c; }

int iswalnum(wint_t c) { return iswctype(c, isalnum); }
int iswalpha(wint_t c) { return iswctype(c, isalpha); }
int iswblank(wint_t c) { return iswctype(c, isblank); }
int iswcntrl(wint_t c) { return iswctype(c, iscntrl); }
int iswdigit(wint_t c) { return iswctype(c, isdigit); }
int iswgraph(wint_t c) { return iswctype(c, isgraph); }
int iswlower(wint_t c) { return iswctype(c, islower); }
int iswprint(wint_t c) { return iswctype(c, isprint); }
int iswpunct(wint_t c) { return iswctype(c, ispunct); }
int iswspace(wint_t c) { return iswctype(c, isspace); }
int iswupper(wint_t c) { return iswctype(c, isupper); }
int iswxdigit(wint_t c) { return iswctype(c, isxdigit); }
wint_t towlower(wint_t c) { return towctrans(c, tolower); }
wint_t towupper(wint_t c) { return towctrans(c, toupper); }

wctype_t wctype(const char *name) {
  static const struct {
    const char *name;
    wctype_t test;
  } classes[] = {
    {"alnum", isalnum}, {"alpha", isalpha}, {"blank", isblank}, {"cntrl", iscntrl},
    {"digit", isdigit}, {"graph", isgraph}, {"lower", islower}, {"print", isprint},
    {"punct", ispunct}, {"space", isspace}, {"upper", isupper}, {"xdigit", isxdigit},
  };
  for (size_t i = 0; i < sizeof classes / sizeof *classes; i++) {
    if (strcmp(name, classes[i].name) == 0) return classes[i].test;
  }
  return NULL;
}

wctrans_t wctrans(const char *name) {
  return strcmp(name, "tolower") == 0 ? tolower : strcmp(name, "toupper") == 0 ? toupper : NULL;
}
