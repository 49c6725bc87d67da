// The shell reads a line, parses it into a tree of commands, and runs that. Words stay as they were
// typed until their command is about to run, and are expanded then.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct word {
  char *text;
  struct word *next;
};

struct redirection {
  int fd;
  int flags; // for `open`, or DUPLICATE
  char *target;
  struct redirection *next;
};

enum { DUPLICATE = -1 };
enum { FIRST_PRIVATE_FD = 10 }; // No redirection can name this one, or those above it.
enum { SYNTAX_ERROR = 2, CANNOT_RUN = 126, NOT_FOUND = 127, KILLED = 128 }; // statuses

struct command {
  enum kind { SIMPLE, SUBSHELL, PIPE, AND, OR, SEQUENCE, BACKGROUND } kind;
  struct command *left, *right;
  struct word *words;               // SIMPLE
  struct redirection *redirections; // SIMPLE and SUBSHELL
};

// main.c

extern bool is_interactive;
extern int last_status;       // $?
extern pid_t last_background; // $!
extern pid_t shell_pid;       // $$
extern char **parameters;     // $0, $1 and so on

void *allocate(size_t size);
__NORETURN void give_up(const char *subject, const char *problem);
int complain(const char *subject);

// parse.c

struct command *parse(const char *line);

// expand.c

char **expand(const struct word *words);
char *expand_one(const char *text);
size_t name_length(const char *text);

// run.c

int run(const struct command *command);
int wait_for(pid_t pid);

// builtin.c

typedef int builtin(char **argv);

builtin *builtin_named(const char *name);
bool assign(char *assignment);
