// Writing to streams. stdout is not buffered, so what a program has printed shows even if it then
// crashes or hangs. Each call still makes few writes.

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "file.h"

#define UNBUFFERED(file) .buffer = file.tiny, .size = sizeof file.tiny

FILE __stdout = {UNBUFFERED(__stdout), .descriptor = STDOUT_FILENO, .flags = CAN_WRITE};
FILE __stderr = {UNBUFFERED(__stderr), .descriptor = STDERR_FILENO, .flags = CAN_WRITE};
FILE *const stdout = &__stdout;
FILE *const stderr = &__stderr;

static size_t write_all(FILE *file, const unsigned char *bytes, size_t size) {
  size_t done = 0;
  while (done < size) {
    ssize_t count = write(file->descriptor, bytes + done, size - done);
    if (count <= 0) {
      file->flags |= HAS_FAILED;
      break;
    }
    done += count;
  }
  return done;
}

int __flush(FILE *file) {
  int result = 0;
  if (file->write_end) {
    size_t size = file->next - file->buffer;
    if (write_all(file, file->buffer, size) < size) result = EOF;
  } else if (file->next < file->read_end) {
    // A console cannot take its input back, so that stays here.
    if (lseek(file->descriptor, file->next - file->read_end, SEEK_CUR) < 0) return 0;
  }
  file->next = file->read_end = file->write_end = NULL;
  return result;
}

size_t __write_bytes(FILE *file, const void *bytes, size_t size) {
  if (!(file->flags & CAN_WRITE)) {
    file->flags |= HAS_FAILED;
    errno = EBADF;
    return 0;
  }
  if (file->write_end == NULL || size > (size_t)(file->write_end - file->next)) {
    if (file->next && __flush(file) != 0) return 0;
    if (file->buffer == file->tiny || size >= file->size) return write_all(file, bytes, size);
    file->next = file->buffer;
    file->read_end = NULL;
    file->write_end = file->buffer + file->size;
  }
  memcpy(file->next, bytes, size);
  file->next += size;
  if (file->flags & BY_LINE && memchr(bytes, '\n', size) && __flush(file) != 0) return 0;
  return size;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *file) {
  return size && count ? __write_bytes(file, items, size * count) / size : 0;
}

static __attribute__((noinline)) int put_slowly(unsigned char byte, FILE *file) {
  return __write_bytes(file, &byte, 1) ? byte : EOF;
}

static inline int put(unsigned char byte, FILE *file) {
  if (file->next < file->write_end && byte != '\n') return *file->next++ = byte;
  return put_slowly(byte, file);
}

int fputc(int character, FILE *file) { return put(character, file); }
int putc(int character, FILE *file) { return put(character, file); }
int putchar(int character) { return put(character, &__stdout); }

int fputs(const char *string, FILE *file) {
  size_t length = strlen(string);
  return __write_bytes(file, string, length) == length ? 0 : EOF;
}

int puts(const char *string) {
  return fputs(string, &__stdout) == EOF ? EOF : put_slowly('\n', &__stdout);
}

void perror(const char *prefix) {
  const char *message = strerror(errno);
  if (prefix && *prefix) fprintf(&__stderr, "%s: %s\n", prefix, message);
  else fprintf(&__stderr, "%s\n", message);
}
