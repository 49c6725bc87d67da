// Classes of characters, in ASCII. Parentheses keep a name from being taken for its macro.

#include <ctype.h>

int (isalpha)(int c) { return isalpha(c); }
int (isdigit)(int c) { return isdigit(c); }
int (isgraph)(int c) { return isgraph(c); }
int (islower)(int c) { return islower(c); }
int (isprint)(int c) { return isprint(c); }
int (isupper)(int c) { return isupper(c); }

int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return (unsigned)c < ' ' || c == 0x7F; }
int ispunct(int c) { return isgraph(c) && !isalpha(c) && !isdigit(c); }
int isspace(int c) { return c == ' ' || (unsigned)c - '\t' <= '\r' - '\t'; }
int isxdigit(int c) { return isdigit(c) || (unsigned)(c | 0x20) - 'a' < 6; }
int isascii(int c) { return (unsigned)c < 0x80; }

int tolower(int c) { return isupper(c) ? c - 'A' + 'a' : c; }
int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }
int toascii(int c) { return c & 0x7F; }
