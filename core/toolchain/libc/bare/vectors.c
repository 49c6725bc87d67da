// <ducky.h>'s handlers and cores.

#include "machine.h"

enum { HANDLER_STACK = 8 << 10 };

// Only a fault uses this vector, so the library can borrow it for a moment.
#define SPARE_VECTOR EXCEPTION_INVALID_EXCEPTION

static struct vector exchange(volatile struct vector *entry, struct vector vector) {
  struct vector before = {entry->ip, entry->sp};
  set_entry(entry, vector);
  return before;
}

// Only entering a handler shows the flags: they are the second word on its stack.
bool __disable_interrupts(void) {
  uint32_t stack[4];
  volatile struct vector *entry = &vector_table()[SPARE_VECTOR];
  struct vector before = exchange(entry, (struct vector){__skip_handler, stack + 4});
  __asm__ volatile("int %0\n  cli" : : "r"(SPARE_VECTOR) : "memory");
  set_entry(entry, before);
  return stack[2] & FLAG_INTERRUPTS;
}

static void set_vector(int number, struct vector vector) {
  bool is_the_guards = number == EXCEPTION_UNALIGNED_ACCESS ||
    number == EXCEPTION_PRIVILEGED_INST || number == EXCEPTION_REGISTER_ACCESS;
  if (is_the_guards) ducky_drop_guards();
  bool was_privileged = __enter_privileged();
  if (__give_back_interrupts) __give_back_interrupts();
  // No interrupt may find half an entry.
  bool were_enabled = __disable_interrupts();
  set_entry(&vector_table()[number], vector);
  if (were_enabled) ducky_enable_interrupts();
  __leave_privileged(was_privileged);
}

int ducky_set_vector(int number, void (*ip)(void), void *sp) {
  if (number < 0 || number >= EXCEPTION_COUNT) return -1;
  set_vector(number, (struct vector){ip, sp});
  return 0;
}

int ducky_set_handler(int number, ducky_handler *handler) {
  // With a stack for each vector, one handler can be interrupted by another.
  static void *stack_tops[EXCEPTION_COUNT];
  if (handler == NULL) return ducky_set_vector(number, NULL, NULL);
  if (number < 0 || number >= EXCEPTION_COUNT) return -1;
  if (stack_tops[number] == NULL) {
    if (__machine.heap_next + HANDLER_STACK > __machine.heap_end) return -1;
    stack_tops[number] = (void *)__machine.heap_end;
    __machine.heap_end -= HANDLER_STACK;
  }
  set_vector(number, vector_for(number, handler, stack_tops[number]));
  return 0;
}

// What a core that is being started finds just above its frame.
struct start {
  struct ducky_frame frame;
  ducky_handler *handler;
  void (*function)(void *);
  void *argument;
};

static void run_core(struct ducky_frame *frame) {
  struct start *start = (struct start *)frame;
  frame->fp = frame->ip = 0; // A backtrace ends here.
  start->function(start->argument);
  __asm__ volatile("hlt 0");
}

int ducky_start_core(unsigned index, void (*function)(void *), void *argument, void *stack_top) {
  if (index == 0 || index >= ducky_core_count()) return -1;
  struct start *start = (struct start *)align_down((uintptr_t)stack_top, 4) - 1;
  start->function = function;
  start->argument = argument;
  bool was_privileged = __enter_privileged();
  __machine.has_woken_cores = true;
  volatile struct vector *entry = &__machine.boot_vectors[SPARE_VECTOR];
  struct vector before = exchange(entry, vector_for(SPARE_VECTOR, run_core, &start->function));
  ducky_ipi(cpuid_of(index), SPARE_VECTOR);
  set_entry(entry, before);
  __leave_privileged(was_privileged);
  return 0;
}
