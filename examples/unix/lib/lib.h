// What the files of lib/ share.
#pragma once
#include <errno.h>
#include <sys/syscall.h>

// Like the C library's, these definitions give way to a program's own. They win over the library's,
// since the linker turns to that only for names that are still missing.
#define WEAK __attribute__((weak))

static inline int fail(int error) {
  errno = error;
  return -1;
}

long __syscall(long number, ...);
