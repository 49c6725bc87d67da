// The files in /dev. FAT cannot hold them, so `open` knows them by their full names.

#include "file.h"

static int read_nothing(struct file *file, struct uio *uio) {
  (void)file, (void)uio;
  return 0;
}

static int read_zeros(struct file *file, struct uio *uio) {
  (void)file;
  char zeros[256] = {0};
  int error = 0;
  while (uio->left > 0 && error == 0) error = uio_move(uio, zeros, min(uio->left, sizeof zeros));
  return error;
}

int discard(struct file *file, struct uio *uio) {
  (void)file;
  uio->left = 0;
  return 0;
}

static const struct file_type null_type = {S_IFCHR, read_nothing, discard, NULL};
static const struct file_type zero_type = {S_IFCHR, read_zeros, discard, NULL};

static const struct {
  const char *path;
  const struct file_type *type;
} devices[] = {
  {"/dev/console", &console_type},
  {"/dev/tty", &console_type},
  {"/dev/log", &log_type},
  {"/dev/null", &null_type},
  {"/dev/zero", &zero_type},
};

const struct file_type *device_named(const char *path) {
  for (size_t i = 0; i < COUNT(devices); i++) {
    if (strcmp(path, devices[i].path) == 0) return devices[i].type;
  }
  return NULL;
}
