// The ways for a program to end.

#include <stdlib.h>
#include <unistd.h>

#include "process.h"

enum { MAX_HANDLERS = 32 };

struct handlers {
  int count;
  void (*functions[MAX_HANDLERS])(void);
};

extern void (*__fini_array_start[])(void), (*__fini_array_end[])(void);

static struct handlers at_normal_exit, at_quick;
void (*__flush_at_exit)(void);

static int add(struct handlers *handlers, void (*function)(void)) {
  if (handlers->count == MAX_HANDLERS) return -1;
  handlers->functions[handlers->count++] = function;
  return 0;
}

static void run(struct handlers *handlers) {
  while (handlers->count > 0) handlers->functions[--handlers->count]();
}

int atexit(void (*function)(void)) { return add(&at_normal_exit, function); }
int at_quick_exit(void (*function)(void)) { return add(&at_quick, function); }

void exit(int status) {
  run(&at_normal_exit);
  for (void (**each)(void) = __fini_array_end; each != __fini_array_start;) (*--each)();
  if (__flush_at_exit) __flush_at_exit();
  _exit(status);
}

void quick_exit(int status) {
  run(&at_quick);
  _exit(status);
}

void _Exit(int status) { _exit(status); }
