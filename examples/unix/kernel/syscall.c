// From a system call's number to its function. <sys/syscall.h> has the convention.

#include <sys/syscall.h>

#include "process.h"
#include "syscall.h"

// Every argument is one word in a register, so a function may be given more than it takes.
typedef int handler(uint32_t, uint32_t, uint32_t, uint32_t);

#define CALL(name) [SYS_##name] = (handler *)(void (*)(void))sys_##name

static handler *const handlers[] = {
  CALL(fork), CALL(execve), CALL(exit), CALL(waitpid), CALL(getpid), CALL(getppid),
  CALL(getpgid), CALL(setpgid), CALL(sbrk),

  CALL(kill), CALL(sigaction), CALL(sigprocmask), CALL(sigpending), CALL(sigsuspend),
  CALL(sigreturn),

  CALL(clock_gettime), CALL(nanosleep), CALL(alarm), CALL(sched_yield),

  CALL(open), CALL(close), CALL(read), CALL(write), CALL(lseek), CALL(fstat), CALL(ftruncate),
  CALL(readdir), CALL(fcntl), CALL(dup2), CALL(pipe), CALL(isatty), CALL(tcsetpgrp),

  CALL(stat), CALL(mkdir), CALL(rmdir), CALL(unlink), CALL(rename), CALL(chdir), CALL(getcwd),
  CALL(sync),

  CALL(system_info), CALL(process_info),
};

void system_call(struct trap_frame *frame) {
  // A signal that came while this core waited for the lock goes first, and the `int` runs again
  // afterwards. Otherwise a process that has been killed could still fork.
  if (signal_is_waiting()) {
    frame->ip -= 4;
    return;
  }

  uint32_t *r = frame->r, number = r[0];
  handler *function = number < COUNT(handlers) ? handlers[number] : NULL;
  int result = function ? function(r[1], r[2], r[3], r[4]) : -ENOSYS;

  // A call that a signal has cut short may be restarted in the same way.
  bool can_restart = number == SYS_read || number == SYS_write || number == SYS_waitpid;
  if (result == -EINTR && can_restart && signal_restarts_call()) frame->ip -= 4;
  else r[0] = result;
}
