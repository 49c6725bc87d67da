#pragma once
#include_next <stdlib.h>

#ifdef __POSIX_VISIBLE
#include <sys/wait_status.h>
#endif
