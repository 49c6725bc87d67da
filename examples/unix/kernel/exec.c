// Replacing a process's program. The new address space is built beside the old one, so after any
// error the caller goes on as it was. The program starts with argc, argv and envp in r0 to r2:
//
//   sp -> argv[0] ... NULL | envp[0] ... NULL | their strings | STACK_TOP

#include <arch/status.h>

#include "file.h"
#include "fs/fs.h"
#include "process.h"
#include "syscall.h"

// The top of the new stack, as it is put together. One is enough, since `exec` never sleeps.
static struct {
  union {
    user_ptr pointers[ARG_MAX / sizeof(user_ptr)];
    char bytes[ARG_MAX];
  };
  size_t count; // of pointers
  size_t size;  // of everything
} top;

// Appends a list of pointers, with its NULL. A missing list is an empty one.
static int gather_pointers(user_ptr list) {
  for (user_ptr at = list;; at += sizeof(user_ptr)) {
    if (top.count == COUNT(top.pointers)) return -E2BIG;
    user_ptr *pointer = &top.pointers[top.count++];
    *pointer = 0;
    int error = list ? copy_in(pointer, at, sizeof *pointer) : 0;
    if (error < 0 || *pointer == 0) return error;
  }
}

// Appends the strings, and makes each pointer the offset of its own.
static int gather_strings(void) {
  top.size = top.count * sizeof(user_ptr);
  for (user_ptr *pointer = top.pointers; pointer != top.pointers + top.count; pointer++) {
    if (*pointer == 0) continue;
    int length = copy_in_string(top.bytes + top.size, *pointer, ARG_MAX - top.size);
    if (length < 0) return length == -ENAMETOOLONG ? -E2BIG : length;
    *pointer = top.size;
    top.size += length + 1;
  }
  return 0;
}

static int push_lists(struct space *space, user_ptr argv, user_ptr envp, struct trap_frame *frame) {
  top.count = 0;
  int error = gather_pointers(argv);
  size_t argc = top.count - 1;
  if (error == 0) error = gather_pointers(envp);
  if (error == 0) error = gather_strings();
  if (error < 0) return error;

  frame->sp = (STACK_TOP - top.size) & -8;
  frame->r[0] = argc;
  frame->r[1] = frame->sp;
  frame->r[2] = frame->sp + (argc + 1) * sizeof(user_ptr);
  for (size_t i = 0; i < top.count; i++) {
    if (top.pointers[i] != 0) top.pointers[i] += frame->sp;
  }
  return copy_to_space(space, frame->sp, top.bytes, top.size);
}

// Returns argc, since the result of a system call goes to r0.
int exec(const char *path, user_ptr argv, user_ptr envp) {
  struct inode *inode;
  int error = path_open(path, 0, &inode);
  if (error < 0) return error;

  struct space space;
  user_ptr entry;
  error = inode->is_folder ? -EACCES : image_instantiate(inode, &space, &entry);
  inode_release(inode);
  if (error < 0) return error;

  struct trap_frame frame = {.ip = entry, .flags = FLAG_INTERRUPTS};
  if ((error = push_lists(&space, argv, envp, &frame)) < 0) {
    space_destroy(&space);
    return error;
  }

  // Nothing can fail from here on.
  table_use(space.root);
  space_destroy(&current->space);
  current->space = space;
  *current->frame = frame;
  const char *slash = strrchr(path, '/');
  strlcpy(current->name, slash ? slash + 1 : path, sizeof current->name);
  signal_reset_handlers();
  descriptors_close_on_exec();
  return frame.r[0];
}

int sys_execve(user_ptr user_path, user_ptr argv, user_ptr envp) {
  char path[PATH_MAX];
  int error = copy_in_string(path, user_path, sizeof path);
  return error < 0 ? error : exec(path, argv, envp);
}
