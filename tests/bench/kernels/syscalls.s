// System calls from user mode, a thousand a round, through a function as a C library makes them. With
// WITHOUT defined, the function does the work itself.
#define SERVICE service
#include "frame.inc"

kernel:
  mov r10, r0
  li r0, 0
round:
  li r11, 1000
again:
  call library
  dec r11
  bnz again
  dec r10
  bnz round
  ret

library:
#ifdef WITHOUT
  inc r0
#else
  int 30
#endif
  ret

service:
  inc r0
  retint
