// A stream's buffer, position and state.

#include <stdlib.h>
#include <unistd.h>

#include "../stdlib/process.h"
#include "file.h"

FILE *__open_files;

static int flush_output(FILE *file) { return file->write_end ? __flush(file) : 0; }

int fflush(FILE *file) {
  if (file) return __flush(file);
  int result = flush_output(&__stdout) | flush_output(&__stderr);
  for (file = __open_files; file; file = file->next_open) result |= flush_output(file);
  return result;
}

void __flush_all(void) { fflush(NULL); }

int setvbuf(FILE *file, char *buffer, int mode, size_t size) {
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
  if (__flush(file) != 0 || file->next != NULL) return EOF;
  unsigned flags = mode == _IOLBF ? BY_LINE : 0;
  if (mode == _IONBF) {
    buffer = (char *)file->tiny, size = sizeof file->tiny;
  } else if (buffer == NULL || size <= PUSHBACK) {
    size = PUSHBACK + (size > BUFSIZ ? size : BUFSIZ);
    if ((buffer = malloc(size)) == NULL) return EOF;
    flags |= OWNS_BUFFER;
  }
  if (file->flags & OWNS_BUFFER) free(file->buffer);
  file->flags = (file->flags & ~(BY_LINE | OWNS_BUFFER)) | flags;
  file->buffer = (unsigned char *)buffer;
  file->size = size;
  __flush_at_exit = __flush_all;
  return 0;
}

void setbuf(FILE *file, char *buffer) { setvbuf(file, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }

int fseek(FILE *file, long offset, int whence) {
  if (flush_output(file) != 0) return -1;
  if (whence == SEEK_CUR) offset -= file->read_end - file->next;
  if (lseek(file->descriptor, offset, whence) < 0) return -1;
  file->next = file->read_end = NULL;
  file->flags &= ~AT_END;
  return 0;
}

long ftell(FILE *file) {
  int whence = file->write_end && file->flags & APPENDS ? SEEK_END : SEEK_CUR;
  long position = lseek(file->descriptor, 0, whence);
  if (position < 0) return -1;
  return position + (file->next - (file->write_end ? file->buffer : file->read_end));
}

void rewind(FILE *file) {
  fseek(file, 0, SEEK_SET);
  clearerr(file);
}

int fseeko(FILE *file, off_t offset, int whence) { return fseek(file, offset, whence); }
off_t ftello(FILE *file) { return ftell(file); }
int fgetpos(FILE *file, fpos_t *position) { return (*position = ftell(file)) < 0 ? -1 : 0; }
int fsetpos(FILE *file, const fpos_t *position) { return fseek(file, *position, SEEK_SET); }

void clearerr(FILE *file) { file->flags &= ~(AT_END | HAS_FAILED); }
int feof(FILE *file) { return (file->flags & AT_END) != 0; }
int ferror(FILE *file) { return (file->flags & HAS_FAILED) != 0; }
int fileno(FILE *file) { return file->descriptor; }
