// The Gregorian calendar. There are no time zones: the clock's local time is taken for UTC.

#include <errno.h>
#include <limits.h>

#include "calendar.h"

enum { DAYS_IN_400_YEARS = 146097, THURSDAY = 4 };

static const short days_before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};

static long long floor_divide(long long a, int b) { return (a < 0 ? a - (b - 1) : a) / b; }

static long long leap_years_before(long long year) {
  return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

static int day_of_year(long long year, int month) {
  return days_before_month[month] + (month > 1 && is_leap(year));
}

long long __days_since_1970(long long year, int month, int day) {
  enum { LEAP_YEARS_BEFORE_1970 = 477 };
  long long days = (year - 1970) * 365 + leap_years_before(year) - LEAP_YEARS_BEFORE_1970;
  return days + day_of_year(year, month) + day - 1;
}

struct tm *__break_down(time_t time, struct tm *result) {
  long long days = time / SECONDS_A_DAY;
  int seconds = time % SECONDS_A_DAY;
  if (seconds < 0) seconds += SECONDS_A_DAY, days--;

  // A guess from the mean length of a year, which is never too early.
  long long year = 1971 + floor_divide(days * 400, DAYS_IN_400_YEARS), first_day;
  while ((first_day = __days_since_1970(year, 0, 1)) > days) year--;
  if (year - 1900 < INT_MIN || year - 1900 > INT_MAX) {
    errno = EOVERFLOW;
    return NULL;
  }
  int day = days - first_day, month = 11;
  while (day_of_year(year, month) > day) month--;
  *result = (struct tm){
    .tm_sec = seconds % 60,
    .tm_min = seconds / 60 % 60,
    .tm_hour = seconds / 3600,
    .tm_mday = day - day_of_year(year, month) + 1,
    .tm_mon = month,
    .tm_year = year - 1900,
    .tm_wday = (days % 7 + 7 + THURSDAY) % 7,
    .tm_yday = day,
  };
  return result;
}

time_t mktime(struct tm *tm) {
  long long years = floor_divide(tm->tm_mon, 12);
  time_t days = __days_since_1970(1900 + years + tm->tm_year, tm->tm_mon - years * 12, tm->tm_mday);
  time_t time = ((days * 24 + tm->tm_hour) * 60 + tm->tm_min) * 60 + tm->tm_sec;
  return __break_down(time, tm) ? time : -1;
}

struct tm *gmtime(const time_t *time) {
  static struct tm result;
  return __break_down(*time, &result);
}

struct tm *localtime(const time_t *time) { return gmtime(time); }
struct tm *gmtime_r(const time_t *time, struct tm *result) { return __break_down(*time, result); }
struct tm *localtime_r(const time_t *time, struct tm *tm) { return __break_down(*time, tm); }
time_t timegm(struct tm *tm) { return mktime(tm); }
double difftime(time_t end, time_t start) { return end - start; }
void tzset(void) {}
