#pragma once
#include_next <limits.h>

#define ARG_MAX 65536 // bytes of arguments and environment, with their pointers
#define OPEN_MAX 64
#define PIPE_BUF 4096
