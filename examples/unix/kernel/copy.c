// Moving bytes between the kernel and a process. This is the only place that uses a pointer from
// user mode. Each page goes through `space_fault`, just as the process's own access would, and is
// then reached at its physical address. So a bad pointer is -EFAULT, and the kernel never faults.

#include "process.h"

// Finds the byte at an address. The rest of its page follows it.
static int locate(struct space *space, user_ptr address, pte_t right, char **byte) {
  int error = space_fault(space, address, right);
  if (error == 0) *byte = (char *)pte_page(*walk(space->root, address, false)) + address % PAGE;
  return error;
}

static int copy(struct space *space, user_ptr address, char *kernel, size_t size, pte_t right) {
  while (size > 0) {
    char *user;
    int error = locate(space, address, right, &user);
    if (error < 0) return error;
    size_t piece = min(size, PAGE - address % PAGE);
    if (right == PTE_WRITE) memcpy(user, kernel, piece);
    else memcpy(kernel, user, piece);
    address += piece, kernel += piece, size -= piece;
  }
  return 0;
}

int copy_to_space(struct space *space, user_ptr to, const void *from, size_t size) {
  return copy(space, to, (char *)from, size, PTE_WRITE);
}

int copy_out(user_ptr to, const void *from, size_t size) {
  return copy_to_space(&current->space, to, from, size);
}

int copy_in(void *to, user_ptr from, size_t size) {
  return copy(&current->space, from, to, size, PTE_READ);
}

// Returns the string's length, or -ENAMETOOLONG if it and its zero need more than `room`.
int copy_in_string(char *to, user_ptr from, size_t room) {
  char *user = NULL;
  for (size_t length = 0; length < room; length++) {
    if (length == 0 || (from + length) % PAGE == 0) {
      int error = locate(&current->space, from + length, PTE_READ, &user);
      if (error < 0) return error;
    }
    if ((to[length] = *user++) == 0) return length;
  }
  return -ENAMETOOLONG;
}

// Moves the next `size` bytes of a read or a write. After an error none of them count.
int uio_move(struct uio *uio, void *bytes, size_t size) {
  int error = copy(&current->space, uio->address, bytes, size, uio->is_read ? PTE_WRITE : PTE_READ);
  if (error == 0) uio->address += size, uio->left -= size;
  return error;
}
