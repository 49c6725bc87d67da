// Processes, and the cores that run them.
//
//            fork           scheduler            exit            waitpid
//   UNUSED -------> READY <-----------> RUNNING ------> ZOMBIE ---------> UNUSED
//                     ^      yield         |
//              wakeup |                    | sleep_on
//                     +----- SLEEPING <----+
#pragma once
#include <signal.h>

#include "memory.h"

// The registers of the code that a trap interrupted. The core pushes the last four, and trap.s the
// rest. A process's frame is at the top of its kernel stack.
struct trap_frame {
  uint32_t r[30];
  uint32_t vector;
  uint32_t fp, ip, flags, sp;
};

struct signals {
  sigset_t pending, blocked;
  struct sigaction actions[NSIG];
  user_ptr trampoline; // where a handler returns to
};

struct descriptor {
  struct file *file; // NULL if it is closed
  bool closes_on_exec;
};

struct process {
  enum { UNUSED, READY, RUNNING, SLEEPING, ZOMBIE } state;
  pid_t pid, group;
  struct process *parent;
  char name[16];
  int status; // for waitpid: how it ended, or a stop that is still to be reported

  struct trap_frame *frame;
  void *context;       // its kernel stack pointer, while it is not running
  const void *channel; // what it sleeps on
  struct core *core;   // where it runs, or ran last
  bool is_stopped;     // by SIGSTOP: no core takes it, whatever its state
  bool uses_idle;      // see `nudge_cores`

  unsigned ticks;                 // spent running
  uint64_t wake_tick, alarm_tick; // when its sleep ends, and when SIGALRM is due

  struct space space;
  struct inode *cwd;
  struct descriptor descriptors[OPEN_MAX];
  struct signals signals;
};

struct core {
  unsigned cpuid;
  struct process *process; // NULL in the scheduler
  void *context;           // the scheduler's stack pointer, while a process runs
  bool is_idle;
  unsigned quiet_ticks; // since it last entered the kernel
};

#define EACH_PROCESS(p) (struct process *p = processes; p != processes + MAX_PROCESSES; p++)

// core.c

extern struct core cores[MAX_CORES];
extern unsigned core_count;

// The core that holds the kernel lock, and its process.
extern struct core *this_core;
extern struct process *current;

void kernel_lock(void);
void kernel_unlock(void);
void cores_start(void);
void core_interrupt(struct core *core);
__NORETURN void cores_halt(int status);

// scheduler.c

__NORETURN void scheduler(void);
void schedule(void);
void yield(void);
int sleep_on(const void *channel);
void wakeup(const void *channel);
void share_work(void);
void nudge_cores(void);

// process.c

extern struct process processes[MAX_PROCESSES];
#define INIT (&processes[0])

void process_start_init(void);
struct process *process_find(pid_t pid);
bool process_matches(const struct process *p, pid_t selector);
__NORETURN void process_exit(int status);

// exec.c

int exec(const char *path, user_ptr argv, user_ptr envp);

// signal.c

void signal_send(struct process *p, int number);
bool signal_force(int number);
bool signal_is_waiting(void);
bool signal_restarts_call(void);
void signal_deliver(void);
void signal_reset_handlers(void);

// trap.c, trap.s and switch.s

void trap_init(void);
void set_vector(unsigned vector, void (*handler)(void), void *stack);
void trap_return(void);
void wait_for_interrupt(void);
void switch_context(void **save, void *load);

// What `switch_context` leaves on a stack.
struct context {
  uint32_t r8_to_r29[22];
  void *fp;
  void (*ip)(void);
};

// syscall.c

void system_call(struct trap_frame *frame);
