// What programs may ask about the system. <sys/info.h> describes the answers.

#include <sys/info.h>

#include "process.h"
#include "syscall.h"

int sys_system_info(user_ptr result) {
  struct system_info info = {core_count, total_pages, free_pages, promised_pages, image_pages()};
  return copy_out(result, &info, sizeof info);
}

int sys_process_info(pid_t after, user_ptr result) {
  static const char letters[] = {[READY] = 'W', [RUNNING] = 'R', [SLEEPING] = 'S', [ZOMBIE] = 'Z'};
  struct process *next = NULL;
  for EACH_PROCESS(p) {
    if (p->state != UNUSED && p->pid > after && (next == NULL || p->pid < next->pid)) next = p;
  }
  if (next == NULL) return -ESRCH;

  struct process_info info;
  memset(&info, 0, sizeof info); // Its padding would show what was on the kernel's stack.
  info.pid = next->pid;
  info.parent = next->parent ? next->parent->pid : 0;
  info.state = next->is_stopped ? 'T' : letters[next->state];
  info.core = next->core - cores;
  info.pages = next->space.pages;
  info.milliseconds = next->ticks * (1000 / HZ);
  strcpy(info.name, next->name);
  return copy_out(result, &info, sizeof info);
}
