// The machine itself: ports, control registers, interrupts, cores and the HDT.
#pragma once
#include <arch/bio.h>
#include <arch/boot.h>
#include <arch/control.h>
#include <arch/ducky.h>
#include <arch/hdt.h>
#include <arch/keyboard.h>
#include <arch/rtc.h>
#include <arch/status.h>
#include <arch/svga.h>
#include <arch/tty.h>
#include <features.h>

// Ports. Each device serves one width: `ducky_port8(TTY_MMIO_ADDRESS) = 'A'`.

#define ducky_port8(address) (*(volatile unsigned char *)(address))
#define ducky_port16(address) (*(volatile unsigned short *)(address))
#define ducky_port32(address) (*(volatile unsigned *)(address))

// Control registers, by name or as `r4`: `ducky_read_control(CONTROL_CPUID)`.

#define __DUCKY_TEXT(name) #name
#define ducky_read_control(name)                                        \
  __extension__({                                                       \
    unsigned __value;                                                   \
    __asm__ volatile("ctr %0, " __DUCKY_TEXT(name) : "=r"(__value));    \
    __value;                                                            \
  })
#define ducky_write_control(name, value) \
  __asm__ volatile("ctw " __DUCKY_TEXT(name) ", %0" : : "r"(value) : "memory")

// Interrupts.

#define ducky_enable_interrupts() __asm__ volatile("sti" : : : "memory")
#define ducky_disable_interrupts() __asm__ volatile("cli" : : : "memory")
#define ducky_idle() __asm__ volatile("idle" : : : "memory")
#define ducky_ipi(cpuid, vector) \
  __asm__ volatile("ipi %0, %1" : : "r"(cpuid), "r"(vector) : "memory")

// The state that a handler interrupted. It goes on from whatever the handler leaves here.
struct ducky_frame {
  unsigned r[30];
  unsigned fault_ip; // for a fault, the address of the instruction
  unsigned fp, ip, flags, sp;
  unsigned vector;
};

typedef void ducky_handler(struct ducky_frame *);

// Lets a C function handle a vector, privileged and on a stack of its own. NULL empties the vector.
// Returns 0, or -1 if there is no such vector or no memory for the stack.
int ducky_set_handler(int vector, ducky_handler *handler);

// Fills an entry of the vector table as it is, for a handler in assembly.
int ducky_set_vector(int vector, void (*ip)(void), void *sp);

// Ends the guards against null pointers and stack overflow, and goes on privileged with paging off.
void ducky_drop_guards(void);

// Cores.

unsigned ducky_core_count(void);

// Has the core with this index, from 1, call `function(argument)`, privileged, and then halt.
// `stack_top` is the end of its stack. Returns 0, or -1 if there is no such core.
int ducky_start_core(unsigned index, void (*function)(void *), void *argument, void *stack_top);

// The HDT.

// NULL if start-up did not find the table.
const hdt_header_t *ducky_hdt(void);

// The entry after `entry`, or the first if that is NULL. NULL after the last.
const hdt_entry_header_t *ducky_hdt_next(const hdt_entry_header_t *entry);

// The MMIO address of the first device with this ident, such as DUCKY_TTY, or 0.
unsigned ducky_find_device(const char *ident);

#define DUCKY_KEYBOARD "Virtual keyboard controller"
#define DUCKY_TTY "Virtual TTY"
#define DUCKY_RTC "Virtual RTC chip"

size_t ducky_memory_size(void);
