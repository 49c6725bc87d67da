// A status is  exit code << 8,  or the signal that killed,  or the signal that stopped << 8 | 0x7F.
#pragma once
#include <signal.h>
#include <sys/types.h>

#define WNOHANG 1
#define WUNTRACED 2

#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WEXITSTATUS(status) ((status) >> 8 & 0xFF)
#define WIFSIGNALED(status) (WTERMSIG(status) - 1u < 0x7E)
#define WTERMSIG(status) ((status) & 0x7F)
#define WCOREDUMP(status) ((status) & 0x80)
#define WIFSTOPPED(status) (WTERMSIG(status) == 0x7F)
#define WSTOPSIG(status) WEXITSTATUS(status)

pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);
