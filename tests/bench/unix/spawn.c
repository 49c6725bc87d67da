// spawn COUNT [PROGRAM]: forks so many children, one at a time. Each runs PROGRAM, or just exits.

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
  for (int left = atoi(argv[1]); left > 0; left--) {
    pid_t pid = fork();
    if (pid == 0) _exit(argc > 2 ? execv(argv[2], argv + 2) : 0);
    int status;
    if (pid < 0 || wait(&status) != pid || status != 0) return 1;
  }
  return 0;
}
