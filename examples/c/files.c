// Adds its input to a diary on the disk, and then lists the diary and its folder.
//
//   ducky disk format notes.img --size 1M
//   echo 'Fed the ducks.' | ducky vm files.c --disk notes.img
//   ducky disk get notes.img '/notes/My diary.txt'

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define FOLDER "/notes"
#define DIARY "My diary.txt"

static void fail(const char *path) {
  perror(path);
  exit(EXIT_FAILURE);
}

static void add_to_diary(void) {
  FILE *diary = fopen(DIARY, "a+");
  if (diary == NULL) fail(DIARY);
  for (int c; (c = getchar()) != EOF;) putc(c, diary);
  if (fflush(diary) != 0) fail(DIARY);

  rewind(diary);
  char line[200];
  for (int number = 1; fgets(line, sizeof line, diary); number++) printf("%3d  %s", number, line);
  fclose(diary);
}

static void list_folder(void) {
  DIR *folder = opendir(".");
  if (folder == NULL) fail(FOLDER);
  for (struct dirent *entry; (entry = readdir(folder)) != NULL;) {
    struct stat status;
    if (stat(entry->d_name, &status) != 0) fail(entry->d_name);
    if (S_ISREG(status.st_mode)) printf("%s: %ld bytes\n", entry->d_name, status.st_size);
  }
  closedir(folder);
}

int main(void) {
  if ((mkdir(FOLDER, 0777) != 0 && errno != EEXIST) || chdir(FOLDER) != 0) fail(FOLDER);
  add_to_diary();
  list_folder();
  return 0;
}
