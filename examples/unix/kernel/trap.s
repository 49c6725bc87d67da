// Into the kernel and out again. On a trap the core moves to the process's kernel stack, unless it
// is in the kernel already, pushes sp, the flags, ip and fp, and turns interrupts off. The code
// here adds the vector and the other registers, which makes a `struct trap_frame`.

#include "arch/status.h"
#include "vectors.h"

  .global trap_stubs, trap_return, ipi_entry, wait_for_interrupt, idle_instruction

// Three instructions for each vector. The first drops the argument that a fault comes with.
#define STUB(vector) mov sp, fp  push vector  j trap_entry
#define FOUR_STUBS(first) STUB(first) STUB(first + 1) STUB(first + 2) STUB(first + 3)

trap_stubs:
  FOUR_STUBS(0)   FOUR_STUBS(4)   FOUR_STUBS(8)   FOUR_STUBS(12)
  FOUR_STUBS(16)  FOUR_STUBS(20)  FOUR_STUBS(24)  FOUR_STUBS(28)

trap_entry:
  push r29  push r28  push r27  push r26  push r25  push r24  push r23  push r22  push r21  push r20
  push r19  push r18  push r17  push r16  push r15  push r14  push r13  push r12  push r11  push r10
  push r9   push r8   push r7   push r6   push r5   push r4   push r3   push r2   push r1   push r0
  mov r0, sp
  call trap

// A new process starts here.
trap_return:
  call trap_leave
  pop r0   pop r1   pop r2   pop r3   pop r4   pop r5   pop r6   pop r7   pop r8   pop r9
  pop r10  pop r11  pop r12  pop r13  pop r14  pop r15  pop r16  pop r17  pop r18  pop r19
  pop r20  pop r21  pop r22  pop r23  pop r24  pop r25  pop r26  pop r27  pop r28  pop r29
  add sp, 4
  retint

// An `ipi` comes even when interrupts are off, so in the kernel it must disturb nothing. There it
// only ends an `idle`. In user mode it is a trap like any other.
ipi_entry:
  push r0
  lc r0, is_halting
  lb r0, r0
  bnz .halt
  lw r0, fp[8]              // the interrupted flags
  and r0, FLAG_PRIVILEGED
  bz .from_user
  pop r0
  retint
.from_user:
  pop r0
  STUB(IPI_VECTOR)
.halt:
  hlt 0

// The only place where the kernel allows interrupts. One that is pending comes before the `idle`,
// which would then sleep through its news, so `trap` steps over it.
wait_for_interrupt:
  sti
idle_instruction:
  idle
  cli
  ret
