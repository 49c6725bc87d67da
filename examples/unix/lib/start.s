// A program's first instructions. The kernel has put argc, argv and envp in r0 to r2.

#include <sys/syscall.h>

  .global _start, __return_from_handler
_start:
  call __start_program

// The kernel makes a signal's handler return here.
__return_from_handler:
  li r0, SYS_sigreturn
  int SYSCALL_VECTOR

// Rights go by pages, so constants and data each start on a new one.
  .section .rodata
  .align 4096
  .data
  .align 4096
