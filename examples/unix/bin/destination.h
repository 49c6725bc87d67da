// How cp and mv take their arguments: FROM TO, or FROM... FOLDER.
#pragma once
#include <limits.h>
#include <sys/stat.h>

#include "utility.h"

static inline int each_pair(int argc, char **argv, void (*act)(const char *from, const char *to)) {
  begin(argv);
  struct stat status;
  const char *target = argv[argc - 1];
  int is_folder = stat(target, &status) == 0 && S_ISDIR(status.st_mode);
  if (argc < 3 || (argc > 3 && !is_folder)) usage("FROM TO, or FROM... FOLDER");
  for (int i = 1; i < argc - 1; i++) {
    char path[PATH_MAX + 1]; // One that is cut short is still too long for the kernel.
    snprintf(path, sizeof path, "%s/%s", target, last_name(argv[i]));
    act(argv[i], is_folder ? path : target);
  }
  return finish();
}
