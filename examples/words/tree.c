#include "tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct node *new_node(const char *word) {
  struct node *node = calloc(1, sizeof *node);
  if (!node || !(node->word = strdup(word))) {
    fputs("out of memory\n", stderr);
    exit(1);
  }
  return node;
}

struct node *insert(struct node *tree, const char *word) {
  if (!tree)
    tree = new_node(word);
  int order = strcmp(word, tree->word);
  if (order < 0)
    tree->left = insert(tree->left, word);
  else if (order > 0)
    tree->right = insert(tree->right, word);
  else
    tree->count++;
  return tree;
}

void show(const struct node *tree) {
  if (!tree)
    return;
  show(tree->left);
  printf("%12s ", tree->word);
  for (int i = 0; i < tree->count; i++)
    putchar('#');
  putchar('\n');
  show(tree->right);
}
