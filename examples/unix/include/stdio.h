#pragma once
#include_next <stdio.h>

#ifdef __POSIX_VISIBLE
FILE *popen(const char *, const char *);
int pclose(FILE *);
#endif
