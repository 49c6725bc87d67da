// Booting. Core 0 sets everything up. It holds the kernel lock from the moment that it starts the
// other cores, so they begin to schedule only when there is a process to run.

#include "fs/fs.h"
#include "process.h"

__NORETURN void kernel_main(void) {
  hardware_find();
  page_init();
  table_init();
  clock_init();
  fat_mount();
  cores_start();
  trap_init();
  table_use(kernel_root);
  log_printf("boot: %u cores, %u KiB of memory free", core_count, free_pages * (PAGE / 1024));
  process_start_init();
  scheduler();
}

__NORETURN void core_main(void) {
  kernel_lock();
  table_use(kernel_root);
  scheduler();
}
