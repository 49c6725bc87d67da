// kill [-SIGNAL] PID...: sends a signal, by default TERM.

#include "kill.h"

int main(int argc, char **argv) {
  (void)argc;
  return kill_command(argv);
}
