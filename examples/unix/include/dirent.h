#pragma once
#include_next <dirent.h>

int dirfd(DIR *);
