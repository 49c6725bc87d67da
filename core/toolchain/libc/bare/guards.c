// The guards against null pointers and stack overflow. Page rights bind only user mode, so that is
// where main runs, with no rights to the low pages or to a zone under the stack. Vector 22 is left
// empty, so a fault there stops the machine, and the host says where.
//
// The program is still meant to own the machine. When a privileged instruction faults, `emulate`
// carries it out. If it would take over paging or the vector table, the guards go, and the
// instruction runs again with privilege.

#include "machine.h"

enum { CLI = 17, STI = 18, HLT = 20, IPI = 23, CTR = 60, CTW = 61 };
enum { CPUID_REGISTER = 0, PAGE_TABLE_REGISTER = 2, FLAGS_REGISTER = 3 };
enum { ALL_RIGHTS = PTE_READ | PTE_WRITE | PTE_EXECUTE };

extern char __boot_stack_top[];
bool __privilege_gate(void);

bool __has_guards;
void (*__give_back_interrupts)(void);

// What the program would find in the control registers without the guards.
static unsigned own_page_table, own_paging;

static void set_paging(unsigned paging) {
  unsigned others = ducky_read_control(CONTROL_FLAGS) & ~CONTROL_FLAG_PT_ENABLED;
  ducky_write_control(CONTROL_FLAGS, others | paging);
}

static void restore_paging(void) {
  if (ducky_read_control(CONTROL_PT) != (uintptr_t)__machine.page_table) return;
  set_paging(own_paging);
  ducky_write_control(CONTROL_PT, own_page_table);
}

static void set_handlers(struct vector vector) {
  set_entry(&__machine.boot_vectors[EXCEPTION_UNALIGNED_ACCESS], vector);
  set_entry(&__machine.boot_vectors[EXCEPTION_PRIVILEGED_INST], vector);
  set_entry(&__machine.boot_vectors[EXCEPTION_REGISTER_ACCESS], vector);
}

static void drop_guards(void) {
  set_handlers((struct vector){NULL, NULL});
  restore_paging();
  __has_guards = false;
}

static unsigned *saved_register(struct ducky_frame *frame, unsigned number) {
  number &= 31;
  return number == 30 ? &frame->fp : number == 31 ? &frame->sp : &frame->r[number];
}

static bool read_control(struct ducky_frame *frame, unsigned number, unsigned *result) {
  unsigned value;
  if (number == CPUID_REGISTER) {
    value = ducky_read_control(CONTROL_CPUID);
  } else if (number == PAGE_TABLE_REGISTER) {
    value = own_page_table;
  } else if (number == FLAGS_REGISTER) {
    value = (ducky_read_control(CONTROL_FLAGS) & ~CONTROL_FLAG_PT_ENABLED) | own_paging;
  } else {
    return false; // Whoever asks where the vector table is means to write to it.
  }
  *result = value;
  frame->flags &= ~(FLAG_ZERO | FLAG_SIGN | FLAG_OVERFLOW);
  frame->flags |= value == 0 ? FLAG_ZERO : value >> 31 ? FLAG_SIGN : 0;
  return true;
}

// Only turning the trace on or off is harmless.
static bool write_control(unsigned number, unsigned value) {
  if (number != FLAGS_REGISTER || value & ~(CONTROL_FLAG_VMDEBUG | CONTROL_FLAG_JIT)) return false;
  unsigned paging = ducky_read_control(CONTROL_FLAGS) & CONTROL_FLAG_PT_ENABLED;
  ducky_write_control(CONTROL_FLAGS, value | paging);
  own_paging = 0;
  return true;
}

// One that faults, or that goes to this core, must come from the program's own instruction.
static bool send_ipi(unsigned cpuid, unsigned vector) {
  bool exists = cpuid >> 16 < __machine.cpus && (cpuid & 0xFFFF) < __machine.cores;
  if (cpuid == 0 || !exists || vector >= EXCEPTION_COUNT) return false;
  __machine.has_woken_cores = true;
  ducky_ipi(cpuid, vector);
  return true;
}

static void give_back_interrupts(struct ducky_frame *frame) {
  if (__give_back_interrupts == NULL) return;
  __give_back_interrupts();
  frame->flags &= ~FLAG_INTERRUPTS;
}

// Returns false for an instruction that the guards cannot outlast.
static bool carry_out(struct ducky_frame *frame, int32_t word) {
  unsigned *a = saved_register(frame, word >> 6), *b = saved_register(frame, word >> 11);
  switch (word & 63) {
    case CLI:
    case STI:
      give_back_interrupts(frame);
      frame->flags &= ~FLAG_INTERRUPTS;
      if ((word & 63) == STI) frame->flags |= FLAG_INTERRUPTS;
      return true;
    case HLT: {
      unsigned status = word & 1 << 11 ? (unsigned)(word >> 12) : *a;
      if (!__machine.has_woken_cores) __halt_machine(status);
      __asm__ volatile("hlt %0" : : "r"(status));
      return true;
    }
    case IPI: return send_ipi(*a, word & 1 << 16 ? (unsigned)(word >> 17) : *b);
    case CTR: return read_control(frame, word >> 11 & 31, a);
    case CTW: return write_control(word >> 6 & 31, *b);
    default: return false;
  }
}

static void emulate(struct ducky_frame *frame) {
  if (frame->fault_ip == (uintptr_t)__privilege_gate) {
    frame->flags |= FLAG_PRIVILEGED;
    frame->r[0] = false;
    frame->ip += 4;
  } else if (!carry_out(frame, *(const int32_t *)frame->fault_ip)) {
    // An unaligned access comes here too, since force-aligned-access acts only with paging on.
    give_back_interrupts(frame);
    drop_guards();
    frame->flags |= FLAG_PRIVILEGED;
    frame->ip = frame->fault_ip;
  }
}

static void set_rights(uintptr_t from, uintptr_t to, uint8_t rights) {
  uint8_t *entry = __machine.page_table + from / PAGE_SIZE;
  for (uint8_t *end = __machine.page_table + to / PAGE_SIZE; entry < end; entry++) *entry = rights;
}

// This is most of start-up's work, so it goes by words, and is unrolled.
static void allow_everything(void) {
  uint32_t all = ALL_RIGHTS * 0x01010101U;
  uint32_t *at = (uint32_t *)__machine.page_table, *end = (uint32_t *)__machine.memory_size;
  for (; at != end; at += 32) {
    at[0] = at[1] = at[2] = at[3] = at[4] = at[5] = at[6] = at[7] = all;
    at[8] = at[9] = at[10] = at[11] = at[12] = at[13] = at[14] = at[15] = all;
    at[16] = at[17] = at[18] = at[19] = at[20] = at[21] = at[22] = at[23] = all;
    at[24] = at[25] = at[26] = at[27] = at[28] = at[29] = at[30] = at[31] = all;
  }
}

static void build_page_table(void) {
  const struct machine *machine = &__machine;
  uintptr_t low_end = (uintptr_t)_start < KBD_MMIO_ADDRESS ? (uintptr_t)_start : KBD_MMIO_ADDRESS;
  allow_everything();
  set_rights(0, low_end, 0);
  set_rights(machine->heap_end, machine->stack_bottom, 0);
  set_rights((uintptr_t)machine->page_table, machine->memory_size, 0);
  if (machine->hdt == NULL) return;

  uintptr_t hdt = (uintptr_t)machine->hdt;
  set_rights(hdt, hdt + align_up(machine->hdt->h_length, PAGE_SIZE), PTE_READ);
  if (machine->cpus * machine->cores > 1) {
    set_rights(BOOT_CWT_ADDRESS, BOOT_CWT_ADDRESS + PAGE_SIZE, PTE_READ | PTE_WRITE);
  }
  for (const hdt_entry_header_t *entry = NULL; (entry = ducky_hdt_next(entry)) != NULL;) {
    uintptr_t address = device_address(entry);
    if (address != 0 && address < low_end) set_rights(address, address + PAGE_SIZE, ALL_RIGHTS);
  }
}

void __raise_guards(void) {
  if (__machine.page_table == NULL) return;
  build_page_table();
  set_handlers(vector_for(0, emulate, __boot_stack_top));
  own_page_table = ducky_read_control(CONTROL_PT);
  own_paging = ducky_read_control(CONTROL_FLAGS) & CONTROL_FLAG_PT_ENABLED;
  ducky_write_control(CONTROL_PT, __machine.page_table);
  set_paging(CONTROL_FLAG_PT_ENABLED);
  __has_guards = true;
  __leave_privileged(false);
}

bool __enter_privileged(void) { return !__has_guards || __privilege_gate(); }

void __leave_privileged(bool was_privileged) {
  if (!was_privileged && __has_guards) __asm__ volatile("lpm" : : : "memory");
}

void ducky_drop_guards(void) {
  __enter_privileged();
  if (!__has_guards || this_cpuid() != 0) return;
  if (__give_back_interrupts) __give_back_interrupts();
  drop_guards();
}
