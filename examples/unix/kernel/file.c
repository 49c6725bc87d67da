// The table of open files, and the calls that work on every kind of them.

#include "file.h"
#include "process.h"
#include "syscall.h"

static struct file files[MAX_FILES];

struct file *file_alloc(const struct file_type *type, int flags) {
  for (struct file *file = files; file != files + MAX_FILES; file++) {
    if (file->users > 0) continue;
    *file = (struct file){.users = 1, .flags = flags, .type = type};
    return file;
  }
  return NULL;
}

void file_release(struct file *file) {
  if (--file->users == 0 && file->type->close) file->type->close(file);
}

// For a read or a write that cannot go on yet.
int file_wait(struct file *file, const void *channel) {
  return file->flags & O_NONBLOCK ? -EAGAIN : sleep_on(channel);
}

static int transfer(int fd, struct uio uio) {
  struct file *file = descriptor_file(fd);
  if (file == NULL || (file->flags & O_ACCMODE) == (uio.is_read ? O_WRONLY : O_RDONLY)) {
    return -EBADF;
  }
  size_t size = uio.left;
  if (size == 0) return 0;
  if (size > SSIZE_MAX) return -EINVAL;
  int error = (uio.is_read ? file->type->read : file->type->write)(file, &uio);
  return uio.left < size ? (int)(size - uio.left) : error;
}

int sys_read(int fd, user_ptr buffer, size_t size) {
  return transfer(fd, (struct uio){buffer, size, .is_read = true});
}

int sys_write(int fd, user_ptr buffer, size_t size) {
  return transfer(fd, (struct uio){buffer, size, .is_read = false});
}
