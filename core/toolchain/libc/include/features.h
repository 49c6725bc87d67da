// What the other headers share.
#pragma once

// Under -std=c17 and the like, POSIX's names are the program's own unless it asks for them.
#if !defined __STRICT_ANSI__ || defined _POSIX_C_SOURCE || defined _POSIX_SOURCE || \
    defined _XOPEN_SOURCE || defined _DEFAULT_SOURCE || defined _GNU_SOURCE
#define __POSIX_VISIBLE 1
#endif

#define __NORETURN __attribute__((__noreturn__))
#define __PRINTF(text, first) __attribute__((__format__(__printf__, text, first)))
#define __SCANF(text, first) __attribute__((__format__(__scanf__, text, first)))

#undef NULL
#define NULL ((void *)0)

typedef __SIZE_TYPE__ size_t;
