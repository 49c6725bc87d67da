// gmtime, mktime and strftime. The host runs this in UTC.
#include <time.h>

#include "../cases.h"

static void show_time(const struct tm *tm) {
  char text[300];
  size_t length = strftime(text, below(8) ? sizeof text : below(sizeof text),
    "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %m %M %p %r %R %S %t %T %u %U %V %w %W %x %X "
    "%y %Y %z %% %Ey %Od", tm);
  printf("%.*s|%s", (int)length, text, asctime(tm));
}

int main(void) {
  for (int i = 0; i < CASES; i++) {
    time_t time = (time_t)(next64() % 200000000000) - 20000000000;
    show_time(gmtime(&time));
    struct tm tm = {0};
    tm.tm_year = below(300), tm.tm_mon = below(2) ? 0 : below(100) - 50;
    tm.tm_mday = below(16) - 8, tm.tm_hour = below(100) - 50;
    tm.tm_min = below(200) - 100, tm.tm_sec = below(200) - 100;
    printf("%lld ", (long long)mktime(&tm));
    show_time(&tm);
  }
}
