// yes [WORD]: prints a line for as long as it can.

#include "utility.h"

int main(int argc, char **argv) {
  begin(argv);
  setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
  while (puts(argc > 1 ? argv[1] : "y") != EOF) {}
  return finish();
}
