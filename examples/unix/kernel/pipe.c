// Pipes. The bytes wait in a ring of pages, which are allocated as it first fills.
//
// A reader sleeps while the ring is empty, and sees the end of the file once no writer is left. A
// writer sleeps while it is full, and gets SIGPIPE once no reader is left. A write of up to
// PIPE_BUF bytes is never mixed with another's.

#include "file.h"
#include "process.h"
#include "syscall.h"

enum { RING_PAGES = 16, RING_SIZE = RING_PAGES * PAGE };

struct pipe {
  bool has_reader, has_writer; // neither, if the slot is free
  size_t start, size;          // of the bytes in the ring
  char *pages[RING_PAGES];
};

static struct pipe pipes[MAX_FILES / 4];

// Moves up to `size` bytes at a place in the ring, as far as the end of a page. Returns how many.
static int move(struct pipe *pipe, size_t place, size_t size, struct uio *uio) {
  char **page = &pipe->pages[place / PAGE % RING_PAGES];
  if (*page == NULL && (*page = page_alloc()) == NULL) return -ENOMEM;
  size = min(min(size, uio->left), PAGE - place % PAGE);
  int error = uio_move(uio, *page + place % PAGE, size);
  return error < 0 ? error : (int)size;
}

static int pipe_read(struct file *file, struct uio *uio) {
  struct pipe *pipe = file->pipe;
  while (pipe->size == 0 && pipe->has_writer) {
    int error = file_wait(file, pipe);
    if (error < 0) return error;
  }
  wakeup(pipe);
  while (pipe->size > 0 && uio->left > 0) {
    int count = move(pipe, pipe->start, pipe->size, uio);
    if (count < 0) return count;
    pipe->size -= count;
    // A pipe whose reader keeps up stays in its first page.
    pipe->start = pipe->size == 0 ? 0 : (pipe->start + count) % RING_SIZE;
  }
  return 0;
}

static int pipe_write(struct file *file, struct uio *uio) {
  struct pipe *pipe = file->pipe;
  bool is_atomic = uio->left <= PIPE_BUF;
  while (uio->left > 0) {
    if (!pipe->has_reader) {
      signal_send(current, SIGPIPE);
      return -EPIPE;
    }
    size_t room = RING_SIZE - pipe->size;
    if (room < (is_atomic ? uio->left : 1)) {
      int error = file_wait(file, pipe);
      if (error < 0) return error;
      continue;
    }
    int count = move(pipe, pipe->start + pipe->size, room, uio);
    if (count < 0) return count;
    if (pipe->size == 0) wakeup(pipe);
    pipe->size += count;
  }
  return 0;
}

static void pipe_close(struct file *file) {
  struct pipe *pipe = file->pipe;
  if ((file->flags & O_ACCMODE) == O_RDONLY) pipe->has_reader = false;
  else pipe->has_writer = false;
  wakeup(pipe);
  if (pipe->has_reader || pipe->has_writer) return;
  for (int i = 0; i < RING_PAGES && pipe->pages[i]; i++) page_release(pipe->pages[i]);
  *pipe = (struct pipe){0};
}

static const struct file_type pipe_type = {S_IFIFO, pipe_read, pipe_write, pipe_close};

static int open_end(struct pipe *pipe, int access) {
  int fd = descriptor_find_free(0);
  if (fd < 0) return fd;
  struct file *file = file_alloc(&pipe_type, access);
  if (file == NULL) return -ENFILE;
  file->pipe = pipe;
  if (access == O_RDONLY) pipe->has_reader = true;
  else pipe->has_writer = true;
  return descriptor_open(fd, file, false);
}

int sys_pipe(user_ptr result) {
  struct pipe *pipe = pipes;
  while (pipe->has_reader || pipe->has_writer) {
    if (++pipe == pipes + COUNT(pipes)) return -ENFILE;
  }
  int fds[2];
  if ((fds[0] = open_end(pipe, O_RDONLY)) < 0) return fds[0];
  fds[1] = open_end(pipe, O_WRONLY);
  int error = fds[1] < 0 ? fds[1] : copy_out(result, fds, sizeof fds);
  if (error < 0) {
    sys_close(fds[0]);
    sys_close(fds[1]);
  }
  return error;
}
