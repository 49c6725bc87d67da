#pragma once
#include <features.h>

#define alloca(size) __builtin_alloca(size)
