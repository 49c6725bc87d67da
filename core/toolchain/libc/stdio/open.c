// Opening and closing streams, and temporary files.

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../stdlib/process.h"
#include "file.h"

// The flags for `open` that a mode such as "r+" stands for, or -1.
static int parse_mode(const char *mode) {
  int access = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
  if (*mode == 'r') return access;
  if (*mode == 'w') return access | O_CREAT | O_TRUNC | (strchr(mode, 'x') ? O_EXCL : 0);
  if (*mode == 'a') return access | O_CREAT | O_APPEND;
  errno = EINVAL;
  return -1;
}

static void attach(FILE *file, int descriptor, int flags) {
  file->descriptor = descriptor;
  file->flags &= BY_LINE | OWNS_BUFFER | IS_ALLOCATED;
  if ((flags & O_ACCMODE) != O_WRONLY) file->flags |= CAN_READ;
  if ((flags & O_ACCMODE) != O_RDONLY) file->flags |= CAN_WRITE;
  if (flags & O_APPEND) file->flags |= APPENDS;
  if (flags & O_APPEND && !(file->flags & CAN_READ)) lseek(descriptor, 0, SEEK_END);
}

static int detach(FILE *file) {
  int result = file->write_end ? __flush(file) : 0;
  if (file->descriptor >= 0 && close(file->descriptor) != 0) result = EOF;
  file->next = file->read_end = NULL;
  file->descriptor = -1;
  file->flags &= ~(CAN_READ | CAN_WRITE);
  return result;
}

FILE *__open_stream(int descriptor, const char *mode) {
  int flags = parse_mode(mode);
  FILE *file = flags < 0 ? NULL : malloc(sizeof *file + PUSHBACK + BUFSIZ);
  if (file == NULL) return NULL;
  *file = (FILE){
    .buffer = (unsigned char *)(file + 1),
    .size = PUSHBACK + BUFSIZ,
    .flags = IS_ALLOCATED,
    .next_open = __open_files,
  };
  attach(file, descriptor, flags);
  __flush_at_exit = __flush_all;
  return __open_files = file;
}

FILE *fdopen(int descriptor, const char *mode) { return __open_stream(descriptor, mode); }

FILE *fopen(const char *path, const char *mode) {
  int flags = parse_mode(mode);
  int descriptor = flags < 0 ? -1 : open(path, flags, 0666);
  if (descriptor < 0) return NULL;
  FILE *file = __open_stream(descriptor, mode);
  if (file == NULL) close(descriptor);
  return file;
}

FILE *freopen(const char *path, const char *mode, FILE *file) {
  int flags = parse_mode(mode), descriptor = file->descriptor;
  if (path) {
    detach(file);
    descriptor = flags < 0 ? -1 : open(path, flags, 0666);
  }
  if (flags < 0 || descriptor < 0 || __flush(file) != 0) {
    fclose(file);
    return NULL;
  }
  attach(file, descriptor, flags);
  if (path && file == &__stdout && file->buffer == file->tiny) setvbuf(file, NULL, _IOFBF, 0);
  return file;
}

int fclose(FILE *file) {
  int result = detach(file);
  if (file->flags & OWNS_BUFFER) free(file->buffer);
  file->flags &= ~OWNS_BUFFER;
  file->buffer = file->tiny;
  file->size = sizeof file->tiny;
  if (file->flags & IS_ALLOCATED) {
    FILE **link = &__open_files;
    while (*link != file) link = &(*link)->next_open;
    *link = file->next_open;
    free(file);
  }
  return result;
}

int remove(const char *path) {
  if (unlink(path) == 0) return 0;
  return errno == EISDIR ? rmdir(path) : -1;
}

// Writes a number that has not been used yet over the last six characters of the name.
static void number_name(char *name) {
  static unsigned counter;
  char *end = name + strlen(name);
  for (unsigned i = 0, rest = counter++; i < 6; i++, rest /= 10) *--end = '0' + rest % 10;
}

static int create_unique(char *name) {
  for (int tries = 0; tries < TMP_MAX; tries++) {
    number_name(name);
    int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
    if (descriptor >= 0 || errno != EEXIST) return descriptor;
  }
  return -1;
}

int mkstemp(char *pattern) {
  size_t length = strlen(pattern);
  if (length >= 6 && strcmp(pattern + length - 6, "XXXXXX") == 0) return create_unique(pattern);
  errno = EINVAL;
  return -1;
}

#define TEMPORARY_PATTERN "/tmXXXXXX"

char *tmpnam(char *name) {
  static char own_name[L_tmpnam];
  name = strcpy(name ? name : own_name, TEMPORARY_PATTERN);
  for (int tries = 0; tries < TMP_MAX; tries++) {
    number_name(name);
    int descriptor = open(name, O_RDONLY);
    if (descriptor < 0) return errno == ENOENT ? name : NULL;
    close(descriptor);
  }
  return NULL;
}

FILE *tmpfile(void) {
  char name[] = TEMPORARY_PATTERN;
  int descriptor = create_unique(name);
  if (descriptor < 0) return NULL;
  unlink(name);
  FILE *file = __open_stream(descriptor, "w+");
  if (file == NULL) close(descriptor);
  return file;
}
