// The first process. It opens the console, runs a shell, and buries orphans. When the shell exits
// it kills whatever is left, and exits too, which halts the machine.

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int run_shell(void) {
  pid_t shell;
  while ((shell = fork()) < 0) {
    perror("init: cannot fork, so everything is killed");
    kill(-1, SIGKILL);
    if (wait(NULL) < 0) exit(EXIT_FAILURE);
  }
  if (shell == 0) {
    execl("/bin/sh", "sh", (char *)NULL);
    perror("init: cannot run /bin/sh");
    _exit(EXIT_FAILURE);
  }
  int status;
  for (;;) {
    if (waitpid(-1, &status, WUNTRACED) != shell) continue;
    if (!WIFSTOPPED(status)) return status;
    kill(shell, SIGCONT); // Nobody else could.
  }
}

int main(void) {
  open("/dev/console", O_RDWR);
  dup(STDIN_FILENO);
  dup(STDIN_FILENO);
  setenv("PATH", "/bin", 1);
  setenv("HOME", "/", 1);

  int status;
  while (!WIFEXITED(status = run_shell())) fputs("init: the shell was killed\n", stderr);

  kill(-1, SIGKILL);
  while (wait(NULL) > 0) {}
  return WEXITSTATUS(status);
}
