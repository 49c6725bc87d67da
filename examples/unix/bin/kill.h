// The kill command. The shell has it built in as well, for when there is no room for a process.
#pragma once
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline int signal_named(const char *name) {
  static const char *const names[NSIG] = {
    [SIGHUP] = "HUP",   [SIGINT] = "INT",   [SIGQUIT] = "QUIT", [SIGABRT] = "ABRT",
    [SIGKILL] = "KILL", [SIGUSR1] = "USR1", [SIGSEGV] = "SEGV", [SIGUSR2] = "USR2",
    [SIGPIPE] = "PIPE", [SIGALRM] = "ALRM", [SIGTERM] = "TERM", [SIGCONT] = "CONT",
    [SIGSTOP] = "STOP",
  };
  if (strncmp(name, "SIG", 3) == 0) name += 3;
  for (int number = 1; number < NSIG; number++) {
    if (names[number] && strcmp(names[number], name) == 0) return number;
  }
  char *end;
  int number = strtol(name, &end, 10);
  return end != name && *end == 0 ? number : -1;
}

static inline int kill_command(char **argv) {
  int number = SIGTERM, status = 0;
  if (*++argv && **argv == '-') number = signal_named(*argv++ + 1);
  if (number < 0 || *argv == NULL) return fputs("usage: kill [-SIGNAL] PID...\n", stderr), 2;
  for (; *argv; argv++) {
    char *end;
    pid_t pid = strtol(*argv, &end, 10);
    errno = EINVAL;
    if (end != *argv && *end == 0 && kill(pid, number) == 0) continue;
    fprintf(stderr, "kill: %s: %s\n", *argv, strerror(errno));
    status = 1;
  }
  return status;
}
