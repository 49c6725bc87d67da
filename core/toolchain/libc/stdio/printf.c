// The printf family: sinks for streams and for strings.

#include <limits.h>
#include <stdlib.h>

#include "file.h"
#include "format.h"
#include "forward.h"

struct stream_sink {
  struct sink sink;
  FILE *file;
  int has_failed;
  char buffer[128];
};

static void drain_to_stream(struct sink *sink) {
  struct stream_sink *stream = (struct stream_sink *)sink;
  size_t size = sink->next - stream->buffer;
  if (__write_bytes(stream->file, stream->buffer, size) < size) stream->has_failed = 1;
  sink->next = stream->buffer;
}

int vfprintf(FILE *file, const char *format, va_list arguments) {
  struct stream_sink stream;
  stream.sink.next = stream.buffer;
  stream.sink.end = stream.buffer + sizeof stream.buffer;
  stream.sink.count = 0;
  stream.sink.drain = drain_to_stream;
  stream.file = file;
  stream.has_failed = 0;
  int length = __format(&stream.sink, format, arguments);
  drain_to_stream(&stream.sink);
  return stream.has_failed ? -1 : length;
}

int vsnprintf(char *string, size_t size, const char *format, va_list arguments) {
  struct sink sink = {string, (char *)((uintptr_t)string + size - (size != 0)), 0, NULL};
  int length = __format(&sink, format, arguments);
  if (size != 0) *sink.next = 0;
  return length;
}

int vprintf(const char *format, va_list arguments) {
  return vfprintf(&__stdout, format, arguments);
}

int vsprintf(char *string, const char *format, va_list arguments) {
  return vsnprintf(string, INT_MAX, format, arguments);
}

int printf(const char *format, ...) { FORWARD(format, vfprintf(&__stdout, format, arguments)); }

int fprintf(FILE *file, const char *format, ...) {
  FORWARD(format, vfprintf(file, format, arguments));
}

int sprintf(char *string, const char *format, ...) {
  FORWARD(format, vsnprintf(string, INT_MAX, format, arguments));
}

int snprintf(char *string, size_t size, const char *format, ...) {
  FORWARD(format, vsnprintf(string, size, format, arguments));
}

static int print_to_heap(char **string, const char *format, va_list arguments) {
  va_list copy;
  va_copy(copy, arguments);
  int length = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  *string = length < 0 ? NULL : malloc(length + 1U);
  return *string ? vsprintf(*string, format, arguments) : -1;
}

int vasprintf(char **string, const char *format, va_list arguments) {
  return print_to_heap(string, format, arguments);
}

int asprintf(char **string, const char *format, ...) {
  FORWARD(format, print_to_heap(string, format, arguments));
}

static int print_to_descriptor(int descriptor, const char *format, va_list arguments) {
  FILE file = {.descriptor = descriptor, .flags = CAN_WRITE};
  file.buffer = file.tiny;
  return vfprintf(&file, format, arguments);
}

int vdprintf(int descriptor, const char *format, va_list arguments) {
  return print_to_descriptor(descriptor, format, arguments);
}

int dprintf(int descriptor, const char *format, ...) {
  FORWARD(format, print_to_descriptor(descriptor, format, arguments));
}
