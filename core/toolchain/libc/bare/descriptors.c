// File descriptors: 0 is the keyboard, 1 and 2 are the TTY, and the rest are files.

#include <errno.h>
#include <unistd.h>

#include "machine.h"

const struct file_calls *__file_calls;

static bool is_console(int descriptor) { return (unsigned)descriptor < FIRST_FILE; }

static int fail(int error) {
  errno = error;
  return -1;
}

ssize_t read(int descriptor, void *into, size_t size) {
  if (is_console(descriptor)) return __read_console(into, size);
  return __file_calls ? __file_calls->read(descriptor, into, size) : fail(EBADF);
}

ssize_t write(int descriptor, const void *from, size_t size) {
  if (!is_console(descriptor)) {
    return __file_calls ? __file_calls->write(descriptor, from, size) : fail(EBADF);
  }
  uintptr_t tty = __machine.tty;
  for (const char *at = from, *end = at + size; tty && at != end; at++) {
    ducky_port8(tty + TTY_MMIO_DATA) = *at;
  }
  return size;
}

off_t lseek(int descriptor, off_t offset, int whence) {
  if (is_console(descriptor)) return fail(ESPIPE);
  return __file_calls ? __file_calls->lseek(descriptor, offset, whence) : fail(EBADF);
}

int close(int descriptor) {
  if (is_console(descriptor)) return 0;
  return __file_calls ? __file_calls->close(descriptor) : fail(EBADF);
}

int isatty(int descriptor) {
  if (is_console(descriptor) && __is_terminal()) return 1;
  errno = ENOTTY;
  return 0;
}
