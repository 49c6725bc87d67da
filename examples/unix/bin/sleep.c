// sleep SECONDS: waits. The number may have a fraction.

#include <limits.h>
#include <time.h>

#include "utility.h"

int main(int argc, char **argv) {
  begin(argv);
  char *end = NULL;
  double seconds = argc == 2 ? strtod(argv[1], &end) : -1;
  if (!(seconds >= 0 && seconds <= INT_MAX) || end == argv[1] || *end != 0) usage("SECONDS");
  long whole = seconds;
  return nanosleep(&(struct timespec){whole, (seconds - whole) * 1e9}, NULL) < 0;
}
