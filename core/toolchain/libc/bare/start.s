// The first instructions of a C program on the bare machine. Under `vm` every core starts here;
// from a disk only core 0 does, and the others wait in the boot ROM.

#include "arch/boot.h"
#include "arch/control.h"

  .global _start, __boot_stack_top

_start:
  lc r0, is_claimed         // Core 0 runs first, so it wins. CPUID may not be there to ask.
  li r1, 0
  li r2, 1
  cas r0, r1, r2
  bne park

  li fp, 0
  lc sp, __boot_stack_top
  call __boot
  mov sp, r0                // At the top of the new stack are argc, argv and envp.
  call __raise_guards
  pop r0
  pop r1
  pop r2
  call __start_main

// The other cores wait just as they do in the boot ROM.
park:
  idle
  li r0, BOOT_CWT_ADDRESS
  lw r2, r0
  lw sp, r0[4]
  lw r1, r0[8]
  mov fp, sp
  ctr r0, CONTROL_CPUID
  j r2

  .section .bss
  .align 4
is_claimed:
  .space 4
  .space 1024               // Once main has started, this is the stack of the guards' handler.
__boot_stack_top:
  .space 4
