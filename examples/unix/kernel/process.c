// The life of a process: fork, exit and wait.
//
// A process that exits gives up everything but its slot and its status, and is a zombie until its
// parent has waited for it. Its own children go to init. When init exits, the machine halts.

#include <sys/wait.h>

#include "file.h"
#include "fs/fs.h"
#include "process.h"
#include "syscall.h"

struct process processes[MAX_PROCESSES];

struct process *process_find(pid_t pid) {
  for EACH_PROCESS(p) {
    if (p->state != UNUSED && p->pid == pid) return p;
  }
  return NULL;
}

// How `kill` and `waitpid` choose: a pid, 0 for the caller's group, -1 for all, or minus a group.
bool process_matches(const struct process *p, pid_t selector) {
  if (p->state == UNUSED) return false;
  if (selector > 0) return p->pid == selector;
  return selector == -1 || -p->group == (selector == 0 ? -current->group : selector);
}

static pid_t new_pid(void) {
  static pid_t last;
  do last = last % INT_MAX + 1;
  while (process_find(last));
  return last;
}

// Prepares an unused slot. Its kernel stack looks as if the process had been switched away from on
// its way out of a trap, so that is where it starts.
static struct process *allocate(void) {
  for EACH_PROCESS(p) {
    if (p->state != UNUSED) continue;
    *p = (struct process){.pid = new_pid(), .core = this_core};
    p->frame = (struct trap_frame *)kernel_stack_top(p - processes) - 1;
    struct context *context = (struct context *)p->frame - 1;
    *context = (struct context){.fp = &p->frame->fp, .ip = trap_return};
    p->context = context;
    return p;
  }
  return NULL;
}

void process_start_init(void) {
  current = allocate();
  current->group = current->pid;
  current->cwd = inode_root();
  int error = exec("/bin/init", 0, 0);
  if (error < 0) panic("cannot run /bin/init: %s", strerror(-error));
  current->state = READY;
}

// One job cannot fill the table, so that a fork bomb leaves the shell room for `ps`.
static bool is_group_full(void) {
  enum { SPARE_SLOTS = 8 };
  int members = 0;
  for EACH_PROCESS(p) members += p->state != UNUSED && p->group == current->group;
  return members >= MAX_PROCESSES - SPARE_SLOTS;
}

int sys_fork(void) {
  struct process *child = is_group_full() ? NULL : allocate();
  if (child == NULL) return -EAGAIN;
  if (space_copy(&child->space, &current->space) < 0) return -ENOMEM;
  child->parent = current;
  child->group = current->group;
  strcpy(child->name, current->name);
  child->cwd = inode_hold(current->cwd);
  descriptors_inherit(child);
  child->signals = current->signals;
  child->signals.pending = 0;
  *child->frame = *current->frame;
  child->frame->r[0] = 0;
  child->state = READY;
  return child->pid;
}

// A parent that ignores SIGCHLD has said that it will not wait.
static void report_death(struct process *p) {
  if (p->parent->signals.actions[SIGCHLD].sa_handler == SIG_IGN) p->state = UNUSED;
  signal_send(p->parent, SIGCHLD);
  wakeup(p->parent);
}

void process_exit(int status) {
  descriptors_close_all();
  inode_release(current->cwd);
  if (current == INIT) {
    disk_sync();
    if (!WIFEXITED(status)) panic("init was killed by signal %d", WTERMSIG(status));
    cores_halt(WEXITSTATUS(status));
  }
  table_use(kernel_root);
  space_destroy(&current->space);

  for EACH_PROCESS(p) {
    if (p->state == UNUSED || p->parent != current) continue;
    p->parent = INIT;
    if (p->state == ZOMBIE) report_death(p);
  }
  // We are still on this slot's stack, but the lock keeps it ours until the scheduler has left it.
  current->status = status;
  current->state = ZOMBIE;
  report_death(current);
  schedule();
  panic("a zombie was scheduled");
}

int sys_exit(int code) { process_exit((code & 0xFF) << 8); }

static int collect(struct process *child, user_ptr status) {
  int error = status ? copy_out(status, &child->status, sizeof child->status) : 0;
  if (error < 0) return error;
  child->status = 0;
  if (child->state == ZOMBIE) child->state = UNUSED;
  return child->pid;
}

int sys_waitpid(pid_t selector, user_ptr status, int options) {
  if (options & ~(WNOHANG | WUNTRACED)) return -EINVAL;
  for (;;) {
    bool has_child = false;
    for EACH_PROCESS(p) {
      if (p->parent != current || !process_matches(p, selector)) continue;
      has_child = true;
      bool has_stopped = options & WUNTRACED && WIFSTOPPED(p->status);
      if (p->state == ZOMBIE || has_stopped) return collect(p, status);
    }
    if (!has_child) return -ECHILD;
    if (options & WNOHANG) return 0;
    if (sleep_on(current) < 0) return -EINTR;
  }
}

int sys_getpid(void) { return current->pid; }
int sys_getppid(void) { return current->parent ? current->parent->pid : 0; }

int sys_getpgid(pid_t pid) {
  struct process *p = pid == 0 ? current : process_find(pid);
  return p ? p->group : -ESRCH;
}

int sys_setpgid(pid_t pid, pid_t group) {
  struct process *p = pid == 0 ? current : process_find(pid);
  if (group < 0) return -EINVAL;
  if (p == NULL || (p != current && p->parent != current)) return -ESRCH;
  p->group = group == 0 ? p->pid : group;
  return 0;
}
