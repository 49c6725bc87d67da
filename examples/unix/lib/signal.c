// Signals, on top of `sigaction` and `sigprocmask`.

#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib.h"

void __return_from_handler(void); // in start.s

WEAK int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  return __syscall(SYS_sigaction, number, action, old, __return_from_handler);
}

// As on BSD and Linux, the handler stays, and a call that it interrupts goes on afterwards.
WEAK void (*signal(int number, void (*handler)(int)))(int) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART}, old;
  return sigaction(number, &action, &old) < 0 ? SIG_ERR : old.sa_handler;
}

WEAK int raise(int number) { return __syscall(SYS_kill, getpid(), number); }

WEAK int pause(void) {
  sigset_t mask;
  sigprocmask(SIG_BLOCK, NULL, &mask);
  return sigsuspend(&mask);
}

WEAK void abort(void) {
  sigprocmask(SIG_UNBLOCK, &(sigset_t){1 << SIGABRT}, NULL);
  raise(SIGABRT);
  signal(SIGABRT, SIG_DFL);
  raise(SIGABRT);
  _exit(EXIT_FAILURE);
}

// The C library calls this, with SIGABRT, once it has told of a failed assertion or a bad `free`.
void __call_signal_handler(int number) {
  (void)number;
  abort();
}

static int check(int number) { return number > 0 && number < NSIG ? 0 : fail(EINVAL); }

WEAK int sigemptyset(sigset_t *set) { return *set = 0, 0; }
WEAK int sigfillset(sigset_t *set) { return *set = ~1u, 0; }
WEAK int sigaddset(sigset_t *set, int n) { return check(n) ? -1 : (*set |= 1u << n, 0); }
WEAK int sigdelset(sigset_t *set, int n) { return check(n) ? -1 : (*set &= ~(1u << n), 0); }
WEAK int sigismember(const sigset_t *set, int n) { return check(n) ? -1 : (int)(*set >> n & 1); }

unsigned *__save_mask(sigjmp_buf buffer, int saves_mask) {
  buffer->has_mask = saves_mask;
  if (saves_mask) sigprocmask(SIG_BLOCK, NULL, &buffer->mask);
  return buffer->registers;
}

WEAK void siglongjmp(sigjmp_buf buffer, int value) {
  if (buffer->has_mask) sigprocmask(SIG_SETMASK, &buffer->mask, NULL);
  longjmp(buffer->registers, value);
}

WEAK char *strsignal(int number) {
  static char *const names[NSIG] = {
    [SIGHUP] = "Hangup",
    [SIGINT] = "Interrupt",
    [SIGQUIT] = "Quit",
    [SIGILL] = "Illegal instruction",
    [SIGTRAP] = "Trap",
    [SIGABRT] = "Aborted",
    [SIGBUS] = "Bus error",
    [SIGFPE] = "Arithmetic exception",
    [SIGKILL] = "Killed",
    [SIGUSR1] = "User defined signal 1",
    [SIGSEGV] = "Segmentation fault",
    [SIGUSR2] = "User defined signal 2",
    [SIGPIPE] = "Broken pipe",
    [SIGALRM] = "Alarm clock",
    [SIGTERM] = "Terminated",
    [SIGCHLD] = "Child exited",
    [SIGCONT] = "Continued",
    [SIGSTOP] = "Stopped (signal)",
    [SIGTSTP] = "Stopped",
    [SIGSYS] = "Bad system call",
  };
  return number > 0 && number < NSIG && names[number] ? names[number] : "Unknown signal";
}
