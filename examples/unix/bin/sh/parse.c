// From a line to a tree, by recursive descent. Each function has its rule above it.

#include <ctype.h>
#include <fcntl.h>
#include <string.h>

#include "sh.h"

static const char *at;

static void skip_blanks(void) {
  at += strspn(at, " \t\r");
  if (*at == '#') at += strcspn(at, "\n");
}

static bool accept(const char *symbol) {
  skip_blanks();
  if (strncmp(at, symbol, strlen(symbol)) != 0) return false;
  at += strlen(symbol);
  return true;
}

static __NORETURN void refuse(void) { give_up(*at ? at : "the end of the line", "syntax error"); }

// word = (plain character | \ character | 'text' | "text")+
static char *word(void) {
  skip_blanks();
  const char *start = at;
  char quote = 0;
  for (; *at != 0 && (quote || !strchr(" \t\r\n;&|<>()", *at)); at++) {
    if (*at == '\\' && quote != '\'' && at[1] != 0) at++;
    else if (*at == quote) quote = 0;
    else if (!quote && (*at == '\'' || *at == '"')) quote = *at;
  }
  if (quote) give_up(start, "a quote is not closed");
  return at == start ? NULL : memcpy(allocate(at - start + 1), start, at - start);
}

// redirection = digit? ("<" | ">" | ">>" | "<&" | ">&") word
static bool redirection(struct command *command) {
  skip_blanks();
  bool has_number = isdigit((unsigned char)*at);
  char direction = at[has_number];
  if (direction != '<' && direction != '>') return false;

  struct redirection *new = allocate(sizeof *new), **link = &command->redirections;
  new->fd = has_number ? *at++ - '0' : direction == '>';
  if (accept("<&") || accept(">&")) new->flags = DUPLICATE;
  else if (accept(">>")) new->flags = O_WRONLY | O_CREAT | O_APPEND;
  else new->flags = *at++ == '>' ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY;
  if ((new->target = word()) == NULL) refuse();
  while (*link) link = &(*link)->next;
  *link = new;
  return true;
}

static struct command *node(enum kind kind, struct command *left, struct command *right) {
  struct command *command = allocate(sizeof *command);
  *command = (struct command){.kind = kind, .left = left, .right = right};
  return command;
}

static struct command *list(void);

// command = "(" list ")" redirection* | (word | redirection)+
static struct command *command(void) {
  struct command *result = node(accept("(") ? SUBSHELL : SIMPLE, NULL, NULL);
  if (result->kind == SUBSHELL) {
    if ((result->left = list()) == NULL || !accept(")")) refuse();
    while (redirection(result)) {}
    return result;
  }
  for (struct word **link = &result->words;; link = &(*link)->next) {
    while (redirection(result)) {}
    char *text = word();
    if (text == NULL) break;
    *link = allocate(sizeof **link);
    (*link)->text = text;
  }
  if (!result->words && !result->redirections) refuse();
  return result;
}

// pipeline = command ("|" pipeline)?
static struct command *pipeline(void) {
  struct command *first = command();
  skip_blanks();
  return strncmp(at, "||", 2) != 0 && accept("|") ? node(PIPE, first, pipeline()) : first;
}

// condition = pipeline (("&&" | "||") pipeline)*
static struct command *condition(void) {
  struct command *result = pipeline();
  for (;;) {
    if (accept("&&")) result = node(AND, result, pipeline());
    else if (accept("||")) result = node(OR, result, pipeline());
    else return result;
  }
}

// list = (condition ((";" | "&" | newline) list)?)?
static struct command *list(void) {
  while (accept("\n")) {}
  if (*at == 0 || *at == ')') return NULL;
  struct command *first = condition();
  if (accept("&")) first = node(BACKGROUND, first, NULL);
  else if (!accept(";") && !accept("\n")) return first;
  struct command *rest = list();
  return rest ? node(SEQUENCE, first, rest) : first;
}

// NULL for a line with no command.
struct command *parse(const char *line) {
  at = line;
  struct command *result = list();
  if (*at != 0) refuse();
  return result;
}
