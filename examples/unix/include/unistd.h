// What processes add to the C library's header.
#pragma once
#include_next <unistd.h>

typedef __INTPTR_TYPE__ intptr_t;

pid_t fork(void);
pid_t vfork(void);
int execve(const char *, char *const[], char *const[]);
int execv(const char *, char *const[]);
int execvp(const char *, char *const[]);
int execl(const char *, const char *, ...);
int execle(const char *, const char *, ...);
int execlp(const char *, const char *, ...);

pid_t getppid(void);
pid_t getpgrp(void);
pid_t getpgid(pid_t);
int setpgid(pid_t, pid_t);
pid_t setsid(void); // There are no sessions, so this only starts a group.
int tcsetpgrp(int, pid_t);

// There is one user, whose number is 0.
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);

int pipe(int[2]);
int dup(int);
int dup2(int, int);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
int truncate(const char *, off_t);
int link(const char *, const char *);
void sync(void);

int brk(void *);
unsigned alarm(unsigned);
int pause(void);

#define _SC_ARG_MAX 0
#define _SC_OPEN_MAX 4
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE _SC_PAGESIZE
#define _SC_NPROCESSORS_ONLN 84
#define _SC_PHYS_PAGES 85

long sysconf(int);
int getpagesize(void);
