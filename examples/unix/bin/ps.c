// ps: lists the processes. <sys/info.h> explains the states.

#include <stdio.h>
#include <sys/info.h>

int main(void) {
  puts("  PID  PPID STATE CORE    KiB       ms NAME");
  for (struct process_info p = {0}; process_info(p.pid, &p) == 0;) {
    printf("%5d %5d %5c %4d %6u %8u %s\n", p.pid, p.parent, p.state, p.core, p.pages * 4,
           p.milliseconds, p.name);
  }
  return 0;
}
