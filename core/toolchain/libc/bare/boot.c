// From start.s to main, and back: laying out memory, main's arguments, the heap, and halting.

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "machine.h"

enum {
  MAX_STACK = 8 << 20,
  MAX_ZONE = 64 << 10,
  LEAST_FOR_GUARDS = 16 << 10,
  MAX_VARIABLE = HDT_ARGUMENT_NAME_LEN + HDT_ARGUMENT_VALUE_LEN + 2,
};

// start.s takes these from the top of the stack.
struct main_arguments {
  int argc;
  char **argv, **envp;
};

uintptr_t __probe_control(void);
void __halt_handler(void);

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static void find_vector_table(void) {
  uint32_t stack[8];
  volatile struct vector *entry = &__machine.boot_vectors[EXCEPTION_REGISTER_ACCESS];
  struct vector before = {entry->ip, entry->sp};
  set_entry(entry, (struct vector){__skip_handler, stack + 8});
  uintptr_t address = __probe_control();
  set_entry(entry, before);
  __machine.has_control = address != (uintptr_t)-1;
  if (__machine.has_control) __machine.boot_vectors = (volatile struct vector *)address;
}

static char *append(char *to, const void *text, size_t length) {
  for (size_t i = 0; i < length; i++) *to++ = ((const char *)text)[i];
  return to;
}

static char *append_number(char *to, uint32_t number) {
  if (number >= 10) to = append_number(to, number / 10);
  *to = '0' + number % 10;
  return to + 1;
}

// Writes "name=value". An integer has the length 0.
static void write_variable(char *to, const hdt_entry_argument_t *argument) {
  to = append(to, argument->e_name, least(argument->e_name_length, HDT_ARGUMENT_NAME_LEN));
  *to++ = '=';
  if (argument->e_value_length != 0) {
    to = append(to, argument->e_value, least(argument->e_value_length, HDT_ARGUMENT_VALUE_LEN));
  } else {
    uint32_t number;
    append((char *)&number, argument->e_value, sizeof number);
    if (number >> 31) *to++ = '-', number = -number;
    to = append_number(to, number);
  }
  *to = 0;
}

// The value of the variable "arg" + index, or NULL.
static char *numbered_argument(char **envp, int index) {
  char name[16], *end = append(append_number(append(name, "arg", 3), index), "=", 1);
  for (; *envp; envp++) {
    int same = 0;
    while (name + same != end && name[same] == (*envp)[same]) same++;
    if (name + same == end) return *envp + same;
  }
  return NULL;
}

// The HDT's arguments are the environment, and those named arg0, arg1 and so on are also argv.
static struct main_arguments *push_arguments(uintptr_t top) {
  size_t count = 0;
  const hdt_entry_header_t *entry = NULL;
  while ((entry = ducky_hdt_next(entry))) count += entry->h_type == HDT_ENTRY_ARGUMENT;
  char *text = (char *)top - count * MAX_VARIABLE;
  char **envp = (char **)text - (count + 1), **argv = envp - (count + 2), **variable = envp;
  while ((entry = ducky_hdt_next(entry))) {
    if (entry->h_type != HDT_ENTRY_ARGUMENT) continue;
    write_variable(*variable++ = text, (const hdt_entry_argument_t *)entry);
    text += MAX_VARIABLE;
  }
  *variable = NULL;

  struct main_arguments *arguments = (struct main_arguments *)argv - 1;
  int argc = 1;
  if (!(argv[0] = numbered_argument(envp, 0))) argv[0] = "main";
  while ((argv[argc] = numbered_argument(envp, argc))) argc++;
  arguments->argc = argc, arguments->argv = argv, arguments->envp = envp;
  return arguments;
}

// Returns the stack pointer for main.
struct main_arguments *__boot(void) {
  struct machine *machine = &__machine;
  __read_hdt();
  find_vector_table();

  uintptr_t bottom = align_up((uintptr_t)_end, 8), top = machine->memory_size;
  size_t table_size = align_up(top / PAGE_SIZE, PAGE_SIZE), zone = 0;
  if (machine->has_control && top >= bottom + table_size + LEAST_FOR_GUARDS) {
    top -= table_size;
    machine->page_table = (uint8_t *)top;
    zone = align_down(least((top - bottom) / 4, MAX_ZONE), PAGE_SIZE);
  }
  size_t stack = least(least(machine->memory_size / 8, (top - bottom) / 2), MAX_STACK);
  machine->stack_bottom = align_up(top - stack, PAGE_SIZE);
  machine->heap_next = bottom;
  machine->heap_end = machine->stack_bottom - zone;
  return push_arguments(top);
}

void *sbrk(__PTRDIFF_TYPE__ change) {
  uintptr_t old = __machine.heap_next, next = old + change;
  if (next < (uintptr_t)_end || next > __machine.heap_end) {
    errno = ENOMEM;
    return (void *)-1;
  }
  __machine.heap_next = next;
  return (void *)old;
}

// The machine ends when all its cores have halted, so each of the others is sent to do that.
static void halt_other_cores(void) {
  enum { VECTOR = EXCEPTION_COUNT - 1 };
  uint32_t stack[4];
  struct vector halt = {__halt_handler, stack + 4};
  set_entry(&__machine.boot_vectors[VECTOR], halt);
  set_entry(&vector_table()[VECTOR], halt);
  for (unsigned index = 0; index < __machine.cpus * __machine.cores; index++) {
    if (cpuid_of(index) != this_cpuid()) ducky_ipi(cpuid_of(index), VECTOR);
  }
}

void __halt_machine(int status) {
  __enter_privileged();
  ducky_disable_interrupts();
  if (__machine.cpus * __machine.cores > 1) halt_other_cores();
  for (;;) __asm__ volatile("hlt %0" : : "r"(status));
}

void _exit(int status) {
  // A file that was removed while open keeps its clusters until it is closed.
  for (int each = FIRST_FILE; __file_calls && each < FOPEN_MAX; each++) __file_calls->close(each);
  __halt_machine(status);
}

pid_t getpid(void) { return 1; }
