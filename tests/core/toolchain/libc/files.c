// Random work on files and folders. A FAT disk must give the answers that the host's file system
// does, and end up holding the same.
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cases.h"

static const char *const names[] = {
  "A", "b.txt", "README.TXT", ".profile", "a long name, first.text", "a long name, second.text",
  "thirteen.char", "žluťoučký 🦆", "given",
  "a name so long that its parts lie in more than one sector of a folder, and maybe in more than "
  "one cluster as well, since each of them holds no more than thirteen of its many characters",
};

static unsigned char data[6000];
static FILE *streams[4];
static int descriptors[4] = {-1, -1, -1, -1};

static char *any_path(char *path) {
  strcpy(path, below(8) ? "" : "./");
  for (int depth = below(5) / 2; depth > 0; depth--) {
    strcat(strcat(path, names[below(3) * 4]), "/");
  }
  return strcat(path, names[below(COUNT(names))]);
}

static long tell(const char *what, long result) {
  printf(" %s %ld", what, result < 0 ? -errno : result);
  return result;
}

static void tell_data(const void *bytes, long size) {
  unsigned hash = 0;
  for (long i = 0; i < size; i++) hash = hash * 31 + ((const unsigned char *)bytes)[i];
  printf(" %x", hash);
}

static size_t new_data(void) {
  size_t size = below(2) ? below(sizeof data) : below(40);
  for (size_t i = 0, step = next32(); i < size; i++) data[i] = 1 + (i * (step & 0xFFFF) >> 7) % 255;
  return size;
}

static void list(const char *path) {
  DIR *folder = opendir(path);
  if (tell("opendir", folder ? 0 : -1) < 0) return;
  unsigned sum = 0;
  for (struct dirent *entry; (entry = readdir(folder)) != NULL;) {
    if (strspn(entry->d_name, ".") == strlen(entry->d_name)) continue;
    unsigned hash = entry->d_type;
    for (const char *at = entry->d_name; *at; at++) hash = hash * 31 + (unsigned char)*at;
    sum += hash;
  }
  printf(" %x", sum);
  closedir(folder);
}

static void change_tree(void) {
  char path[600], other[600];
  struct stat status;
  printf("%.40s", any_path(path));
  switch (below(8)) {
    case 0: case 1: tell("mkdir", mkdir(path, 0777)); break;
    case 2: tell("rmdir", rmdir(path)); break;
    case 3: tell("remove", remove(path)); break;
    case 4: list(below(4) ? path : "."); break;
    case 5:
      if (tell("stat", stat(path, &status)) < 0) break;
      tell("size", S_ISDIR(status.st_mode) ? 0 : status.st_size + 1);
      break;
    // When several errors apply, any may be given.
    default: printf(" rename %d", rename(path, any_path(other)));
  }
}

static void use_descriptor(int *descriptor) {
  static const int flags[] = {O_RDWR, O_RDWR | O_APPEND, O_WRONLY | O_TRUNC, O_RDWR | O_EXCL};
  char path[600];
  int choice = *descriptor < 0 ? 0 : below(7);
  if (choice == 0) {
    if (*descriptor >= 0) close(*descriptor);
    int creates = below(4) ? O_CREAT : 0, mode = flags[below(4)];
    *descriptor = open(any_path(path), mode | creates, 0666);
    tell("open", *descriptor < 0 ? -1 : 0);
  } else if (choice < 3) {
    tell("write", write(*descriptor, data, new_data()));
  } else if (choice < 5) {
    tell_data(data, tell("read", read(*descriptor, data, below(sizeof data))));
  } else if (choice == 5) {
    int whence = below(3);
    tell("lseek", lseek(*descriptor, (int)below(8000) - 4000, whence));
  } else {
    tell("ftruncate", ftruncate(*descriptor, below(2) ? below(9000) : 1024 * below(5)));
  }
}

// Nothing else has these files open, since libraries differ in when they write their buffers.
static void use_stream(int index) {
  static const char *const modes[] = {"r+", "w+", "a+", "r+b"};
  FILE *file = streams[index];
  int choice = file ? below(12) : 0;
  if (choice == 0) {
    char name[] = {'s', '0' + index, 0};
    if (file) tell("fclose", fclose(file));
    streams[index] = file = fopen(name, modes[below(4)]);
    if (tell("fopen", file ? 0 : -1) < 0) return;
    if (below(2)) setvbuf(file, NULL, below(3), 0);
    rewind(file);
    return;
  }
  // A seek must come between reading and writing.
  int whence = below(3);
  if (tell("fseek", fseek(file, (int)below(3000) - 1000, whence)) < 0) fseek(file, 0, SEEK_SET);
  for (int steps = below(4); steps >= 0; steps--) {
    int character = below(256);
    if (choice < 5) {
      if (character & 1) tell("fwrite", fwrite(data, 1, new_data(), file));
      else tell("fputc", fputc(character, file)), tell("fprintf", fprintf(file, "%300d\n", steps));
    } else if (character % 3 == 0) {
      tell_data(data, 3 * tell("fread", fread(data, 3, below(sizeof data / 3), file)));
    } else if (character % 3 == 1) {
      char *line = fgets((char *)data, 2 + character, file);
      tell_data(data, line ? strlen(line) : 0);
    } else if ((character = getc(file)) != EOF) {
      ungetc(character ^ 1, file);
      tell("ftell", ftell(file)), tell("getc", getc(file));
    }
    tell("ftell", ftell(file)), tell("feof", feof(file));
  }
}

int main(void) {
  for (int i = 0; i < CASES; i++) {
    int choice = below(5), index = below(4);
    if (choice < 2) change_tree();
    else if (choice < 4) use_descriptor(&descriptors[index]);
    else use_stream(index);
    putchar('\n');
  }
}
