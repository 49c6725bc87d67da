#pragma once
#include <features.h>

static inline int is_surrogate(unsigned code) { return code - 0xD800 < 0x800; }

// Returns the number of bytes, or 0 if this is no character of Unicode.
size_t __encode_utf8(char *bytes, unsigned code);
