// Sharing the cores. Each runs `scheduler` on a stack of its own, and takes the ready processes in
// turn. A process runs until it sleeps, exits, or has used up its quantum.

#include <ducky.h>

#include "fs/fs.h"
#include "process.h"
#include "syscall.h"

enum {
  QUANTUM = 500000,     // instructions
  STUCK_TICKS = HZ / 2, // far longer than a quantum takes
};

static bool wants_core(const struct process *p) { return p->state == READY && !p->is_stopped; }

static struct process *next_ready(void) {
  static struct process *last = processes;
  struct process *p = last;
  do {
    if (++p == processes + MAX_PROCESSES) p = processes;
    if (wants_core(p)) return last = p;
  } while (p != last);
  return NULL;
}

static void run(struct process *p) {
  p->state = RUNNING;
  p->core = this_core;
  this_core->process = current = p;
  table_use(p->space.root);
  ducky_write_control(CONTROL_KERNEL_STACK, p->frame + 1);
  ducky_write_control(CONTROL_TIMER, QUANTUM);
  switch_context(&this_core->context, p->context);
  this_core->process = current = NULL;
}

// Only the last core to go idle listens to the devices. While another is at work, that one takes
// their interrupts, and this one sleeps until `share_work` calls it.
static void rest(void) {
  disk_sync();
  table_use(kernel_root); // The last process's table may be freed meanwhile.
  this_core->is_idle = true;
  bool is_last = true;
  for (struct core *core = cores; core != cores + core_count; core++) is_last &= core->is_idle;
  kernel_unlock();
  if (is_last) wait_for_interrupt();
  else ducky_idle();
  kernel_lock();
  this_core->is_idle = false;
}

void scheduler(void) {
  for (;;) {
    struct process *p = next_ready();
    if (p) run(p);
    else rest();
  }
}

// Gives up the core. The caller has set its new state, and may come back on another core.
void schedule(void) { switch_context(&current->context, this_core->context); }

void yield(void) {
  current->state = READY;
  schedule();
}

int sys_sched_yield(void) {
  yield();
  return 0;
}

// Waits for `wakeup(channel)`, or returns -EINTR if there is a signal to deal with. The caller
// tests its condition in a loop. No wakeup can slip in between, since the lock is held.
int sleep_on(const void *channel) {
  if (signal_is_waiting()) return -EINTR;
  current->channel = channel;
  current->state = SLEEPING;
  schedule();
  return 0;
}

void wakeup(const void *channel) {
  for EACH_PROCESS(p) {
    if (p->state == SLEEPING && p->channel == channel) p->state = READY;
  }
}

// Wakes an idle core for each process that waits. This is left to the timer and the clock, and not
// done by `wakeup`, because a process that wakes another is usually about to sleep itself. A core
// that misses the call, being just short of its `idle`, gets another at the next tick.
void share_work(void) {
  int waiting = this_core->is_idle ? -1 : 0;
  for EACH_PROCESS(p) waiting += wants_core(p);
  for (struct core *core = cores; core != cores + core_count && waiting > 0; core++) {
    if (core == this_core || !core->is_idle) continue;
    core_interrupt(core);
    waiting--;
  }
}

// `idle` is not privileged, and stops the core's timer. Devices interrupt only the first core that
// will listen, so a program could keep any other for ever. Each tick looks for such cores.
void nudge_cores(void) {
  for (struct core *core = cores; core != cores + core_count; core++) {
    if (core == this_core || core->process == NULL) continue;
    if (core->process->uses_idle || ++core->quiet_ticks >= STUCK_TICKS) core_interrupt(core);
  }
}
