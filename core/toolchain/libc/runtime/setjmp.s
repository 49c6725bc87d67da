// A jmp_buf holds what a function must keep for its caller, r8 to r29, and then the caller's fp,
// its sp and the return address.

  .global setjmp, longjmp

// int setjmp(jmp_buf)
setjmp:
  stw r0[0], r8     stw r0[4], r9     stw r0[8], r10    stw r0[12], r11
  stw r0[16], r12   stw r0[20], r13   stw r0[24], r14   stw r0[28], r15
  stw r0[32], r16   stw r0[36], r17   stw r0[40], r18   stw r0[44], r19
  stw r0[48], r20   stw r0[52], r21   stw r0[56], r22   stw r0[60], r23
  stw r0[64], r24   stw r0[68], r25   stw r0[72], r26   stw r0[76], r27
  stw r0[80], r28   stw r0[84], r29
  lw r1, fp[0]
  stw r0[88], r1
  mov r1, fp
  add r1, 8
  stw r0[92], r1
  lw r1, fp[4]
  stw r0[96], r1
  li r0, 0
  ret

// void longjmp(jmp_buf, int value): setjmp returns again, with the value, or 1 in place of 0.
longjmp:
  lw r8, r0[0]      lw r9, r0[4]      lw r10, r0[8]     lw r11, r0[12]
  lw r12, r0[16]    lw r13, r0[20]    lw r14, r0[24]    lw r15, r0[28]
  lw r16, r0[32]    lw r17, r0[36]    lw r18, r0[40]    lw r19, r0[44]
  lw r20, r0[48]    lw r21, r0[52]    lw r22, r0[56]    lw r23, r0[60]
  lw r24, r0[64]    lw r25, r0[68]    lw r26, r0[72]    lw r27, r0[76]
  lw r28, r0[80]    lw r29, r0[84]
  lw fp, r0[88]
  lw sp, r0[92]
  lw r2, r0[96]
  mov r0, r1
  cmp r0, 0
  selne r0, 1
  j r2
