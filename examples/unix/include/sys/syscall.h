// The system calls. A program puts the number in r0 and up to four arguments in r1 to r4, and runs
// `int SYSCALL_VECTOR`. The result is in r0, and an error is minus its errno.
#pragma once

#define SYSCALL_VECTOR 31

#define SYS_fork 1
#define SYS_execve 2
#define SYS_exit 3
#define SYS_waitpid 4
#define SYS_getpid 5
#define SYS_getppid 6
#define SYS_getpgid 7
#define SYS_setpgid 8
#define SYS_sbrk 9

#define SYS_kill 10
#define SYS_sigaction 11
#define SYS_sigprocmask 12
#define SYS_sigpending 13
#define SYS_sigsuspend 14
#define SYS_sigreturn 15

#define SYS_clock_gettime 16
#define SYS_nanosleep 17
#define SYS_alarm 18
#define SYS_sched_yield 19

#define SYS_open 20
#define SYS_close 21
#define SYS_read 22
#define SYS_write 23
#define SYS_lseek 24
#define SYS_fstat 25
#define SYS_ftruncate 26
#define SYS_readdir 27
#define SYS_fcntl 28
#define SYS_dup2 29
#define SYS_pipe 30
#define SYS_isatty 31
#define SYS_tcsetpgrp 32

#define SYS_stat 33
#define SYS_mkdir 34
#define SYS_rmdir 35
#define SYS_unlink 36
#define SYS_rename 37
#define SYS_chdir 38
#define SYS_getcwd 39
#define SYS_sync 40

#define SYS_system_info 41
#define SYS_process_info 42

#ifndef __ASSEMBLER__
// Makes any call by its number. An error gives -1, and sets errno.
long syscall(long number, ...);
#endif
