// Counts down, with a handler for the clock's interrupt, and sleeps between ticks.
//
//   ducky vm timer.c

#include <ducky.h>
#include <stdio.h>

enum { TICKS_A_SECOND = 20, TICKS_A_STEP = 10 };

// The handler changes this behind main's back, so it must be volatile.
static volatile unsigned ticks;

static void on_tick(struct ducky_frame *interrupted) {
  (void)interrupted; // A scheduler would swap this for the registers of another task.
  ticks++;
}

int main(void) {
  unsigned rtc = ducky_find_device(DUCKY_RTC);
  if (rtc == 0) {
    fputs("This machine has no clock.\n", stderr);
    return 1;
  }
  ducky_port8(rtc + RTC_MMIO_FREQ) = TICKS_A_SECOND;
  ducky_set_handler(RTC_IRQ, on_tick);
  ducky_enable_interrupts();

  for (unsigned step = 1; step <= 3; step++) {
    printf("%u... ", 4 - step);
    while (ticks < step * TICKS_A_STEP) ducky_idle();
  }
  puts("Quack!");
  return 0;
}
