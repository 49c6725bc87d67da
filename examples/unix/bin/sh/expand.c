// From words to arguments: variables are replaced, quotes removed, and a word with * or ? in its
// last part becomes the names that match. A variable's value is never split into several words.

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sh.h"

enum { MAX_WORD = 16384, MAX_ARGUMENTS = 4096 };

// The word that is being expanded.
static struct {
  char text[MAX_WORD];
  bool is_wild[MAX_WORD]; // for each * and ? outside quotes
  size_t length;
  bool has_quotes, has_wild;
} word;

static char *arguments[MAX_ARGUMENTS];
static size_t count;

static void put(char character, bool is_wild) {
  if (word.length == MAX_WORD - 1) give_up("a word", "it is too long");
  word.is_wild[word.length] = is_wild;
  word.text[word.length++] = character;
  word.has_wild |= is_wild;
}

// Of the variable's name that the text starts with.
size_t name_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || text[length] == '_') length++;
  return isdigit((unsigned char)*text) ? 0 : length;
}

static const char *value_of(const char *name) {
  static char digits[12];
  int given = 0;
  while (parameters[given]) given++;
  if (isdigit((unsigned char)*name)) return *name - '0' < given ? parameters[*name - '0'] : NULL;
  if (name_length(name) > 0) return getenv(name);
  int number = *name == '?' ? last_status : *name == '!' ? last_background : shell_pid;
  sprintf(digits, "%d", *name == '#' ? given - 1 : number);
  return digits;
}

// Takes what follows a $, and returns its end.
static const char *put_variable(const char *text) {
  bool has_braces = *text == '{';
  const char *start = text + has_braces;
  size_t length = *start && strchr("?!$#0123456789", *start) ? 1 : name_length(start);
  if (has_braces && (length == 0 || start[length] != '}')) give_up(text - 1, "bad substitution");
  if (length == 0) return put('$', false), text;
  const char *value = value_of(memcpy(allocate(length + 1), start, length));
  while (value && *value) put(*value++, false);
  return start + length + has_braces;
}

static char *keep(const char *folder, size_t size, const char *name) {
  char *text = allocate(size + strlen(name) + 1);
  return strcat(memcpy(text, folder, size), name);
}

char *expand_one(const char *text) {
  word.length = word.has_quotes = word.has_wild = 0;
  for (char quote = 0, next; (next = *text++) != 0;) {
    if (next == quote) quote = 0;
    else if (quote == '\'') put(next, false);
    else if (!quote && (next == '\'' || next == '"')) quote = next, word.has_quotes = true;
    else if (next == '\\' && *text && (!quote || strchr("\"\\$", *text))) put(*text++, false);
    else if (next == '$') text = put_variable(text);
    else put(next, !quote && (next == '*' || next == '?'));
  }
  word.text[word.length] = 0;
  return keep("", 0, word.text);
}

static void add(char *argument) {
  if (count == MAX_ARGUMENTS) give_up("the command", "it has too many arguments");
  arguments[count++] = argument;
}

// Whether the name matches the word from a place on.
static bool matches(const char *name, size_t at) {
  if (at == word.length) return *name == 0;
  if (word.is_wild[at] && word.text[at] == '*') {
    return matches(name, at + 1) || (*name != 0 && matches(name + 1, at));
  }
  return *name != 0 && (word.is_wild[at] || *name == word.text[at]) && matches(name + 1, at + 1);
}

static int by_name(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

// Returns whether there were any.
static bool add_matches(void) {
  const char *slash = strrchr(word.text, '/');
  size_t start = slash ? slash + 1 - word.text : 0, first = count;
  DIR *folder = opendir(keep(word.text, start, "."));
  for (struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *name = entry->d_name;
    bool is_hidden = *name == '.' && (word.text[start] != '.' || name[strspn(name, ".")] == 0);
    if (!is_hidden && matches(name, start)) add(keep(word.text, start, name));
  }
  if (folder) closedir(folder);
  qsort(arguments + first, count - first, sizeof *arguments, by_name);
  return count > first;
}

// The list ends with NULL, and is good until the next call.
char **expand(const struct word *words) {
  for (count = 0; words; words = words->next) {
    char *text = expand_one(words->text);
    if (word.has_wild && add_matches()) continue;
    if (*text != 0 || word.has_quotes) add(text);
  }
  add(NULL);
  return arguments;
}
