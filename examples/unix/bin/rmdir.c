// rmdir FOLDER...: removes empty folders.

#include "utility.h"

int main(int argc, char **argv) {
  begin(argv);
  if (argc < 2) usage("FOLDER...");
  for (int i = 1; i < argc; i++) {
    if (rmdir(argv[i]) < 0) complain(argv[i]);
  }
  return finish();
}
