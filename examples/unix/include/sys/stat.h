#pragma once
#include_next <sys/stat.h>

// FAT keeps no permissions, so these change nothing.
int chmod(const char *, mode_t);
mode_t umask(mode_t);
