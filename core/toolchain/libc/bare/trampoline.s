// The pieces of handlers that C cannot express.

#include "arch/control.h"

  .global __trampoline, __probe_control, __skip_handler, __privilege_gate, __halt_handler

// Calls a handler in C. Its stack holds a `struct ducky_frame`, and then its address:
//
//   sp -> r0 ... r29, a fault's argument | fp -> fp, ip, flags, sp | the vector, the handler
__trampoline:
  mov sp, fp
  sub sp, 124
  stw sp[0], r0     stw sp[4], r1     stw sp[8], r2     stw sp[12], r3    stw sp[16], r4
  stw sp[20], r5    stw sp[24], r6    stw sp[28], r7    stw sp[32], r8    stw sp[36], r9
  stw sp[40], r10   stw sp[44], r11   stw sp[48], r12   stw sp[52], r13   stw sp[56], r14
  stw sp[60], r15   stw sp[64], r16   stw sp[68], r17   stw sp[72], r18   stw sp[76], r19
  stw sp[80], r20   stw sp[84], r21   stw sp[88], r22   stw sp[92], r23   stw sp[96], r24
  stw sp[100], r25  stw sp[104], r26  stw sp[108], r27  stw sp[112], r28  stw sp[116], r29
  mov r0, sp
  lw r1, fp[20]
  call r1
  lw r0, sp[0]      lw r1, sp[4]      lw r2, sp[8]      lw r3, sp[12]     lw r4, sp[16]
  lw r5, sp[20]     lw r6, sp[24]     lw r7, sp[28]     lw r8, sp[32]     lw r9, sp[36]
  lw r10, sp[40]    lw r11, sp[44]    lw r12, sp[48]    lw r13, sp[52]    lw r14, sp[56]
  lw r15, sp[60]    lw r16, sp[64]    lw r17, sp[68]    lw r18, sp[72]    lw r19, sp[76]
  lw r20, sp[80]    lw r21, sp[84]    lw r22, sp[88]    lw r23, sp[92]    lw r24, sp[96]
  lw r25, sp[100]   lw r26, sp[104]   lw r27, sp[108]   lw r28, sp[112]   lw r29, sp[116]
// A handler that only goes on after the instruction that faulted.
__skip_handler:
  mov sp, fp
  retint

// Returns the address of the vector table, or -1 if `ctr` faults and is skipped.
__probe_control:
  li r0, -1
  ctr r0, CONTROL_EVT
  ret

// The guards' handler knows this address. In user mode it returns 0 from here with privilege, and
// otherwise the result is 1.
__privilege_gate:
  ctr r0, CONTROL_CPUID
  li r0, 1
  ret

// Another core enters this when the program exits.
__halt_handler:
  hlt 0
