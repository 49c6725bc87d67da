// This header may be included again, to follow a change of NDEBUG.
#include <features.h>

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) \
  ((condition) ? (void)0 : __assert_fail(#condition, __FILE__, __LINE__, __func__))
#endif

#define static_assert _Static_assert

__NORETURN void __assert_fail(const char *, const char *, int, const char *);
