// mv FROM TO, or mv FROM... FOLDER: renames files and folders.

#include "destination.h"

static void move(const char *from, const char *to) {
  if (rename(from, to) < 0) complain(from);
}

int main(int argc, char **argv) { return each_pair(argc, argv, move); }
