#pragma once
#include <features.h>

typedef int ssize_t;
typedef long off_t;
typedef long clock_t;
typedef long long time_t;
typedef long suseconds_t;
typedef unsigned useconds_t;
typedef int pid_t;
typedef unsigned mode_t, dev_t, ino_t, nlink_t, uid_t, gid_t;
typedef long blksize_t, blkcnt_t;
