// sh [SCRIPT [ARGUMENT...]], or sh -c LINE: runs commands. With neither it reads stdin, and prompts
// if that is the console.

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sh.h"

enum { MAX_LINE = 16384 };

bool is_interactive;
int last_status;
pid_t last_background, shell_pid;
char **parameters;

// All that a line needs comes from here, and is forgotten at the next.
static _Alignas(4) char arena[128 << 10];
static size_t arena_used;
static jmp_buf line_is_over;

// The memory is zeros.
void *allocate(size_t size) {
  size = (size + 3) & -4;
  if (size > sizeof arena - arena_used) give_up("the line", "it is too long");
  arena_used += size;
  return memset(arena + arena_used - size, 0, size);
}

// Drops the rest of the line. Only an interactive shell goes on with the next.
void give_up(const char *subject, const char *problem) {
  fprintf(stderr, "sh: %s: %s\n", subject, problem);
  if (!is_interactive) exit(SYNTAX_ERROR);
  last_status = SYNTAX_ERROR;
  longjmp(line_is_over, 1);
}

int complain(const char *subject) {
  fprintf(stderr, "sh: %s: %s\n", subject, strerror(errno));
  return 1;
}

// It reads a byte at a time, so that what follows the line is left for the commands.
static char *read_line(int fd) {
  static char line[MAX_LINE];
  size_t length = 0;
  char byte;
  ssize_t count;
  while ((count = read(fd, &byte, 1)) == 1 && byte != '\n') {
    if (length < sizeof line) line[length++] = byte;
  }
  if (count < 1 && length == 0) return NULL;
  // Nothing has echoed what came through a pipe, and a transcript needs its commands.
  if (is_interactive && !isatty(fd)) fprintf(stderr, "%.*s\n", (int)length, line);
  if (length == sizeof line) give_up("the line", "it is too long");
  if (memchr(line, 0, length)) give_up(parameters[0], "this is neither a program nor a script");
  line[length] = 0;
  return line;
}

static void run_lines(int fd) {
  setjmp(line_is_over);
  for (;;) {
    arena_used = 0;
    if (is_interactive) {
      while (waitpid(-1, NULL, WNOHANG) > 0) {}
      fcntl(fd, F_SETFL, 0); // A program may have left it O_NONBLOCK.
      fputs("$ ", stderr);
    }
    char *line = read_line(fd);
    if (line == NULL) return;
    run(parse(line));
  }
}

int main(int argc, char **argv) {
  shell_pid = getpid();
  parameters = argv;
  if (argc > 1 && strcmp(argv[1], "-c") == 0) {
    if (argc == 2) give_up("-c", "it needs a line");
    parameters = argc > 3 ? argv + 3 : (char *[]){argv[0], NULL};
    return run(parse(argv[2]));
  }
  if (argc > 1) {
    int opened = open(argv[1], O_RDONLY);
    int script = opened < 0 ? -1 : fcntl(opened, F_DUPFD, FIRST_PRIVATE_FD);
    if (script < 0) return complain(argv[1]), NOT_FOUND;
    close(opened);
    fcntl(script, F_SETFD, FD_CLOEXEC);
    parameters = argv + 1;
    run_lines(script);
    return last_status;
  }

  struct stat input;
  is_interactive = fstat(STDIN_FILENO, &input) == 0 && S_ISCHR(input.st_mode);
  run_lines(STDIN_FILENO);
  if (!is_interactive) return last_status;
  fputs("\n", stderr);
  return 0;
}
