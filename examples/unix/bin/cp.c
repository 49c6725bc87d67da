// cp FROM TO, or cp FROM... FOLDER: copies files.

#include <fcntl.h>

#include "destination.h"

static void copy(const char *from, const char *to) {
  struct stat source, target;
  if (stat(from, &source) < 0) return complain(from);
  if (S_ISDIR(source.st_mode)) return errno = EISDIR, complain(from);
  if (S_ISREG(source.st_mode) && stat(to, &target) == 0 && target.st_ino == source.st_ino) {
    fprintf(stderr, "%s: %s and %s are the same file\n", program, from, to);
    exit_status = 1;
    return;
  }
  int input = open(from, O_RDONLY), output = input < 0 ? -1 : creat(to, 0666);
  if (output < 0) complain(input < 0 ? from : to);
  else copy_all(input, from, output, to);
  close(input);
  close(output);
}

int main(int argc, char **argv) { return each_pair(argc, argv, copy); }
