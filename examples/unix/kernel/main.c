// Booting. Core 0 sets everything up with the kernel lock held, so the others start to schedule
// only when there is a system to run.

#include "fs/fs.h"
#include "process.h"

__NORETURN void kernel_main(void) {
  hardware_find();
  cores_start();
  trap_init();
  page_init();
  table_init();
  table_use(kernel_root);
  clock_init();
  fat_mount();
  log_printf("boot: %u cores, %u KiB of memory free", core_count, free_pages * (PAGE / 1024));
  process_start_init();
  scheduler();
}

__NORETURN void core_main(void) {
  kernel_lock();
  table_use(kernel_root);
  scheduler();
}
