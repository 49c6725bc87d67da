// Reading from streams.

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "file.h"

static unsigned char stdin_buffer[PUSHBACK + BUFSIZ];

FILE __stdin = {
  .buffer = stdin_buffer,
  .size = sizeof stdin_buffer,
  .descriptor = STDIN_FILENO,
  .flags = CAN_READ,
};
FILE *const stdin = &__stdin;

// Returns 0 at the end of the file, or after an error.
static size_t read_some(FILE *file, void *into, size_t size) {
  if (!(file->flags & CAN_READ)) {
    file->flags |= HAS_FAILED;
    errno = EBADF;
    return 0;
  }
  if (file->flags & AT_END || (file->write_end && __flush(file) != 0)) return 0;
  if (file == &__stdin && __stdout.flags & BY_LINE) __flush(&__stdout); // It may hold a prompt.
  ssize_t count = read(file->descriptor, into, size);
  if (count > 0) return count;
  file->flags |= count == 0 ? AT_END : HAS_FAILED;
  return 0;
}

static size_t refill(FILE *file) {
  size_t count = read_some(file, file->buffer + PUSHBACK, file->size - PUSHBACK);
  if (count != 0) {
    file->next = file->buffer + PUSHBACK;
    file->read_end = file->next + count;
  }
  return count;
}

static inline int get(FILE *file) {
  return file->next < file->read_end || refill(file) ? *file->next++ : EOF;
}

int fgetc(FILE *file) { return get(file); }
int getc(FILE *file) { return get(file); }
int getchar(void) { return get(&__stdin); }

int ungetc(int character, FILE *file) {
  if (character == EOF || !(file->flags & CAN_READ)) return EOF;
  if (file->read_end == NULL) {
    if (__flush(file) != 0) return EOF;
    file->next = file->read_end = file->buffer + PUSHBACK;
  }
  if (file->next == file->buffer) return EOF;
  file->flags &= ~AT_END;
  return *--file->next = character;
}

size_t fread(void *items, size_t size, size_t count, FILE *file) {
  unsigned char *into = items;
  size_t left = size * count;
  while (left != 0) {
    size_t piece = file->read_end ? file->read_end - file->next : 0;
    if (piece == 0 && left >= file->size - PUSHBACK) {
      if ((piece = read_some(file, into, left)) == 0) break;
    } else {
      if (piece == 0 && (piece = refill(file)) == 0) break;
      if (piece > left) piece = left;
      memcpy(into, file->next, piece);
      file->next += piece;
    }
    into += piece, left -= piece;
  }
  return size ? (into - (unsigned char *)items) / size : 0;
}

char *fgets(char *line, int size, FILE *file) {
  if (size <= 0) return NULL;
  char *at = line;
  for (int character = 0; --size != 0 && character != '\n'; *at++ = character) {
    if ((character = get(file)) != EOF) continue;
    if (at == line || !(file->flags & AT_END)) return NULL;
    break;
  }
  *at = 0;
  return line;
}

static ssize_t read_until(char **line, size_t *size, int last, FILE *file) {
  size_t length = 0;
  if (*line == NULL) *size = 0;
  for (int character; (character = get(file)) != EOF;) {
    if (length + 2 > *size) {
      size_t new_size = 2 * length + 64;
      char *longer = realloc(*line, new_size);
      if (longer == NULL) {
        file->flags |= HAS_FAILED;
        return -1;
      }
      *line = longer, *size = new_size;
    }
    (*line)[length++] = character;
    if (character == (unsigned char)last) break;
  }
  if (length == 0) return -1;
  (*line)[length] = 0;
  return length;
}

ssize_t getdelim(char **line, size_t *size, int last, FILE *file) {
  return read_until(line, size, last, file);
}

ssize_t getline(char **line, size_t *size, FILE *file) {
  return read_until(line, size, '\n', file);
}
