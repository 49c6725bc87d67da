// Open files.

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../../time/calendar.h"
#include "fat.h"

enum { MAX_FILES = FOPEN_MAX - FIRST_FILE };

// What the descriptors of one file share.
static struct node {
  unsigned users;
  uint64_t offset; // of the record, or 0 once the file has been removed
  struct record record;
  struct chain chain;
} nodes[MAX_FILES];

static struct file {
  struct node *node; // NULL if the descriptor is free
  int flags;
  uint32_t position;
} files[MAX_FILES];

static struct node *find_node(uint64_t offset) {
  for (struct node *node = nodes; node != nodes + MAX_FILES; node++) {
    if (node->users != 0 && node->offset == offset) return node;
  }
  return NULL;
}

// Starts a call on a descriptor, which must not have been opened in the way `excluded`.
static struct file *begin(int descriptor, int excluded) {
  unsigned index = descriptor - FIRST_FILE;
  __fat_error = 0;
  if (index < MAX_FILES && files[index].node && (files[index].flags & O_ACCMODE) != excluded) {
    return &files[index];
  }
  return fail_with(EBADF), NULL;
}

static void save(struct node *node) {
  set_first_cluster(&node->record, node->record.size ? node->chain.first : 0);
  node->record.attributes |= ARCHIVE;
  __fat_touch(&node->record);
  if (node->offset != 0) __disk_write(node->offset, &node->record, SLOT_SIZE);
}

// How much of this lies within one cluster.
static size_t piece_at(uint32_t position, size_t size) {
  size_t room = __volume.cluster_size - position % __volume.cluster_size;
  return size < room ? size : room;
}

// Writes bytes, or zeros for NULL, as far as there is room. Returns how many.
static size_t put(struct node *node, uint32_t position, const char *from, size_t size) {
  size_t done = 0;
  for (size_t piece; done < size; done += piece, position += piece) {
    piece = piece_at(position, size - done);
    __disk_write(__fat_seek(&node->chain, position, GROWS), from ? from + done : NULL, piece);
    if (__fat_error != 0) break;
    if (node->record.size < position + piece) node->record.size = position + piece;
  }
  if (done != 0) {
    // What did fit belongs to the file, even if the disk is now full.
    int error = __fat_error;
    __fat_error = 0;
    save(node);
    fail_with(error);
  }
  return done;
}

static void resize(struct node *node, uint32_t size) {
  uint32_t old_size = node->record.size;
  if (size > old_size) {
    put(node, old_size, NULL, size - old_size);
    return;
  }
  node->record.size = size;
  save(node);
  if (__fat_error != 0) node->record.size = old_size;
  __fat_shorten(&node->chain, size);
}

static ssize_t read_file(int descriptor, void *into, size_t size) {
  struct file *file = begin(descriptor, O_WRONLY);
  size_t done = 0;
  if (file && file->position < file->node->record.size) {
    uint32_t left = file->node->record.size - file->position;
    if (size > left) size = left;
    for (size_t piece; done < size; done += piece, file->position += piece) {
      uint64_t offset = __fat_seek(&file->node->chain, file->position, FIXED);
      if (offset == 0) fail_with(EIO); // The chain is shorter than the file.
      piece = piece_at(file->position, size - done);
      __disk_read(offset, (char *)into + done, piece);
      if (__fat_error != 0) break;
    }
  }
  if (done != 0) __fat_error = 0; // The next call will meet it again.
  return __fat_end(done);
}

static ssize_t write_file(int descriptor, const void *from, size_t size) {
  struct file *file = begin(descriptor, O_RDONLY);
  if (file == NULL || size == 0) return __fat_end(0);
  (void)*(const volatile char *)from; // A null pointer should fault, and not stand for zeros.
  struct node *node = file->node;
  if (file->flags & O_APPEND) file->position = node->record.size;
  if (size > INT32_MAX - file->position) return fail_with(EFBIG), __fat_end(0);
  if (file->position > node->record.size) resize(node, file->position);
  size_t done = __fat_error ? 0 : put(node, file->position, from, size);
  file->position += done;
  if (done != 0 && __fat_error == ENOSPC) __fat_error = 0;
  return __fat_end(done);
}

static off_t seek_file(int descriptor, off_t offset, int whence) {
  struct file *file = begin(descriptor, -1);
  if (file == NULL) return __fat_end(0);
  int64_t position = offset;
  if (whence != SEEK_SET) position += whence == SEEK_CUR ? file->position : file->node->record.size;
  if (position < 0 || (unsigned)whence > SEEK_END) fail_with(EINVAL);
  else if (position > INT32_MAX) fail_with(EOVERFLOW);
  else file->position = position;
  return __fat_end(position);
}

static int close_file(int descriptor) {
  struct file *file = begin(descriptor, -1);
  if (file == NULL) return __fat_end(0);
  if (--file->node->users == 0 && file->node->offset == 0) __fat_shorten(&file->node->chain, 0);
  file->node = NULL;
  return __fat_end(0);
}

static bool find_or_create(const char *path, int flags, struct lookup *lookup) {
  struct entry *entry = &lookup->entry;
  if (!__fat_look_up(path, lookup)) return false;
  if (!lookup->is_found) {
    if (!(flags & O_CREAT)) return fail_with(ENOENT);
    if (lookup->must_be_folder) return fail_with(EISDIR);
    entry->record = __fat_new_record(ARCHIVE);
    return __fat_add_entry(lookup->folder, entry);
  }
  if (flags & O_CREAT && flags & O_EXCL) return fail_with(EEXIST);
  if (is_folder(entry)) return fail_with(EISDIR);
  if (entry->record.size > INT32_MAX) return fail_with(EOVERFLOW);
  bool writes = (flags & O_ACCMODE) != O_RDONLY;
  return !writes || !(entry->record.attributes & READ_ONLY) || fail_with(EACCES);
}

int open(const char *path, int flags, ...) {
  static const struct file_calls calls = {read_file, write_file, seek_file, close_file};
  __file_calls = &calls;
  struct lookup lookup;
  struct file *file = files;
  while (file != files + MAX_FILES && file->node) file++;
  if (!__fat_begin()) return __fat_end(0);
  if (file == files + MAX_FILES) return fail_with(EMFILE), __fat_end(0);
  if (!find_or_create(path, flags, &lookup)) return __fat_end(0);

  struct node *node = find_node(lookup.entry.offset);
  if (node == NULL) {
    for (node = nodes; node->users != 0;) node++;
    const struct record *record = &lookup.entry.record;
    *node = (struct node){0, lookup.entry.offset, *record, {.first = first_cluster(record)}};
  }
  if (lookup.is_found && flags & O_TRUNC && (flags & O_ACCMODE) != O_RDONLY) resize(node, 0);
  if (__fat_error == 0) {
    node->users++;
    *file = (struct file){node, flags, 0};
  }
  return __fat_end(FIRST_FILE + (file - files));
}

int creat(const char *path, mode_t mode) { return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode); }

int ftruncate(int descriptor, off_t size) {
  struct file *file = begin(descriptor, O_RDONLY);
  if (size < 0) fail_with(EINVAL);
  else if (file) resize(file->node, size);
  return __fat_end(0);
}

int fsync(int descriptor) {
  begin(descriptor, -1);
  return __fat_end(0);
}

void __fat_describe(const struct record *record, uint64_t offset, struct stat *status) {
  unsigned date = record->date, time = record->time, month = (date >> 5 & 15) - 1;
  time_t days = month < 12 ? __days_since_1970(1980 + (date >> 9), month, date & 31) : 0;
  mode_t mode = record->attributes & FOLDER ? S_IFDIR | 0777 : S_IFREG | 0666;
  *status = (struct stat){
    .st_ino = offset / SLOT_SIZE + 1,
    .st_mode = record->attributes & READ_ONLY ? mode & ~0222 : mode,
    .st_nlink = 1,
    .st_size = record->size > INT32_MAX ? INT32_MAX : record->size,
    .st_blksize = __volume.cluster_size,
    .st_blocks = align_up(record->size, __volume.cluster_size) / 512,
    .st_mtime = days * SECONDS_A_DAY + (time >> 11) * 3600 + (time >> 5 & 63) * 60 + time % 32 * 2,
  };
  status->st_atime = status->st_ctime = status->st_mtime;
}

int fstat(int descriptor, struct stat *status) {
  if ((unsigned)descriptor < FIRST_FILE) {
    *status = (struct stat){.st_mode = S_IFCHR | 0666, .st_nlink = 1, .st_blksize = BUFSIZ};
    return 0;
  }
  struct file *file = begin(descriptor, -1);
  if (file) __fat_describe(&file->node->record, file->node->offset, status);
  return __fat_end(0);
}

void __fat_record_moved(uint64_t from, uint64_t to) {
  struct node *node = find_node(from);
  if (node == NULL) return;
  node->offset = to;
  __disk_read(to, &node->record, SLOT_SIZE);
}

void __fat_discard(const struct entry *entry) {
  struct node *node = find_node(entry->offset);
  if (node == NULL) __fat_shorten(&(struct chain){.first = first_cluster(&entry->record)}, 0);
  else if (__fat_error == 0) node->offset = 0;
}
