// A stream is a file descriptor and a buffer, which at any time is used for reading or writing:
//
//   reading:  buffer | room for ungetc, and what has been read | next ... read_end
//   writing:  buffer ... what waits to be written | next ... write_end
//
// The end that is not in use is NULL, so getc and putc need one comparison.
#pragma once
#include <stdio.h>

enum {
  CAN_READ = 1,
  CAN_WRITE = 2,
  APPENDS = 4,
  AT_END = 8,
  HAS_FAILED = 16,
  BY_LINE = 32,
  OWNS_BUFFER = 64,
  IS_ALLOCATED = 128,
};

enum { PUSHBACK = 4 };

struct __file {
  unsigned char *next, *read_end, *write_end;
  unsigned char *buffer; // `tiny` in a stream that is not buffered
  size_t size;
  int descriptor;
  unsigned flags;
  FILE *next_open;
  unsigned char tiny[PUSHBACK + 1];
};

// The library uses these, since a program may have a `stdout` of its own.
extern FILE __stdin, __stdout, __stderr;

// The streams that fopen has made, and that are still open.
extern FILE *__open_files;

// Returns how many of the bytes were taken.
size_t __write_bytes(FILE *file, const void *bytes, size_t size);

// Writes what waits in the buffer, or gives back what was read ahead. Returns 0 or EOF.
int __flush(FILE *file);

// What exit does to the streams.
void __flush_all(void);

FILE *__open_stream(int descriptor, const char *mode);
