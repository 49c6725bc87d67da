// Open files. A descriptor names one, and `dup` and `fork` share it, position and all.
//
//   a process's descriptors --> struct file --> an inode, a pipe or a device
#pragma once
#include <fcntl.h>

#include "memory.h"

struct process;

struct file {
  unsigned users; // 0 if the slot is free
  int flags;      // O_*
  const struct file_type *type;
  uint32_t position;
  union {
    struct inode *inode;
    struct pipe *pipe;
  };
};

// What makes one kind of file differ from another. `read` and `write` move what they can and return
// 0, or an error, which the caller sees only if nothing was moved.
struct file_type {
  mode_t mode; // S_IF*
  int (*read)(struct file *file, struct uio *uio);
  int (*write)(struct file *file, struct uio *uio);
  void (*close)(struct file *file); // may be NULL
};

// file.c

struct file *file_alloc(const struct file_type *type, int flags);
void file_release(struct file *file);
int file_wait(struct file *file, const void *channel);

// descriptor.c

struct file *descriptor_file(int fd);
int descriptor_find_free(int lowest);
int descriptor_open(int fd, struct file *file, bool closes_on_exec);
void descriptors_inherit(struct process *child);
void descriptors_close_on_exec(void);
void descriptors_close_all(void);

// device.c, console.c and log.c

extern const struct file_type console_type, log_type;

const struct file_type *device_named(const char *path);
int discard(struct file *file, struct uio *uio);
