// Scenes with a FAT disk, for what the host's file system cannot show.
#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scenes.h"

#define FAILS(call, error) assert((long)(call) == -1 && errno == (error))

static void names(void) {
  static const char *const bad[] = {"a:b", "a*", "dot.", "space ", "tab\t"};
  for (int i = 0; i < 5; i++) {
    FAILS(creat(bad[i], 0), EINVAL);
    FAILS(mkdir(bad[i], 0), EINVAL);
  }
  FAILS(creat("\xC5", 0), EILSEQ);
  char name[300] = {0};
  FAILS(creat(memset(name, 'n', 256), 0), ENAMETOOLONG);
  assert(close(creat(name + 1, 0)) == 0 && unlink(name + 1) == 0);

  assert(mkdir("Ponds", 0) == 0 && chdir("/PONDS/./") == 0 && creat("../ponds/Žabí tůň", 0) >= 0);
  FAILS(open("žABÍ TŮŇ", O_CREAT | O_EXCL), EEXIST);
  assert(access("_AB_T_~1", F_OK) == 0 && rename("žabí tůň", "ŽABÍ TŮŇ") == 0);
  FAILS(open("ŽABÍ TŮŇ/", O_RDONLY), ENOTDIR);
  assert(strcmp(getcwd(name, sizeof name), "/PONDS") == 0 && chdir("../..") == 0);
  FAILS(rmdir("."), EBUSY);
  FAILS(open("ponds", O_RDONLY), EISDIR);
  for (int i = 0; i < 12; i++) {
    sprintf(name, "alike name %d.text", i);
    assert(close(creat(name, 0)) == 0);
  }
}

static void fill(void) {
  static char block[3000];
  int descriptor = creat("big", 0), total = 0;
  for (int count; (count = write(descriptor, block, sizeof block)) > 0;) total += count;
  assert(errno == ENOSPC);
  FAILS(mkdir("folder", 0), ENOSPC);
  FILE *file = fopen("small", "w");
  assert(fputs("lost", file) >= 0 && fclose(file) == EOF && errno == ENOSPC);

  int made = 0;
  for (; sprintf(block, "%0200d", made), close(creat(block, 0)) == 0; made++) continue;
  FAILS(creat(block, 0), ENOSPC);
  printf("%d %d\n", total, made);
}

static void crash(void) {
  FILE *file = fopen("log", "w");
  fputs("flushed", file), fflush(file), fputs(" and not", file);
  __builtin_trap();
}

static void temporary(void) {
  char name[L_tmpnam], line[8];
  FILE *file = tmpfile();
  assert(fprintf(file, "%5000d", 42) == 5000 && fseek(file, -2, SEEK_END) == 0);
  assert(strcmp(fgets(line, sizeof line, file), "42") == 0);
  assert(freopen(tmpnam(name), "w", stdout) && puts("12 ab") >= 0 && fflush(stdout) == 0);
  int number;
  assert(freopen(name, "r", stdin) && scanf("%d", &number) == 1 && number == 12);
  char *rest = NULL;
  size_t size;
  assert(getline(&rest, &size, stdin) == 4 && getline(&rest, &size, stdin) == -1);
  assert(rename(name, "kept") == 0 && puts("more") >= 0);
  while (fopen("kept", "r")) number++;
  assert(errno == EMFILE && number == 12 + FOPEN_MAX - 6);
}

static void append(void) {
  FILE *file = fopen("given", "a");
  if (!file || fputs("more", file) < 0 || fclose(file) != 0) perror("given");
}

// Reads everything, and then tries to change it.
static void walk(void) {
  static int visits;
  static char block[5000];
  DIR *folder = opendir(".");
  for (struct dirent *entry; folder && visits++ < 300 && (entry = readdir(folder));) {
    struct stat status;
    if (entry->d_name[0] == '.' || stat(entry->d_name, &status) != 0) continue;
    printf("%s %ld %lld\n", entry->d_name, status.st_size, status.st_mtime);
    if (chdir(entry->d_name) == 0) {
      walk();
      chdir("..");
    }
    int descriptor = open(entry->d_name, O_RDWR);
    for (int i = 0; i < 20 && read(descriptor, block, sizeof block) > 0; i++) continue;
    write(descriptor, block, sizeof block), close(descriptor);
    if (rename(entry->d_name, "/moved") == 0) remove("/moved");
  }
  if (folder) closedir(folder);
}

SCENES(SCENE(names), SCENE(fill), SCENE(crash), SCENE(temporary), SCENE(append), SCENE(walk))
