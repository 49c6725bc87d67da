// Times as text.

#include <stdio.h>

#include "calendar.h"

static const char *day_name(const struct tm *tm) {
  static const char names[][10] = {
    "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
  };
  return (unsigned)tm->tm_wday < 7 ? names[tm->tm_wday] : "?";
}

static const char *month_name(const struct tm *tm) {
  static const char names[][10] = {
    "January", "February", "March",     "April",   "May",      "June",
    "July",    "August",   "September", "October", "November", "December",
  };
  return (unsigned)tm->tm_mon < 12 ? names[tm->tm_mon] : "?";
}

// ISO 8601's weeks start on Monday, and each belongs to the year that its Thursday is in.
static int iso_week(const struct tm *tm, long long *year) {
  int thursday = tm->tm_yday - (tm->tm_wday + 6) % 7 + 3;
  if (thursday < 0) thursday += 365 + is_leap(--*year);
  else if (thursday >= 365 + is_leap(*year)) thursday = 0, ++*year;
  return thursday / 7 + 1;
}

// The conversions that stand for several others.
static const char *expansion_of(char letter) {
  switch (letter) {
    case 'c': return "%a %b %e %T %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'r': return "%I:%M:%S %p";
    case 'R': return "%H:%M";
    case 'T': case 'X': return "%H:%M:%S";
    case 'n': return "\n";
    case 't': return "\t";
    case 'z': return "+0000";
    case 'Z': return "UTC";
    default: return NULL;
  }
}

// Works as snprintf does.
static int convert(char *to, size_t size, char letter, const struct tm *tm) {
  long long year = 1900LL + tm->tm_year, number;
  int digits = 2;
  if (letter == 'g' || letter == 'G') iso_week(tm, &year);
  switch (letter) {
    case 'a': return snprintf(to, size, "%.3s", day_name(tm));
    case 'A': return snprintf(to, size, "%s", day_name(tm));
    case 'b': case 'h': return snprintf(to, size, "%.3s", month_name(tm));
    case 'B': return snprintf(to, size, "%s", month_name(tm));
    case 'e': return snprintf(to, size, "%2d", tm->tm_mday);
    case 'p': return snprintf(to, size, tm->tm_hour < 12 ? "AM" : "PM");
    case '%': return snprintf(to, size, "%%");
    case 'C': number = year / 100; break;
    case 'd': number = tm->tm_mday; break;
    case 'H': number = tm->tm_hour; break;
    case 'I': number = (tm->tm_hour + 11) % 12 + 1; break;
    case 'j': number = tm->tm_yday + 1, digits = 3; break;
    case 'm': number = tm->tm_mon + 1; break;
    case 'M': number = tm->tm_min; break;
    case 'S': number = tm->tm_sec; break;
    case 'u': number = tm->tm_wday ? tm->tm_wday : 7, digits = 1; break;
    case 'U': number = (tm->tm_yday + 7 - tm->tm_wday) / 7; break;
    case 'V': number = iso_week(tm, &year); break;
    case 'w': number = tm->tm_wday, digits = 1; break;
    case 'W': number = (tm->tm_yday + 7 - (tm->tm_wday + 6) % 7) / 7; break;
    case 'y': case 'g': number = (year % 100 + 100) % 100; break;
    case 'Y': case 'G': number = year, digits = 1; break;
    default: return snprintf(to, size, "%%%c", letter);
  }
  return snprintf(to, size, "%.*lld", digits, number);
}

size_t strftime(char *to, size_t size, const char *format, const struct tm *tm) {
  size_t length = 0;
  for (; *format != 0 && length < size; format++) {
    if (*format != '%' || format[1] == 0) {
      to[length++] = *format;
      continue;
    }
    format++;
    if ((*format == 'E' || *format == 'O') && format[1] != 0) format++; // for other locales
    const char *expansion = expansion_of(*format);
    size_t added = expansion ? strftime(to + length, size - length, expansion, tm)
                             : (size_t)convert(to + length, size - length, *format, tm);
    if (added == 0) return 0;
    length += added;
  }
  if (length >= size) return 0;
  to[length] = 0;
  return length;
}

char *asctime(const struct tm *tm) {
  static char text[80];
  strftime(text, sizeof text, "%c\n", tm);
  return text;
}

char *ctime(const time_t *time) {
  struct tm *tm = localtime(time);
  return tm ? asctime(tm) : NULL;
}
