// A binary search tree that counts words.
#pragma once

struct node {
  char *word;
  int count;
  struct node *left, *right;
};

// Counts one more use of `word`, and returns the tree's root.
struct node *insert(struct node *tree, const char *word);

// Prints the words in order, each with a bar as long as its count.
void show(const struct node *tree);
