// Where descriptors meet the file system: `open`, and what can be done to a file of the disk.

#include <dirent.h>
#include <unistd.h>

#include "../file.h"
#include "../syscall.h"
#include "fs.h"

static int file_read(struct file *file, struct uio *uio) {
  if (file->inode->is_folder) return -EISDIR;
  size_t before = uio->left;
  int error = inode_read(file->inode, file->position, uio);
  file->position += before - uio->left;
  return error;
}

static int file_write(struct file *file, struct uio *uio) {
  if (file->flags & O_APPEND) file->position = file->inode->size;
  size_t before = uio->left;
  int error = inode_write(file->inode, file->position, uio);
  file->position += before - uio->left;
  return error;
}

static void file_close(struct file *file) {
  if (file->inode) inode_release(file->inode);
}

static const struct file_type disk_type = {S_IFREG, file_read, file_write, file_close};

static int open_on_disk(struct file *file, const char *path) {
  int error = path_open(path, file->flags, &file->inode);
  if (error < 0) return error;
  bool writes = (file->flags & O_ACCMODE) != O_RDONLY;
  if (file->inode->is_folder) return writes || file->flags & O_CREAT ? -EISDIR : 0;
  if (file->flags & O_DIRECTORY) return -ENOTDIR;
  if (writes && disk_is_read_only) return -EROFS;
  return writes && file->flags & O_TRUNC ? inode_resize(file->inode, 0) : 0;
}

// The descriptor and the file come first, so that nothing is created for a call that then fails.
int sys_open(user_ptr user_path, int flags) {
  char path[PATH_MAX];
  int error = copy_in_string(path, user_path, sizeof path);
  if (error < 0) return error;
  if ((flags & O_ACCMODE) == O_ACCMODE) return -EINVAL;
  int fd = descriptor_find_free(0);
  if (fd < 0) return fd;
  const struct file_type *device = device_named(path);
  if (device && flags & O_DIRECTORY) return -ENOTDIR;
  struct file *file = file_alloc(device ? device : &disk_type, flags);
  if (file == NULL) return -ENFILE;

  if (!device && (error = open_on_disk(file, path)) < 0) {
    file_release(file);
    return error;
  }
  return descriptor_open(fd, file, flags & O_CLOEXEC);
}

int sys_lseek(int fd, off_t offset, int whence) {
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  if (file->type != &disk_type) return -ESPIPE;
  if (whence < SEEK_SET || whence > SEEK_END) return -EINVAL;
  int64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file->position : file->inode->size;
  int64_t position = origin + offset;
  if (position < 0) return -EINVAL;
  if (position > INT_MAX) return -EOVERFLOW;
  return file->position = position;
}

int sys_ftruncate(int fd, off_t size) {
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  if (file->type != &disk_type || (file->flags & O_ACCMODE) == O_RDONLY || size < 0) return -EINVAL;
  return inode_resize(file->inode, size);
}

// Gives a `struct dirent` and returns 1, or returns 0 at the end. The position counts slots, and
// two more for the "." and ".." that the root lacks on the disk.
int sys_readdir(int fd, user_ptr result) {
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  if (file->type != &disk_type || !file->inode->is_folder) return -ENOTDIR;
  unsigned made_up = file->inode->cluster == 0 ? 2 : 0, next = file->position + 1;

  struct dirent found;
  memset(&found, 0, sizeof found);
  if (file->position < made_up) {
    found.d_ino = file->inode->number;
    found.d_type = DT_DIR;
    memset(found.d_name, '.', next);
  } else {
    struct entry entry;
    int error = folder_next(file->inode, file->position - made_up, &entry);
    if (error < 0) return error == -ENOENT ? 0 : error;
    found.d_ino = inode_number(&entry.record, entry.offset);
    found.d_type = entry.record.attributes & ATTRIBUTE_FOLDER ? DT_DIR : DT_REG;
    // In a path, such a name would stand for something else.
    if (name_print(&entry.name, found.d_name) == 0 || strchr(found.d_name, '/')) return -EIO;
    next = entry.end_slot + made_up;
  }
  int error = copy_out(result, &found, sizeof found);
  if (error < 0) return error;
  file->position = next;
  return 1;
}

static int describe(const struct file_type *type, const struct inode *inode, user_ptr result) {
  struct stat status;
  memset(&status, 0, sizeof status);
  status.st_mode = type->mode | 0666;
  status.st_nlink = 1;
  status.st_blksize = BLOCK;
  if (type == &disk_type) inode_stat(inode, &status);
  return copy_out(result, &status, sizeof status);
}

int sys_fstat(int fd, user_ptr result) {
  struct file *file = descriptor_file(fd);
  return file ? describe(file->type, file->inode, result) : -EBADF;
}

int sys_stat(user_ptr user_path, user_ptr result) {
  char path[PATH_MAX];
  int error = copy_in_string(path, user_path, sizeof path);
  if (error < 0) return error;
  const struct file_type *device = device_named(path);
  if (device) return describe(device, NULL, result);

  struct inode *inode;
  if ((error = path_open(path, 0, &inode)) < 0) return error;
  error = describe(&disk_type, inode, result);
  inode_release(inode);
  return error;
}
