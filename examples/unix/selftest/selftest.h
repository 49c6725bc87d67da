// A test is a function, which runs in a process and a folder of its own.
#pragma once
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/info.h>
#include <sys/wait.h>
#include <unistd.h>

struct test {
  const char *name;
  void (*run)(void);
  struct test *next;
};

void add_test(struct test *test);

#define TEST(name)                                            \
  static void name(void);                                     \
  __attribute__((constructor)) static void add_##name(void) { \
    static struct test test = {#name, name, NULL};            \
    add_test(&test);                                          \
  }                                                           \
  static void name(void)

void check(bool holds, const char *file, int line, const char *text);

#define CHECK(condition) check(condition, __FILE__, __LINE__, #condition)
#define FAILS(call, error) CHECK((errno = 0, (long)(call) == -1) && errno == (error))

// Runs statements in a child, which then exits with 0. The value is its pid.
#define CHILD(...)        \
  ({                      \
    pid_t child = fork(); \
    CHECK(child >= 0);    \
    if (child == 0) {     \
      __VA_ARGS__;        \
      _exit(0);           \
    }                     \
    child;                \
  })

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { PAGE = 4096 };

// Waits, and returns the exit code, or minus the signal.
int ending(pid_t pid);

void wait_until_asleep(pid_t pid);
unsigned free_pages(void);
void put(const char *path, const char *text);
bool holds(const char *path, const char *text);
