// Files and folders. What these leave in /tmp is for a check of the disk to look at.

#include <dirent.h>

#include "selftest.h"

static off_t size_of(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? status.st_size : -1;
}

static int count_entries(const char *path) {
  int count = 0;
  DIR *folder = opendir(path);
  while (readdir(folder)) count++;
  closedir(folder);
  return count;
}

static bool lists(const char *name) {
  DIR *folder = opendir(".");
  struct dirent *entry;
  while ((entry = readdir(folder)) && strcmp(entry->d_name, name) != 0) {}
  closedir(folder);
  return entry != NULL;
}

TEST(read_write_and_seek) {
  char bytes[8];
  int fd = open("file", O_RDWR | O_CREAT | O_EXCL, 0666);
  FAILS(open("file", O_RDWR | O_CREAT | O_EXCL, 0666), EEXIST);
  CHECK(write(fd, "0123456789", 10) == 10 && ftruncate(fd, 4) == 0);
  CHECK(lseek(fd, 5118, SEEK_SET) == 5118 && write(fd, "tail", 4) == 4 && size_of("file") == 5122);
  CHECK(pread(fd, bytes, 8, 0) == 8 && memcmp(bytes, "0123\0\0\0\0", 8) == 0);
  CHECK(lseek(fd, -6, SEEK_END) == 5116 && read(fd, bytes, 8) == 6 && read(fd, bytes, 8) == 0);
  CHECK(memcmp(bytes, "\0\0tail", 6) == 0);
  FAILS(lseek(fd, -1, SEEK_SET), EINVAL);

  put("file", "short");
  CHECK(write(open("file", O_WRONLY | O_APPEND), "er", 2) == 2 && holds("file", "shorter"));
  FAILS(open("missing/file", O_WRONLY | O_CREAT, 0666), ENOENT);
  FAILS(open("file/file", O_RDONLY), ENOTDIR);
  FAILS(open(".", O_WRONLY), EISDIR);
  FAILS(open("", O_RDONLY), ENOENT);
}

TEST(names) {
  char longest[257] = "";
  const char *names[] = {
    "a", "UPPER.TXT", "Mixed.Txt", "half.TXT", ".hidden", "two words", "a.b.c", "a+b",
    "thirteen.char", "žluťoučký 🦆", memset(longest, 'n', 255),
  };
  for (size_t i = 0; i < COUNT(names); i++) put(names[i], names[i]);
  for (size_t i = 0; i < COUNT(names); i++) {
    CHECK(lists(names[i]) && holds(names[i], names[i]));
  }
  CHECK(holds("upper.txt", "UPPER.TXT") && holds("TWO WORDS", "two words"));
  CHECK(holds("ŽLUŤOUČKÝ 🦆", "žluťoučký 🦆"));
  CHECK(rename("a", "A") == 0 && lists("A") && !lists("a") && holds("A", "a"));
  FAILS(creat(memset(longest, 'n', 256), 0666), ENAMETOOLONG);
  FAILS(creat("what?", 0666), EINVAL);
  FAILS(mkdir("dot.", 0777), EINVAL);
  FAILS(creat("\xC0\xAF", 0666), EILSEQ);
}

TEST(folders) {
  char path[PATH_MAX];
  CHECK(mkdir("a", 0777) == 0 && mkdir("a/A deep one/", 0777) == 0);
  CHECK(chdir("a//./A deep one/../A deep one") == 0 && count_entries(".") == 2);
  CHECK(strcmp(getcwd(path, sizeof path), "/tmp/folders/a/A deep one") == 0);
  CHECK(getcwd(path, 5) == NULL && errno == ERANGE);
  FAILS(mkdir("../../a", 0777), EEXIST);
  FAILS(rmdir("/tmp/folders/a"), ENOTEMPTY);
  FAILS(unlink("/tmp/folders/a"), EISDIR);
  FAILS(rmdir("/readme.txt"), ENOTDIR);
  FAILS(rmdir("/"), EBUSY);

  for (int i = 0; i < 40; i++) sprintf(path, "a similar name %d", i), put(path, path);
  CHECK(count_entries(".") == 42 && holds("a similar name 33", "a similar name 33"));
  CHECK(system("rm *") == 0 && rmdir("../A deep one") == 0);
  FAILS(creat("in a removed folder", 0666), ENOENT);
  CHECK(chdir("/..") == 0 && strcmp(getcwd(path, sizeof path), "/") == 0);
}

TEST(renaming) {
  char path[PATH_MAX];
  CHECK(mkdir("a", 0777) == 0 && mkdir("a/b", 0777) == 0 && mkdir("c", 0777) == 0);
  put("old", "old");
  int fd = creat("new", 0666);
  CHECK(rename("new", "a/b/moved while open") == 0 && write(fd, "new", 3) == 3);
  CHECK(rename("a/b/moved while open", "old") == 0 && write(fd, "er", 2) == 2);
  CHECK(rename("old", "old") == 0 && holds("old", "newer") && count_entries("a/b") == 2);
  FAILS(rename("a", "a/b/a"), EINVAL);
  FAILS(rename("c", "a"), ENOTEMPTY);
  FAILS(rename("old", "c"), EISDIR);
  FAILS(rename("c", "old"), ENOTDIR);
  FAILS(rename("new", "old"), ENOENT);
  CHECK(chdir("a/b") == 0 && rename("../b", "../../c") == 0 && holds("../old", "newer"));
  CHECK(strcmp(getcwd(path, sizeof path), "/tmp/renaming/c") == 0);
}

TEST(removed_while_open) {
  char bytes[8] = "";
  int fd = open("file", O_RDWR | O_CREAT, 0666);
  CHECK(write(fd, "still", 5) == 5 && unlink("file") == 0);
  put("file", "another");
  CHECK(write(fd, "!", 1) == 1 && pread(fd, bytes, 7, 0) == 6 && strcmp(bytes, "still!") == 0);
  CHECK(holds("file", "another"));
}

static off_t fill_disk(const char *path) {
  static char block[30000];
  int fd = creat(path, 0666);
  while (write(fd, block, sizeof block) > 0) {}
  CHECK(errno == ENOSPC && close(fd) == 0);
  return size_of(path);
}

TEST(disk_runs_out) {
  put("kept", "kept");
  off_t room = fill_disk("big");
  FAILS(mkdir("folder", 0777), ENOSPC);
  CHECK(truncate("big", room - 5000) == 0);
  FAILS(truncate("kept", 1000000), ENOSPC);
  FAILS(pwrite(open("kept", O_WRONLY), "x", 1, INT_MAX - 1), ENOSPC);
  CHECK(holds("kept", "kept") && truncate("big", room) == 0 && unlink("big") == 0);
}

TEST(root_folder_runs_out) {
  char path[256] = "/";
  int count = 0, fd;
  while (sprintf(path + 1, "%0250d", count), (fd = creat(path, 0666)) >= 0) count++, close(fd);
  CHECK(errno == ENOSPC && count > 10);
  FAILS(mkdir(path, 0777), ENOSPC);
  FAILS(rename("/readme.txt", path), ENOSPC);
  while (count-- > 0) sprintf(path + 1, "%0250d", count), CHECK(unlink(path) == 0);
}
