// mkdir [-p] FOLDER...: makes folders, and with -p those above them too.

#include <sys/stat.h>

#include "utility.h"

static int make_with_parents(char *path) {
  for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
    *slash = 0;
    mkdir(path, 0777);
    *slash = '/';
  }
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? 0 : mkdir(path, 0777);
}

int main(int argc, char **argv) {
  begin(argv);
  int with_parents = argc > 1 && strcmp(argv[1], "-p") == 0;
  if (argc < 2 + with_parents) usage("[-p] FOLDER...");
  for (int i = 1 + with_parents; i < argc; i++) {
    if ((with_parents ? make_with_parents(argv[i]) : mkdir(argv[i], 0777)) < 0) complain(argv[i]);
  }
  return finish();
}
