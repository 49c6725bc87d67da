// Runs a program, whose `main` has been renamed, under a timer. The library's handler saves and
// restores every register, as a switch of tasks does.

#include <arch/system.h>
#include <ducky.h>

#undef main

enum { QUANTUM = 10000 };

int preempted_main(int argc, char **argv);

static void on_timer(struct ducky_frame *interrupted) {
  (void)interrupted;
  ducky_write_control(CONTROL_TIMER, QUANTUM);
}

int main(int argc, char **argv) {
  ducky_set_handler(TIMER_IRQ, on_timer);
  ducky_write_control(CONTROL_TIMER, QUANTUM);
  ducky_enable_interrupts();
  return preempted_main(argc, argv);
}
