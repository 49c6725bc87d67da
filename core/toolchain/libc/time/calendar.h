#pragma once
#include <time.h>

enum { SECONDS_A_DAY = 24 * 60 * 60 };

static inline int is_leap(long long year) {
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

// The month is from 0 to 11, and the day counts from 1.
long long __days_since_1970(long long year, int month, int day);

// gmtime_r, under a name that no program takes for itself.
struct tm *__break_down(time_t time, struct tm *result);
