// A program with its own surroundings, as an operating system's has, and with its own meanings for
// names that are not the standard's.
#define __STRICT_ANSI__ 1
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define FOREIGN(name) int name(void) { return -1; }
FOREIGN(strnlen) FOREIGN(strdup) FOREIGN(strcasecmp) FOREIGN(index) FOREIGN(bzero) FOREIGN(isatty)
FOREIGN(fstat) FOREIGN(fileno) FOREIGN(fdopen) FOREIGN(strtok_r) FOREIGN(gmtime_r) FOREIGN(getline)
int environ = 5;

static char heap[100000], file[100];
static size_t used, file_size, position;

void *sbrk(int change) { return (used += change) <= sizeof heap ? heap + used - change : NULL; }
int open(const char *path, int flags, ...) { return position = 0, *path + !flags; }
int close(int descriptor) { return descriptor < 0; }
long lseek(int descriptor, long offset, int whence) { return descriptor + offset + whence; }

int read(int descriptor, void *into, size_t size) {
  if (descriptor != 'f' + 1) return -1;
  if (size > file_size - position) size = file_size - position;
  memcpy(into, file + position, size);
  return position += size, size;
}

// It takes a byte at a time, as a pipe may.
int write(int descriptor, const char *from, size_t size) {
  if (descriptor == 'f') file[file_size++] = *from;
  else *(volatile char *)0x8200 = *from - 1;
  return size != 0;
}

int main(void) {
  FILE *stream = fopen("f", "w");
  fprintf(stream, "%.2s %d", "plus", gmtime(&(time_t){0})->tm_year);
  fclose(stream);
  char word[8];
  int year;
  stream = fopen("f", "r");
  if (fscanf(stream, "%s %d", word, &year) != 2 || year != 70 || environ != 5) return 1;
  if ((size_t)((char *)stream - heap) >= sizeof heap || getenv("none")) return 2;
  printf("%s\v", strtok(word, " "));
}
