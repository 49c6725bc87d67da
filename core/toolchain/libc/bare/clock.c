// Time, from the RTC. Its ports give whole seconds, and anything finer comes from its ticks.

#include <errno.h>
#include <sys/time.h>
#include <unistd.h>

#include "../time/calendar.h"
#include "machine.h"

enum { FIRST_YEAR = 2000, MILLION = 1000000 };

static int port(int offset) { return ducky_port8(__machine.rtc + offset); }

void __read_rtc(struct tm *now) {
  if (__machine.rtc == 0) return;
  do {
    now->tm_sec = port(RTC_MMIO_SECOND);
    now->tm_min = port(RTC_MMIO_MINUTE);
    now->tm_hour = port(RTC_MMIO_HOUR);
    now->tm_mday = port(RTC_MMIO_DAY);
    now->tm_mon = port(RTC_MMIO_MONTH) - 1;
    now->tm_year = port(RTC_MMIO_YEAR) + FIRST_YEAR - 1900;
  } while (port(RTC_MMIO_SECOND) < now->tm_sec); // A new minute began among those reads.
}

static time_t seconds_now(void) {
  struct tm now;
  if (__machine.rtc == 0) return -1;
  __read_rtc(&now);
  time_t days = __days_since_1970(1900 + now.tm_year, now.tm_mon, now.tm_mday);
  return days * SECONDS_A_DAY + (now.tm_hour * 60 + now.tm_min) * 60 + now.tm_sec;
}

time_t time(time_t *result) {
  time_t now = seconds_now();
  if (result) *result = now;
  return now;
}

// The time at the first call of `elapsed`.
static time_t origin;

// Milliseconds since then. Where ticks have been missed, the seconds make up for them.
static uint32_t elapsed(void) {
  time_t now = seconds_now();
  if (origin == 0) {
    origin = now;
    __count_ticks();
    __ticked_milliseconds = 0; // The first tick had been waiting.
  }
  int32_t behind = (uint32_t)(now - origin - 1) * 1000 - __ticked_milliseconds;
  if (behind > 0) __ticked_milliseconds += behind;
  return __ticked_milliseconds;
}

clock_t clock(void) { return __machine.rtc ? (clock_t)elapsed() : -1; }

static int fail(int error) {
  errno = error;
  return -1;
}

static int read_clock(clockid_t which, struct timespec *now) {
  if (which < CLOCK_REALTIME || which > CLOCK_PROCESS_CPUTIME_ID) return fail(EINVAL);
  if (__machine.rtc == 0) return fail(ENODEV);
  uint32_t milliseconds = elapsed();
  now->tv_sec = (which == CLOCK_REALTIME ? origin : 0) + milliseconds / 1000;
  now->tv_nsec = milliseconds % 1000 * MILLION;
  return 0;
}

int clock_gettime(clockid_t which, struct timespec *now) { return read_clock(which, now); }

int timespec_get(struct timespec *now, int base) {
  return base == TIME_UTC && read_clock(CLOCK_REALTIME, now) == 0 ? base : 0;
}

int gettimeofday(struct timeval *result, void *zone) {
  struct timespec now;
  (void)zone;
  if (read_clock(CLOCK_REALTIME, &now) != 0) return -1;
  result->tv_sec = now.tv_sec;
  result->tv_usec = now.tv_nsec / 1000;
  return 0;
}

static uint32_t alarm_time;

static bool is_past_alarm(void) { return (int32_t)(elapsed() - alarm_time) > 0; }

static int pause_for(time_t seconds, long nanoseconds) {
  enum { MAX_STEP = 1 << 30 };
  if (seconds < 0 || nanoseconds < 0 || nanoseconds >= 1000 * MILLION) return fail(EINVAL);
  if (__machine.rtc == 0) return fail(ENODEV);
  if (seconds > INT32_MAX) seconds = INT32_MAX;
  for (time_t left = seconds * 1000 + (nanoseconds + MILLION - 1) / MILLION; left > 0;) {
    uint32_t step = left < MAX_STEP ? left : MAX_STEP;
    alarm_time = elapsed() + step;
    __wait_until(is_past_alarm);
    left -= step;
  }
  return 0;
}

int nanosleep(const struct timespec *span, struct timespec *left) {
  (void)left; // Nothing cuts a sleep short.
  return pause_for(span->tv_sec, span->tv_nsec);
}

int usleep(useconds_t span) { return pause_for(span / MILLION, span % MILLION * 1000); }
unsigned sleep(unsigned seconds) { return pause_for(seconds, 0) == 0 ? 0 : seconds; }
