// The cores, and the lock that lets one of them into the kernel at a time.
//
// A core takes the lock when it traps, and gives it up when it returns to user mode or goes idle.
// The lock stays held across a switch of processes. So programs run in parallel, and the kernel
// can be read as if there were one core.

#include <ducky.h>

#include "process.h"
#include "vectors.h"

enum { SCHEDULER_STACK_SIZE = 4096, PATIENCE = 30000 };

struct core cores[MAX_CORES];
unsigned core_count;
struct core *this_core;
struct process *current;

volatile bool is_halting; // trap.s reads it.
static volatile int is_locked;
static struct core *volatile starving; // It gets the lock next.

void core_entry(void), core_halt(void); // in entry.s

// A CPUID is the CPU's number << 16 | the core's number on it.
static unsigned cpuid_of(unsigned index) {
  return index / hardware.cores_per_cpu << 16 | index % hardware.cores_per_cpu;
}

static unsigned index_of(unsigned cpuid) {
  return (cpuid >> 16) * hardware.cores_per_cpu + (cpuid & 0xFFFF);
}

static bool try_lock(struct core *core) {
  if (is_locked || (starving && starving != core)) return false;
  return __sync_bool_compare_and_swap(&is_locked, 0, 1);
}

// Ducky's cores take long turns on one host thread. If the lock went round in strict order, every
// system call would wait for a turn to end. So whoever finds it free takes it, unless another core
// has been waiting for too long.
void kernel_lock(void) {
  struct core *core = &cores[index_of(ducky_read_control(CONTROL_CPUID))];
  for (unsigned tries = 0; !try_lock(core); tries++) {
    if (tries >= PATIENCE && !starving) __sync_bool_compare_and_swap(&starving, NULL, core);
  }
  if (starving == core) starving = NULL;
  this_core = core;
  this_core->quiet_ticks = 0;
  current = this_core->process;
}

void kernel_unlock(void) { __sync_lock_release(&is_locked); }

// An `ipi` is entered at once, so the vector can be changed for the next core straight away.
static void divert(unsigned index, void (*entry)(void), void *stack_top) {
  set_vector(IPI_VECTOR, entry, stack_top);
  ducky_ipi(cpuid_of(index), IPI_VECTOR);
}

static void halt_in_rom(unsigned first) {
  static uint32_t stack[4];
  for (unsigned i = first; i < hardware.cpus * hardware.cores_per_cpu; i++) {
    divert(i, core_halt, stack + COUNT(stack));
  }
}

// Takes the lock, and brings the other cores out of the boot ROM to wait for it.
void cores_start(void) {
  static uint32_t stacks[MAX_CORES - 1][SCHEDULER_STACK_SIZE / 4];
  kernel_lock();
  core_count = min(hardware.cpus * hardware.cores_per_cpu, MAX_CORES);
  for (unsigned i = 1; i < core_count; i++) {
    cores[i].cpuid = cpuid_of(i);
    divert(i, core_entry, stacks[i - 1] + COUNT(stacks[0]));
  }
  halt_in_rom(core_count);
}

// Wakes the core if it is idle, and makes it trap if it is in user mode.
void core_interrupt(struct core *core) { ducky_ipi(core->cpuid, IPI_VECTOR); }

// The machine stops when all its cores have, and its status is the largest of theirs.
void cores_halt(int status) {
  is_halting = true;
  if (core_count == 0) halt_in_rom(1);
  for (struct core *core = cores; core != cores + core_count; core++) {
    if (core != this_core) core_interrupt(core);
  }
  for (;;) __asm__ volatile("hlt %0" : : "r"(status));
}
