#pragma once

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);
int isascii(int);
int toascii(int);

// The tests that take one comparison are macros too, which saves a call.
#define isalpha(c) ((int)((unsigned)((c) | 0x20) - 'a' < 26))
#define isdigit(c) ((int)((unsigned)(c) - '0' < 10))
#define isgraph(c) ((int)((unsigned)(c) - '!' < 94))
#define islower(c) ((int)((unsigned)(c) - 'a' < 26))
#define isprint(c) ((int)((unsigned)(c) - ' ' < 95))
#define isupper(c) ((int)((unsigned)(c) - 'A' < 26))
