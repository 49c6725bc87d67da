// rm [-rf] FILE...: removes files, and with -r folders. With -f a missing one is no error.

#include <dirent.h>
#include <stdbool.h>

#include "utility.h"

static bool is_recursive, is_forced;

static bool is_dots(const char *name) { return strcmp(name, ".") == 0 || strcmp(name, "..") == 0; }

static void remove_tree(const char *path) {
  if (unlink(path) == 0 || (errno == ENOENT && is_forced)) return;
  if (is_dots(last_name(path))) errno = EINVAL;
  DIR *folder = errno == EISDIR && is_recursive ? opendir(path) : NULL;
  if (folder == NULL) return complain(path);
  for (struct dirent *entry; (entry = readdir(folder));) {
    if (is_dots(entry->d_name)) continue;
    char inner[strlen(path) + strlen(entry->d_name) + 2];
    sprintf(inner, "%s/%s", path, entry->d_name);
    remove_tree(inner);
  }
  closedir(folder);
  if (rmdir(path) < 0) complain(path);
}

int main(int argc, char **argv) {
  begin(argv);
  int option;
  while ((option = getopt(argc, argv, "rf")) == 'r' || option == 'f') {
    *(option == 'r' ? &is_recursive : &is_forced) = true;
  }
  if (option != -1 || (optind == argc && !is_forced)) usage("[-rf] FILE...");
  for (int i = optind; i < argc; i++) remove_tree(argv[i]);
  return finish();
}
