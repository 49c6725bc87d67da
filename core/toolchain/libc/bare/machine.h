// What the files of bare/ share. Start-up lays memory out like this:
//
//   0        the vector table, the HDT and unused pages, up to the devices at 0x8000
//   _start   the program, up to _end
//            the heap, which grows up
//            the stacks of the program's handlers
//            a zone that nothing may touch
//            the stack, which grows down
//            main's arguments and the environment
//            the guards' page table, up to the end of memory
#pragma once
#include <ducky.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

enum { HARDWARE_VECTORS = 16 };

struct vector {
  void (*ip)(void);
  void *sp;
};

struct machine {
  const hdt_header_t *hdt;
  size_t memory_size;
  unsigned cpus, cores;         // `cores` on each CPU
  uintptr_t keyboard, tty, rtc; // 0 for one that is missing
  bool has_control;             // the control coprocessor
  bool has_woken_cores;
  volatile struct vector *boot_vectors;
  uintptr_t heap_next, heap_end, stack_bottom;
  uint8_t *page_table; // NULL if there is no room for guards
};

extern struct machine __machine;
extern char _start[], _end[];

static inline uintptr_t align_down(uintptr_t x, size_t unit) { return x & -unit; }
static inline uintptr_t align_up(uintptr_t x, size_t unit) { return (x + unit - 1) & -unit; }

static inline unsigned cpuid_of(unsigned index) {
  return index / __machine.cores << 16 | index % __machine.cores;
}

// The next two need privilege.

static inline unsigned this_cpuid(void) {
  return __machine.has_control ? ducky_read_control(CONTROL_CPUID) : 0;
}

static inline volatile struct vector *vector_table(void) {
  if (!__machine.has_control) return __machine.boot_vectors;
  return (volatile struct vector *)ducky_read_control(CONTROL_EVT);
}

// hdt.c

void __read_hdt(void);

// The MMIO address in an entry, or 0 if it is not a device's that has one.
static inline uintptr_t device_address(const hdt_entry_header_t *entry) {
  bool has_one = entry->h_type == HDT_ENTRY_DEVICE && entry->h_length > sizeof(hdt_entry_device_t);
  return has_one ? *(const uint32_t *)((const hdt_entry_device_t *)entry + 1) : 0;
}

// boot.c

__NORETURN void __halt_machine(int status);

// guards.c

extern bool __has_guards;

// Set while the library has interrupts on for itself. It is called when the program first shows an
// interest in them.
extern void (*__give_back_interrupts)(void);

void __raise_guards(void);

// Under the guards the program runs in user mode. Between these two it is privileged.
bool __enter_privileged(void);
void __leave_privileged(bool was_privileged);

// trampoline.s

void __trampoline(void), __skip_handler(void);

// Has the trampoline call `handler` on the stack that ends at `top`, whose last two words it takes.
static inline struct vector vector_for(unsigned number, ducky_handler *handler, void *top) {
  uintptr_t *sp = (uintptr_t *)top - 2;
  sp[0] = number, sp[1] = (uintptr_t)handler;
  return (struct vector){__trampoline, sp};
}

static inline void set_entry(volatile struct vector *entry, struct vector vector) {
  entry->ip = vector.ip, entry->sp = vector.sp;
}

// vectors.c

// Turns interrupts off, and returns whether they were on. It needs privilege.
bool __disable_interrupts(void);

// wait.c

// Time that has been counted in ticks of the RTC.
extern volatile uint32_t __ticked_milliseconds;

// Goes on counting ticks in the background, if the program has no use for interrupts.
void __count_ticks(void);

// Returns once `is_ready` does, and lets the core sleep meanwhile if it can.
void __wait_until(bool (*is_ready)(void));

// clock.c

// Sets the date and the time of day, if the machine has an RTC.
void __read_rtc(struct tm *now);

// console.c

ssize_t __read_console(char *into, size_t size);
bool __is_terminal(void);

// descriptors.c

enum { FIRST_FILE = 3 };

// Set by `open`, so that a program that opens nothing does not bring in FAT.
extern const struct file_calls {
  ssize_t (*read)(int, void *, size_t);
  ssize_t (*write)(int, const void *, size_t);
  off_t (*lseek)(int, off_t, int);
  int (*close)(int);
} *__file_calls;
