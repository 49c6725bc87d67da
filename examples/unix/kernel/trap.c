// Every way into the kernel: system calls, faults and interrupts. They come from user mode, but for
// the interrupts that end an idle core's wait. A fault in the kernel is a bug, and a panic.

#include <ducky.h>
#include <sys/syscall.h>

#include "process.h"
#include "vectors.h"

enum { STUB_SIZE = 12 };
enum { OPCODE_MASK = 0x3F, OPCODE_INT = 13, OPCODE_IDLE = 21 };

extern char trap_stubs[], idle_instruction[]; // in trap.s
void ipi_entry(void);

// With no stack, a vector is entered on the process's kernel stack. The table is in the page that
// translation hides, so this is for boot only.
void set_vector(unsigned vector, void (*handler)(void), void *stack) {
  volatile evt_entry_t *entry = (evt_entry_t *)ducky_read_control(CONTROL_EVT) + vector;
  entry->e_ip = (uintptr_t)handler;
  entry->e_sp = (uintptr_t)stack;
}

void trap_init(void) {
  for (unsigned vector = 0; vector < EXCEPTION_COUNT; vector++) {
    set_vector(vector, (void (*)(void))(trap_stubs + vector * STUB_SIZE), NULL);
  }
  set_vector(IPI_VECTOR, ipi_entry, NULL);
}

static void device_interrupt(unsigned vector) {
  if (vector == RTC_IRQ) clock_interrupt();
  if (vector == KBD_IRQ) console_interrupt();
}

static void kernel_trap(struct trap_frame *frame) {
  if (frame->vector == EXCEPTION_PAGE_FAULT) {
    panic("cannot reach %#x, at ip %#x", ducky_read_control(CONTROL_FAULT_ADDRESS), frame->ip);
  }
  if (frame->vector > TIMER_IRQ) panic("fault %u before ip %#x", frame->vector, frame->ip);
  kernel_lock();
  if (frame->ip == (uintptr_t)idle_instruction) frame->ip += 4;
  device_interrupt(frame->vector);
}

static void crash(int signal, const char *what, user_ptr address) {
  if (signal_force(signal)) return;
  log_printf("%s[%d]: %s %#x, ip %#x", current->name, current->pid, what, address,
             current->frame->ip);
}

// Someone has to go. It is the process that faulted, unless another is much larger.
static void out_of_memory(void) {
  if (image_forget_all()) return;
  struct process *victim = current;
  size_t largest = current == INIT ? 0 : 2 * current->space.pages;
  for EACH_PROCESS(p) {
    if (p != INIT && p->state != UNUSED && p->space.pages > largest) {
      victim = p;
      largest = p->space.pages;
    }
  }
  if (!(victim->signals.pending & 1 << SIGKILL)) {
    log_printf("%s[%d]: killed, since memory has run out", victim->name, victim->pid);
    signal_send(victim, SIGKILL);
  }
  if (victim != current) yield();
}

// Returning runs the instruction again.
static void page_fault(void) {
  user_ptr address = ducky_read_control(CONTROL_FAULT_ADDRESS);
  unsigned access = ducky_read_control(CONTROL_FAULT_ACCESS);
  pte_t right = access & FAULT_WRITE ? PTE_WRITE : access & FAULT_FETCH ? PTE_EXECUTE : PTE_READ;
  int error = space_fault(&current->space, address, right);
  if (error == -ENOMEM) out_of_memory();
  if (error != -EFAULT) return;
  if (address >= HEAP_LIMIT && address < STACK_LIMIT) crash(SIGSEGV, "stack overflow at", address);
  else if (right == PTE_EXECUTE) crash(SIGSEGV, "cannot execute", address);
  else crash(SIGSEGV, right == PTE_WRITE ? "cannot write" : "cannot read", address);
}

// `int` can name any vector, and looks just like the real thing but for the instruction before ip.
static bool is_forged(const struct trap_frame *frame, uint32_t instruction) {
  if ((instruction & OPCODE_MASK) != OPCODE_INT) return false;
  unsigned reg = instruction >> 6 & 31;
  if (instruction >> 11 & 1) return instruction >> 12 == frame->vector;
  return (reg < 30 ? frame->r[reg] : reg == 30 ? frame->fp : frame->sp) == frame->vector;
}

static void user_trap(struct trap_frame *frame) {
  unsigned vector = frame->vector;
  uint32_t previous = 0;
  if (space_fault(&current->space, frame->ip - 4, PTE_EXECUTE) == 0) {
    copy_in(&previous, frame->ip - 4, sizeof previous);
  }

  if (is_forged(frame, previous)) {
    crash(SIGILL, "forbidden int", vector);
  } else if (vector == EXCEPTION_PAGE_FAULT) {
    page_fault();
  } else if (vector == EXCEPTION_DIVIDE_BY_ZERO) {
    crash(SIGFPE, "division by zero at", frame->ip - 4);
  } else if (vector > TIMER_IRQ) {
    crash(SIGILL, "illegal instruction, vector", vector);
  } else {
    device_interrupt(vector);
    // A timer that is running again has gone off for the process before this one.
    bool is_quantum_over = vector == TIMER_IRQ && ducky_read_control(CONTROL_TIMER) == 0;
    current->uses_idle = (previous & OPCODE_MASK) == OPCODE_IDLE;
    if (is_quantum_over) share_work();
    if (is_quantum_over || current->uses_idle) yield();
  }
}

void trap(struct trap_frame *frame) {
  if (frame->flags & FLAG_PRIVILEGED) return kernel_trap(frame);
  kernel_lock();
  if (frame->vector == SYSCALL_VECTOR) system_call(frame);
  else user_trap(frame);
}

// A core that was idle has no process.
void trap_leave(void) {
  if (current) signal_deliver();
  kernel_unlock();
}
