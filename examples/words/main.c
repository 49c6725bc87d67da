// Counts the words that you type.
//
//   ducky cc -g main.c tree.c -o words
//   ducky vm words

#include <stdio.h>
#include <string.h>

#include "tree.h"

#define SEPARATORS " \t\n.,;:!?"

static int total;

int main(void) {
  struct node *tree = NULL;
  char line[80];

  puts("Type some words. Ctrl-D ends.");
  while (fgets(line, sizeof line, stdin)) {
    char *word = strtok(line, SEPARATORS);
    for (; word; word = strtok(NULL, SEPARATORS)) {
      tree = insert(tree, word);
      total++;
    }
    show(tree);
  }
  printf("%d words in all\n", total);
  return 0;
}
