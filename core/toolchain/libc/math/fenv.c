// With no exception flags and one rounding mode, there is nothing to save, set or test.

#include <fenv.h>

int feclearexcept(int flags) { return flags != 0; }
int feraiseexcept(int flags) { return flags != 0; }
int fetestexcept(int flags) { return flags & FE_ALL_EXCEPT; }
int fegetexceptflag(fexcept_t *saved, int flags) { return *saved = 0, flags != 0; }
int fesetexceptflag(const fexcept_t *saved, int flags) { return (*saved | flags) != 0; }

int fegetround(void) { return FE_TONEAREST; }
int fesetround(int mode) { return mode != FE_TONEAREST; }

int fegetenv(fenv_t *saved) { return *saved = 0; }
int feholdexcept(fenv_t *saved) { return fegetenv(saved); }
int fesetenv(const fenv_t *saved) { return saved != FE_DFL_ENV && *saved != 0; }
int feupdateenv(const fenv_t *saved) { return fesetenv(saved); }
