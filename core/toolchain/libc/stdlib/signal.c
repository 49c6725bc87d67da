// Signals, which only the program itself can raise, and abort.

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

// As a shell reports a program that a signal has ended.
#define STATUS_FOR(number) (128 + (number))

static void (*handlers[NSIG])(int);

void (*signal(int number, void (*handler)(int)))(int) {
  if (number <= 0 || number >= NSIG || number == SIGKILL) {
    errno = EINVAL;
    return SIG_ERR;
  }
  void (*previous)(int) = handlers[number];
  handlers[number] = handler;
  return previous;
}

static void call_handler(int number) {
  if (handlers[number] != SIG_DFL && handlers[number] != SIG_IGN) handlers[number](number);
}

int raise(int number) {
  if (number < 0 || number >= NSIG) {
    errno = EINVAL;
    return -1;
  }
  if (number == SIGABRT && handlers[number] == SIG_DFL) abort();
  if (number != 0 && handlers[number] == SIG_DFL) _exit(STATUS_FOR(number));
  call_handler(number);
  return 0;
}

// It stops with a fault, so that there is a line and a backtrace.
void abort(void) {
  call_handler(SIGABRT);
  __builtin_trap();
}
