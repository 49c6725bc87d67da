// Signals can be blocked here, so sigsetjmp has a mask to save.
#pragma once
#include_next <setjmp.h>

#ifdef __POSIX_VISIBLE
#undef sigjmp_buf
#undef sigsetjmp
#undef siglongjmp

typedef struct {
  jmp_buf registers;
  unsigned has_mask, mask;
} sigjmp_buf[1];

unsigned *__save_mask(sigjmp_buf, int);
#define sigsetjmp(buffer, saves_mask) setjmp(__save_mask(buffer, saves_mask))
__NORETURN void siglongjmp(sigjmp_buf, int);
#endif
