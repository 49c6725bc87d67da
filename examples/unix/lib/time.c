// Clocks and sleeps, on top of `clock_gettime` and `nanosleep`.

#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "lib.h"

enum { MILLION = 1000000 };

WEAK time_t time(time_t *result) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (result) *result = now.tv_sec;
  return now.tv_sec;
}

WEAK int timespec_get(struct timespec *now, int base) {
  return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, now) == 0 ? base : 0;
}

WEAK int gettimeofday(struct timeval *result, void *zone) {
  (void)zone;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (result) *result = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
  return 0;
}

WEAK clock_t clock(void) {
  struct timespec used;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
  return (clock_t)used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / (1000 * MILLION / CLOCKS_PER_SEC);
}

WEAK int usleep(useconds_t span) {
  return nanosleep(&(struct timespec){span / MILLION, span % MILLION * 1000}, NULL);
}

// Returns the seconds that a signal has cut off.
WEAK unsigned sleep(unsigned seconds) {
  struct timespec left;
  if (nanosleep(&(struct timespec){seconds, 0}, &left) == 0) return 0;
  return left.tv_sec + (left.tv_nsec > 0);
}
