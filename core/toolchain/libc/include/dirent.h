#pragma once
#include <sys/types.h>

#define DT_UNKNOWN 0
#define DT_DIR 4
#define DT_REG 8

typedef struct __folder DIR;

struct dirent {
  ino_t d_ino;
  unsigned char d_type;
  char d_name[766]; // NAME_MAX + 1
};

DIR *opendir(const char *);
struct dirent *readdir(DIR *);
void rewinddir(DIR *);
int closedir(DIR *);
