// Time. The RTC interrupts HZ times a second, and sleeps and alarms count those ticks. Its ports
// give the date in whole seconds, which sets the time of day, and corrects it if ticks were missed.

#include <ducky.h>
#include <time.h>

#include "fs/fs.h"
#include "process.h"
#include "syscall.h"

enum { BILLION = 1000000000, TICK_NANOSECONDS = BILLION / HZ };

struct tm calendar;

static uint64_t ticks;      // since boot
static uint64_t boot_ticks; // from 1970 to boot

static int port(unsigned offset) { return ducky_port8(hardware.rtc + offset); }

static void read_calendar(void) {
  do {
    calendar.tm_sec = port(RTC_MMIO_SECOND);
    calendar.tm_min = port(RTC_MMIO_MINUTE);
    calendar.tm_hour = port(RTC_MMIO_HOUR);
    calendar.tm_mday = port(RTC_MMIO_DAY);
    calendar.tm_mon = port(RTC_MMIO_MONTH) - 1;
    calendar.tm_year = port(RTC_MMIO_YEAR) + 100;
  } while (port(RTC_MMIO_SECOND) < calendar.tm_sec); // The minute changed meanwhile.
  uint64_t now = timegm(&calendar) * HZ;
  if (boot_ticks + ticks < now) boot_ticks = now - ticks;
}

void clock_init(void) {
  ducky_port8(hardware.rtc + RTC_MMIO_FREQ) = HZ;
  read_calendar();
}

void clock_interrupt(void) {
  if ((uint32_t)++ticks % HZ == 0) {
    read_calendar();
    disk_sync();
  }
  for EACH_PROCESS(p) {
    if (p->state == UNUSED) continue;
    if (p->state == RUNNING) p->ticks++;
    if (p->wake_tick == ticks) wakeup(&p->wake_tick);
    if (p->alarm_tick == ticks) signal_send(p, SIGALRM);
  }
  share_work();
  nudge_cores();
}

static int copy_out_ticks(user_ptr to, uint64_t count) {
  struct timespec span = {count / HZ, count % HZ * TICK_NANOSECONDS};
  return copy_out(to, &span, sizeof span);
}

int sys_clock_gettime(int clock, user_ptr result) {
  switch (clock) {
  case CLOCK_REALTIME: return copy_out_ticks(result, boot_ticks + ticks);
  case CLOCK_MONOTONIC: return copy_out_ticks(result, ticks);
  case CLOCK_PROCESS_CPUTIME_ID: return copy_out_ticks(result, current->ticks);
  default: return -EINVAL;
  }
}

int sys_nanosleep(user_ptr user_span, user_ptr left) {
  struct timespec span;
  int error = copy_in(&span, user_span, sizeof span);
  if (error < 0) return error;
  if (span.tv_sec < 0 || span.tv_nsec < 0 || span.tv_nsec >= BILLION) return -EINVAL;
  if (span.tv_sec > UINT_MAX) span.tv_sec = UINT_MAX;
  uint64_t count = span.tv_sec * HZ + (span.tv_nsec + TICK_NANOSECONDS - 1) / TICK_NANOSECONDS;
  if (count == 0) return 0;

  // The tick that is under way does not count, since part of it has gone.
  current->wake_tick = ticks + 1 + count;
  while (ticks < current->wake_tick) {
    if (sleep_on(&current->wake_tick) == 0) continue;
    if (left) error = copy_out_ticks(left, current->wake_tick - 1 - ticks);
    return error < 0 ? error : -EINTR;
  }
  return 0;
}

// Returns the seconds that were left of the alarm before.
int sys_alarm(unsigned seconds) {
  uint64_t old = current->alarm_tick;
  current->alarm_tick = seconds == 0 ? 0 : ticks + (uint64_t)min(seconds, INT_MAX) * HZ;
  return old > ticks ? (old - ticks + HZ - 1) / HZ : 0;
}
