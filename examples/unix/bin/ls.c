// ls [-al] [PATH...]: lists folders. -a shows names that start with a dot, and -l sizes and times.

#include <dirent.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <time.h>

#include "utility.h"

static bool shows_all, is_long;

static void show(const char *folder, const char *name) {
  if (is_long) {
    char path[strlen(folder) + strlen(name) + 2], when[20];
    sprintf(path, "%s%s%s", folder, *folder ? "/" : "", name);
    struct stat status;
    if (stat(path, &status) < 0) return complain(path);
    strftime(when, sizeof when, "%Y-%m-%d %H:%M", gmtime(&status.st_mtime));
    printf("%c %8ld %s ", S_ISDIR(status.st_mode) ? 'd' : '-', status.st_size, when);
  }
  puts(name);
}

static int by_name(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

static void list(const char *path, bool has_heading) {
  DIR *folder = opendir(path);
  if (folder == NULL && errno == ENOTDIR && access(path, F_OK) == 0) return show("", path);
  if (folder == NULL) return complain(path);
  if (has_heading) printf("%s:\n", path);

  char **names = NULL;
  size_t count = 0;
  for (struct dirent *entry; errno = 0, (entry = readdir(folder));) {
    if (entry->d_name[0] == '.' && !shows_all) continue;
    names = realloc(names, (count + 1) * sizeof *names);
    if (names == NULL || (names[count++] = strdup(entry->d_name)) == NULL) {
      complain(path);
      exit(finish());
    }
  }
  if (errno != 0) complain(path);
  closedir(folder);
  qsort(names, count, sizeof *names, by_name);
  for (size_t i = 0; i < count; i++) show(path, names[i]), free(names[i]);
  free(names);
}

int main(int argc, char **argv) {
  begin(argv);
  for (int option; (option = getopt(argc, argv, "al")) != -1;) {
    if (option == '?') usage("[-al] [PATH...]");
    *(option == 'a' ? &shows_all : &is_long) = true;
  }
  if (optind == argc) list(".", false);
  for (int i = optind; i < argc; i++) list(argv[i], argc - optind > 1);
  return finish();
}
