#pragma once
#include <features.h>

// r8 to r29, fp, sp and the return address.
typedef unsigned jmp_buf[25];

int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);
#define setjmp setjmp

#ifdef __POSIX_VISIBLE
// No signal is ever blocked, so there is no mask to save.
#define sigjmp_buf jmp_buf
#define sigsetjmp(buffer, save_mask) setjmp(buffer)
#define siglongjmp longjmp
#define _setjmp setjmp
#define _longjmp longjmp
#endif
