// The functions on files and folders that take more than one system call.

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib.h"

WEAK int creat(const char *path, mode_t mode) {
  return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

WEAK int fsync(int fd) { return fcntl(fd, F_GETFD) < 0 ? -1 : __syscall(SYS_sync); }

WEAK int truncate(const char *path, off_t size) {
  int fd = open(path, O_WRONLY);
  if (fd < 0) return -1;
  int result = ftruncate(fd, size);
  close(fd);
  return result;
}

// These move the position and put it back, which another process that shares it could notice.
static ssize_t transfer_at(int call, int fd, const void *buffer, size_t size, off_t offset) {
  off_t before = lseek(fd, 0, SEEK_CUR);
  if (before < 0 || lseek(fd, offset, SEEK_SET) < 0) return -1;
  ssize_t result = __syscall(call, fd, buffer, size);
  lseek(fd, before, SEEK_SET);
  return result;
}

WEAK ssize_t pread(int fd, void *to, size_t size, off_t offset) {
  return transfer_at(SYS_read, fd, to, size, offset);
}

WEAK ssize_t pwrite(int fd, const void *from, size_t size, off_t offset) {
  return transfer_at(SYS_write, fd, from, size, offset);
}

// FAT has no permissions and no links, so whatever exists may be used in any way.
WEAK int access(const char *path, int mode) {
  struct stat status;
  return mode & ~(R_OK | W_OK | X_OK) ? fail(EINVAL) : stat(path, &status);
}

WEAK int chmod(const char *path, mode_t mode) {
  (void)mode;
  return access(path, F_OK);
}

WEAK mode_t umask(mode_t mask) {
  static mode_t current = 022;
  mode_t old = current;
  current = mask & 0777;
  return old;
}

WEAK int link(const char *existing, const char *other) {
  (void)other;
  return access(existing, F_OK) < 0 ? -1 : fail(EPERM);
}

// With no buffer, the result is from malloc.
WEAK char *getcwd(char *buffer, size_t size) {
  if (buffer && size == 0) return fail(EINVAL), NULL;
  if (size == 0) size = PATH_MAX;
  char *path = buffer ? buffer : malloc(size);
  if (path && __syscall(SYS_getcwd, path, size) == 0) return path;
  if (!buffer) free(path);
  return NULL;
}

struct __folder {
  int fd;
  struct dirent entry;
};

WEAK DIR *opendir(const char *path) {
  DIR *folder = malloc(sizeof *folder);
  if (folder && (folder->fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) >= 0) return folder;
  free(folder);
  return NULL;
}

WEAK struct dirent *readdir(DIR *folder) {
  return __syscall(SYS_readdir, folder->fd, &folder->entry) > 0 ? &folder->entry : NULL;
}

WEAK int dirfd(DIR *folder) { return folder->fd; }
WEAK void rewinddir(DIR *folder) { lseek(folder->fd, 0, SEEK_SET); }

WEAK int closedir(DIR *folder) {
  int result = close(folder->fd);
  free(folder);
  return result;
}
