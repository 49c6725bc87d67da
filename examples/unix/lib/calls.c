// The POSIX functions that are one system call each.

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/info.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib.h"

long __syscall(long number, ...) {
  va_list arguments;
  va_start(arguments, number);
  long a = va_arg(arguments, long), b = va_arg(arguments, long);
  long c = va_arg(arguments, long), d = va_arg(arguments, long);
  va_end(arguments);
  register long r0 __asm__("r0") = number, r1 __asm__("r1") = a, r2 __asm__("r2") = b;
  register long r3 __asm__("r3") = c, r4 __asm__("r4") = d;
  __asm__ volatile("int %1"
                   : "+r"(r0)
                   : "i"(SYSCALL_VECTOR), "r"(r1), "r"(r2), "r"(r3), "r"(r4)
                   : "memory");
  long result = r0;
  return result < 0 ? fail(-result) : result;
}

long syscall(long number, ...) __attribute__((weak, alias("__syscall")));

WEAK pid_t fork(void) { return __syscall(SYS_fork); }
WEAK pid_t vfork(void) { return __syscall(SYS_fork); }
WEAK pid_t wait(int *status) { return __syscall(SYS_waitpid, -1, status, 0); }
WEAK pid_t getpid(void) { return __syscall(SYS_getpid); }
WEAK pid_t getppid(void) { return __syscall(SYS_getppid); }
WEAK pid_t getpgrp(void) { return __syscall(SYS_getpgid, 0); }
WEAK pid_t getpgid(pid_t pid) { return __syscall(SYS_getpgid, pid); }
WEAK int setpgid(pid_t pid, pid_t group) { return __syscall(SYS_setpgid, pid, group); }
WEAK void *sbrk(__PTRDIFF_TYPE__ change) { return (void *)__syscall(SYS_sbrk, change); }
WEAK int sched_yield(void) { return __syscall(SYS_sched_yield); }

WEAK pid_t waitpid(pid_t pid, int *status, int options) {
  return __syscall(SYS_waitpid, pid, status, options);
}

WEAK int execve(const char *path, char *const argv[], char *const envp[]) {
  return __syscall(SYS_execve, path, argv, envp);
}

WEAK void _exit(int status) {
  for (;;) __syscall(SYS_exit, status);
}

WEAK int kill(pid_t pid, int number) { return __syscall(SYS_kill, pid, number); }
WEAK int killpg(pid_t group, int number) { return __syscall(SYS_kill, -group, number); }
WEAK int sigpending(sigset_t *set) { return __syscall(SYS_sigpending, set); }
WEAK int sigsuspend(const sigset_t *mask) { return __syscall(SYS_sigsuspend, mask); }
WEAK unsigned alarm(unsigned seconds) { return __syscall(SYS_alarm, seconds); }

WEAK int sigprocmask(int how, const sigset_t *set, sigset_t *old) {
  return __syscall(SYS_sigprocmask, how, set, old);
}

WEAK int clock_gettime(clockid_t clock, struct timespec *now) {
  return __syscall(SYS_clock_gettime, clock, now);
}

WEAK int nanosleep(const struct timespec *span, struct timespec *left) {
  return __syscall(SYS_nanosleep, span, left);
}

WEAK int open(const char *path, int flags, ...) { return __syscall(SYS_open, path, flags); }
WEAK int close(int fd) { return __syscall(SYS_close, fd); }
WEAK ssize_t read(int fd, void *to, size_t n) { return __syscall(SYS_read, fd, to, n); }
WEAK ssize_t write(int fd, const void *from, size_t n) { return __syscall(SYS_write, fd, from, n); }
WEAK off_t lseek(int fd, off_t offset, int from) { return __syscall(SYS_lseek, fd, offset, from); }
WEAK int fstat(int fd, struct stat *status) { return __syscall(SYS_fstat, fd, status); }
WEAK int ftruncate(int fd, off_t size) { return __syscall(SYS_ftruncate, fd, size); }
WEAK int dup(int fd) { return __syscall(SYS_fcntl, fd, F_DUPFD, 0); }
WEAK int dup2(int fd, int copy) { return __syscall(SYS_dup2, fd, copy); }
WEAK int pipe(int fds[2]) { return __syscall(SYS_pipe, fds); }
WEAK int isatty(int fd) { return __syscall(SYS_isatty, fd) == 0; }
WEAK int tcsetpgrp(int fd, pid_t group) { return __syscall(SYS_tcsetpgrp, fd, group); }

WEAK int fcntl(int fd, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  int argument = va_arg(arguments, int);
  va_end(arguments);
  return __syscall(SYS_fcntl, fd, command, argument);
}

WEAK int stat(const char *path, struct stat *status) { return __syscall(SYS_stat, path, status); }
WEAK int lstat(const char *path, struct stat *status) { return __syscall(SYS_stat, path, status); }
WEAK int mkdir(const char *path, mode_t mode) { return __syscall(SYS_mkdir, path, mode); }
WEAK int rmdir(const char *path) { return __syscall(SYS_rmdir, path); }
WEAK int unlink(const char *path) { return __syscall(SYS_unlink, path); }
WEAK int rename(const char *from, const char *to) { return __syscall(SYS_rename, from, to); }
WEAK int chdir(const char *path) { return __syscall(SYS_chdir, path); }
WEAK void sync(void) { __syscall(SYS_sync); }

WEAK int system_info(struct system_info *info) { return __syscall(SYS_system_info, info); }

WEAK int process_info(pid_t after, struct process_info *info) {
  return __syscall(SYS_process_info, after, info);
}
