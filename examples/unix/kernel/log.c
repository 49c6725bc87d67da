// What the kernel has to say. Its log, which tells why each program crashed, is kept in memory for
// `cat /dev/log`. Only a panic goes to the console.

#include <stdarg.h>
#include <stdio.h>

#include "file.h"
#include "process.h"

enum { MAX_LINE = 128, PANIC_STATUS = 70 };

static char text[4096];
static size_t length;

static size_t format_line(char *line, const char *format, va_list arguments) {
  size_t size = min(vsnprintf(line, MAX_LINE, format, arguments), MAX_LINE - 1);
  line[size] = '\n';
  return size + 1;
}

void log_printf(const char *format, ...) {
  while (length + MAX_LINE > sizeof text) {
    char *second = (char *)memchr(text, '\n', length) + 1;
    length -= second - text;
    memmove(text, second, length);
  }
  va_list arguments;
  va_start(arguments, format);
  length += format_line(text + length, format, arguments);
  va_end(arguments);
}

void panic(const char *format, ...) {
  char line[MAX_LINE];
  va_list arguments;
  va_start(arguments, format);
  console_print("panic: ", 7);
  console_print(line, format_line(line, format, arguments));
  va_end(arguments);
  cores_halt(PANIC_STATUS);
}

static int log_read(struct file *file, struct uio *uio) {
  if (file->position >= length) return 0;
  size_t size = min(uio->left, length - file->position);
  int error = uio_move(uio, text + file->position, size);
  if (error == 0) file->position += size;
  return error;
}

const struct file_type log_type = {S_IFCHR, log_read, discard, NULL};
