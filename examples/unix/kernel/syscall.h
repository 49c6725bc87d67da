// The kernel's side of each system call. The arguments are a program's, and are not to be trusted.
#pragma once
#include "kernel.h"

int sys_fork(void);
int sys_execve(user_ptr path, user_ptr argv, user_ptr envp);
int sys_exit(int code);
int sys_waitpid(pid_t selector, user_ptr status, int options);
int sys_getpid(void);
int sys_getppid(void);
int sys_getpgid(pid_t pid);
int sys_setpgid(pid_t pid, pid_t group);
int sys_sbrk(int change);

int sys_kill(pid_t selector, int number);
int sys_sigaction(int number, user_ptr action, user_ptr old, user_ptr trampoline);
int sys_sigprocmask(int how, user_ptr set, user_ptr old);
int sys_sigpending(user_ptr set);
int sys_sigsuspend(user_ptr mask);
int sys_sigreturn(void);

int sys_clock_gettime(int clock, user_ptr result);
int sys_nanosleep(user_ptr span, user_ptr left);
int sys_alarm(unsigned seconds);
int sys_sched_yield(void);

int sys_open(user_ptr path, int flags);
int sys_close(int fd);
int sys_read(int fd, user_ptr buffer, size_t size);
int sys_write(int fd, user_ptr buffer, size_t size);
int sys_lseek(int fd, off_t offset, int whence);
int sys_fstat(int fd, user_ptr result);
int sys_ftruncate(int fd, off_t size);
int sys_readdir(int fd, user_ptr result);
int sys_fcntl(int fd, int command, int argument);
int sys_dup2(int fd, int copy);
int sys_pipe(user_ptr fds);
int sys_isatty(int fd);
int sys_tcsetpgrp(int fd, pid_t group);

int sys_stat(user_ptr path, user_ptr result);
int sys_mkdir(user_ptr path);
int sys_rmdir(user_ptr path);
int sys_unlink(user_ptr path);
int sys_rename(user_ptr from, user_ptr to);
int sys_chdir(user_ptr path);
int sys_getcwd(user_ptr buffer, size_t size);
int sys_sync(void);

int sys_system_info(user_ptr result);
int sys_process_info(pid_t after, user_ptr result);
