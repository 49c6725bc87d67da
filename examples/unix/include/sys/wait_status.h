// What <sys/wait.h> and <stdlib.h> share. A status is one of:
//
//   exit code << 8       the signal that killed       the signal that stopped << 8 | 0x7F
#pragma once

#define WNOHANG 1
#define WUNTRACED 2

#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WEXITSTATUS(status) ((status) >> 8 & 0xFF)
#define WIFSIGNALED(status) (WTERMSIG(status) - 1u < 0x7E)
#define WTERMSIG(status) ((status) & 0x7F)
#define WCOREDUMP(status) ((status) & 0x80)
#define WIFSTOPPED(status) (WTERMSIG(status) == 0x7F)
#define WSTOPSIG(status) WEXITSTATUS(status)
