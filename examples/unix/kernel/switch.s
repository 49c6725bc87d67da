// void switch_context(void **save, void *load)
//
// Leaves one kernel stack for another. It pushes the registers that a C function must keep, stores
// the stack pointer in *save, and pops the same registers from `load`. The `ret` then returns from
// the call that the other stack made when it was left. See `struct context`.

  .global switch_context
switch_context:
  push r29  push r28  push r27  push r26  push r25  push r24  push r23  push r22
  push r21  push r20  push r19  push r18  push r17  push r16  push r15  push r14
  push r13  push r12  push r11  push r10  push r9   push r8
  stw r0, sp

  mov sp, r1
  pop r8    pop r9    pop r10   pop r11   pop r12   pop r13   pop r14   pop r15
  pop r16   pop r17   pop r18   pop r19   pop r20   pop r21   pop r22   pop r23
  pop r24   pop r25   pop r26   pop r27   pop r28   pop r29
  ret
