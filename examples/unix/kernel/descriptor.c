// File descriptors: the small numbers by which a process names its open files. A new one is always
// the lowest that is free.

#include "file.h"
#include "process.h"
#include "syscall.h"

static bool is_in_range(int fd) { return fd >= 0 && fd < OPEN_MAX; }

// NULL if the descriptor is not open.
struct file *descriptor_file(int fd) {
  return is_in_range(fd) ? current->descriptors[fd].file : NULL;
}

int descriptor_find_free(int lowest) {
  for (int fd = lowest; fd < OPEN_MAX; fd++) {
    if (descriptor_file(fd) == NULL) return fd;
  }
  return -EMFILE;
}

// Hands the caller's use of the file to a free descriptor, which it returns.
int descriptor_open(int fd, struct file *file, bool closes_on_exec) {
  current->descriptors[fd] = (struct descriptor){file, closes_on_exec};
  return fd;
}

int sys_close(int fd) {
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  current->descriptors[fd] = (struct descriptor){0};
  file_release(file);
  return 0;
}

int sys_dup2(int fd, int copy) {
  struct file *file = descriptor_file(fd);
  if (file == NULL || !is_in_range(copy)) return -EBADF;
  if (copy == fd) return copy;
  sys_close(copy);
  file->users++;
  return descriptor_open(copy, file, false);
}

int sys_fcntl(int fd, int command, int argument) {
  enum { CHANGEABLE = O_APPEND | O_NONBLOCK };
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  switch (command) {
  case F_DUPFD: {
    int copy = is_in_range(argument) ? descriptor_find_free(argument) : -EINVAL;
    return copy < 0 ? copy : sys_dup2(fd, copy);
  }
  case F_GETFD:
    return current->descriptors[fd].closes_on_exec ? FD_CLOEXEC : 0;
  case F_SETFD:
    current->descriptors[fd].closes_on_exec = argument & FD_CLOEXEC;
    return 0;
  case F_GETFL:
    return file->flags & (O_ACCMODE | CHANGEABLE);
  case F_SETFL:
    file->flags = (file->flags & ~CHANGEABLE) | (argument & CHANGEABLE);
    return 0;
  default:
    return -EINVAL;
  }
}

void descriptors_inherit(struct process *child) {
  for (int fd = 0; fd < OPEN_MAX; fd++) {
    struct descriptor descriptor = current->descriptors[fd];
    if (descriptor.file) descriptor.file->users++;
    child->descriptors[fd] = descriptor;
  }
}

void descriptors_close_on_exec(void) {
  for (int fd = 0; fd < OPEN_MAX; fd++) {
    if (current->descriptors[fd].closes_on_exec) sys_close(fd);
  }
}

void descriptors_close_all(void) {
  for (int fd = 0; fd < OPEN_MAX; fd++) {
    if (current->descriptors[fd].file) sys_close(fd);
  }
}
