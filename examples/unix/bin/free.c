// free: shows how memory is used, in KiB.

#include <stdio.h>
#include <sys/info.h>

int main(void) {
  struct system_info info;
  system_info(&info);
  puts("   total     free promised   cached");
  printf("%8u %8u %8u %8u\n", info.total_pages * 4, info.free_pages * 4, info.promised_pages * 4,
         info.cached_pages * 4);
  return 0;
}
