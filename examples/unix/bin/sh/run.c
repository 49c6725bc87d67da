// Running a tree of commands. `run` is the shell's view: it starts processes, and waits for them.
// `become` is a child's: it turns into the command, and never returns.
//
// An interactive shell puts each job in a process group of its own, so that Ctrl-C and `kill 0`
// reach the whole job and nothing else.

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sh.h"

// Makes `to` what `from` was, and closes `from`.
static void move_fd(int from, int to) {
  if (from == to) return;
  dup2(from, to);
  close(from);
}

static int redirect(const struct redirection *each) {
  for (; each; each = each->next) {
    const char *target = expand_one(each->target);
    if (each->flags != DUPLICATE) {
      int fd = open(target, each->flags, 0666);
      if (fd < 0) return complain(target);
      move_fd(fd, each->fd);
    } else if (strcmp(target, "-") == 0) {
      close(each->fd);
    } else if (dup2(isdigit((unsigned char)*target) ? atoi(target) : -1, each->fd) < 0) {
      return complain(target);
    }
  }
  return 0;
}

static bool is_assignment(const struct word *word) {
  size_t length = name_length(word->text);
  return length > 0 && word->text[length] == '=';
}

// Carries out the NAME=VALUE at the start of a command, if `applies`, and returns its other words.
static const struct word *take_assignments(const struct word *word, bool applies) {
  for (; word && is_assignment(word); word = word->next) {
    if (applies) assign(expand_one(word->text));
  }
  return word;
}

static __NORETURN void become(const struct command *command) {
  if (redirect(command->redirections) != 0) _exit(1);
  if (command->kind != SIMPLE) _exit(run(command->kind == SUBSHELL ? command->left : command));

  char **argv = expand(take_assignments(command->words, false));
  take_assignments(command->words, true);
  if (argv[0] == NULL) _exit(0);
  builtin *function = builtin_named(argv[0]);
  if (function) _exit(function(argv));
  execvp(argv[0], argv);
  if (errno != ENOENT) _exit((complain(argv[0]), CANNOT_RUN));
  fprintf(stderr, "sh: %s: not found\n", argv[0]);
  _exit(NOT_FOUND);
}

// Forks. `group` is the job's, or 0 for a new job. Both sides set it, since either may run first.
static pid_t start(pid_t group) {
  pid_t pid = fork();
  if (pid < 0) complain("cannot fork");
  if (pid >= 0 && is_interactive) setpgid(pid, group);
  if (pid == 0) is_interactive = false;
  return pid;
}

// Returns the value for $?.
int wait_for(pid_t pid) {
  int status;
  if (waitpid(pid, &status, WUNTRACED) < 0) return NOT_FOUND;
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  int number = WIFSTOPPED(status) ? WSTOPSIG(status) : WTERMSIG(status);
  bool has_crashed = number == SIGSEGV || number == SIGILL || number == SIGFPE;
  if (number != SIGINT && number != SIGPIPE) {
    fprintf(stderr, "%s%s\n", strsignal(number), has_crashed ? " (see /dev/log)" : "");
  }
  return KILLED + number;
}

// Starts the first stage of a pipeline, with `input` as its stdin unless that is -1, and then the
// rest. If it `waits`, it returns the status of the last.
static int run_stages(const struct command *rest, int input, pid_t group, bool waits) {
  bool is_last = rest->kind != PIPE;
  int fds[2] = {-1, -1};
  pid_t pid = is_last || pipe(fds) == 0 ? start(group) : -complain("cannot make a pipe");
  if (pid == 0) {
    close(fds[0]);
    if (input >= 0) move_fd(input, STDIN_FILENO);
    if (!is_last) move_fd(fds[1], STDOUT_FILENO);
    become(is_last ? rest : rest->left);
  }
  close(input);
  close(fds[1]);
  if (pid < 0) return close(fds[0]), 1;

  if (group == 0 && waits && is_interactive) tcsetpgrp(STDIN_FILENO, pid);
  if (!waits) last_background = pid;
  int status = is_last ? 0 : run_stages(rest->right, fds[0], group ? group : pid, waits);
  int own_status = waits ? wait_for(pid) : 0;
  return is_last ? own_status : status;
}

static int run_job(const struct command *command) {
  int status = run_stages(command, -1, 0, true);
  if (is_interactive) tcsetpgrp(STDIN_FILENO, 0);
  return status;
}

// A built-in command changes the shell itself, so its redirections have to be undone afterwards.
static int run_here(const struct command *command, builtin *function, char **argv) {
  int saved[FIRST_PRIVATE_FD], count = command->redirections ? FIRST_PRIVATE_FD : 0;
  for (int fd = 0; fd < count; fd++) saved[fd] = fcntl(fd, F_DUPFD, FIRST_PRIVATE_FD);
  int status = redirect(command->redirections);
  if (status == 0) take_assignments(command->words, true);
  if (status == 0 && function) status = function(argv);
  for (int fd = 0; fd < count; fd++) {
    if (saved[fd] < 0) close(fd);
    else move_fd(saved[fd], fd);
  }
  return status;
}

static int run_simple(const struct command *command) {
  char **argv = expand(take_assignments(command->words, false));
  builtin *function = argv[0] ? builtin_named(argv[0]) : NULL;
  return function || !argv[0] ? run_here(command, function, argv) : run_job(command);
}

static int evaluate(const struct command *command) {
  switch (command->kind) {
  case SIMPLE: return run_simple(command);
  case AND: return run(command->left) == 0 ? run(command->right) : last_status;
  case OR: return run(command->left) != 0 ? run(command->right) : last_status;
  case SEQUENCE: return run(command->left), run(command->right);
  // A job in the background must not take the shell's input.
  case BACKGROUND: return run_stages(command->left, open("/dev/null", O_RDONLY), 0, false);
  default: return run_job(command);
  }
}

int run(const struct command *command) {
  return command ? last_status = evaluate(command) : last_status;
}
