// What comes before main, on any system.

#include <stdlib.h>

#include "process.h"

extern void (*__init_array_start[])(void), (*__init_array_end[])(void);
int main(int argc, char **argv, char **envp);

char **__environ;
extern char **environ __attribute__((weak, alias("__environ")));

void __start_main(int argc, char **argv, char **envp) {
  __environ = envp;
  for (void (**each)(void) = __init_array_start; each != __init_array_end; each++) (*each)();
  exit(main(argc, argv, envp));
}
