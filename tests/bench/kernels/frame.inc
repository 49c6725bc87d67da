// Shared by every kernel: set up a stack, call `kernel` with the round count
// in r0, print the checksum it returns as eight hex digits, and halt.
//
// To see what an operating system's habits cost, define one of these:
//   USER_MODE  run the kernel unprivileged, with paging on
//   TIMER      take the RTC's interrupts, 100 a second
//   ALL_CORES  run the kernel on every core, each with a heap and a stack of its own
//   TASKS      run it twice, in two tasks that the timer switches every TASKS instructions

#include "arch/boot.h"
#include "arch/control.h"
#include "arch/ducky.h"
#include "arch/rtc.h"
#include "arch/tty.h"

#define CONST(reg, high, low) li reg, low  liu reg, high
#ifdef ALL_CORES
#define HEAP(reg)             ctr reg, CONTROL_CPUID  inc reg  shiftl reg, 20
#elif defined(TASKS)
#define HEAP(reg)             ctr reg, cr7  inc reg  shiftl reg, 20
#else
#define HEAP(reg)             CONST(reg, 0x0010, 0x0000)
#endif
#define VECTOR(index, handler) li r1, 8 * index  la r2, handler  stw r1, r2  li r2, 0x7000  stw r1[4], r2

// Linear congruential generator: state in r20, constants in r21 and r22.
#define RANDOM_INIT li r20, 1  CONST(r21, 0x0019, 0x660D)  CONST(r22, 0x3C6E, 0xF35F)
#define RANDOM_NEXT mul r20, r21  add r20, r22

  .text
start:
  HEAP(sp)
  li r1, 0x10000
  sub sp, r1
#ifdef TIMER
  VECTOR(RTC_IRQ, tick)
  sti
#endif
#ifdef USER_MODE
  VECTOR(31, finish)
#ifdef SERVICE
  VECTOR(30, SERVICE)
#endif
  li r1, BOOT_PT_ADDRESS
  li r2, PTE_READ | PTE_WRITE | PTE_EXECUTE
  li r3, 0x2000
allow:
  stb r1, r2
  inc r1
  dec r3
  bnz allow
  li r1, CONTROL_FLAG_PT_ENABLED
  ctw CONTROL_FLAGS, r1
  lpm
#endif
#ifdef TASKS
  // The second task starts from a frame as `preempt` leaves it.
  li r1, 8 * 15
  la r2, preempt
  stw r1, r2
  lc r1, 0x1F0000
  stw r1[-4], r1
  li r2, 3
  stw r1[-8], r2
  la r2, task
  stw r1[-12], r2
  sub r1, 16 + 4 * 30
  la r2, other_stack
  stw r2, r1
  lc r1, TASKS
  ctw cr8, r1
  sti
task:
#endif
  lc r0, ROUNDS
  call kernel
#ifdef TASKS
  // Both have the same work, so the other is within a slice of its end.
  cli
#endif
#ifdef USER_MODE
  int 31
#endif
#ifdef ALL_CORES
  ctr r1, CONTROL_CPUID
  bz finish
  hlt 0
#endif

finish:
  li r1, TTY_MMIO_ADDRESS
  li r2, 8
next_digit:
  mov r3, r0
  shiftr r3, 28
  shiftl r0, 4
  cmp r3, 10
  bl decimal_digit
  add r3, 39
decimal_digit:
  add r3, 48
  stb r1, r3
  dec r2
  bnz next_digit
  li r3, 10
  stb r1, r3
  hlt 0

tick:
  retint

#ifdef TASKS
#define EACH_REGISTER(DO) \
  DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11) DO(12) DO(13) DO(14) \
  DO(15) DO(16) DO(17) DO(18) DO(19) DO(20) DO(21) DO(22) DO(23) DO(24) DO(25) DO(26) DO(27) DO(28) DO(29)
#define SAVE(n)    stw sp[4 * n], r##n
#define RESTORE(n) lw r##n, sp[4 * n]

// cr7 is spare in privileged mode, and holds the task's number.
preempt:
  sub sp, 4 * 30
  EACH_REGISTER(SAVE)
  la r1, other_stack
  lw r2, r1
  stw r1, sp
  mov sp, r2
  ctr r1, cr7
  xor r1, 1
  ctw cr7, r1
  lc r1, TASKS
  ctw cr8, r1
  EACH_REGISTER(RESTORE)
  add sp, 4 * 30
  retint

other_stack: .word 0
#endif
