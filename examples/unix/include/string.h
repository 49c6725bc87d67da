#pragma once
#include_next <string.h>

#ifdef __POSIX_VISIBLE
char *strsignal(int);
#endif
