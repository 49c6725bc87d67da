// Files in use, and their bytes. All who use a file share one inode, so they agree on its size.
//
// Between calls a file's chain has just the clusters that its size needs, and its record is up to
// date. FAT has no holes, so a gap is written as zeros.

#include <time.h>

#include "fs.h"

enum { ROOT_NUMBER = 1 };
enum { FIRST_YEAR = 1980 - 1900 }; // FAT's, as a `tm_year`

// Each open file and working folder may hold one, and a system call a few more.
static struct inode inodes[MAX_FILES + MAX_PROCESSES + 8];
static struct inode *in_use;

static void stamp(uint16_t *date, uint16_t *time) {
  *date = (calendar.tm_year - FIRST_YEAR) << 9 | (calendar.tm_mon + 1) << 5 | calendar.tm_mday;
  *time = calendar.tm_hour << 11 | calendar.tm_min << 5 | calendar.tm_sec / 2;
}

// It has no name yet.
struct record record_new(unsigned attributes, unsigned cluster) {
  struct record record = {.attributes = attributes, .cluster = cluster};
  stamp(&record.date, &record.time);
  record.created_date = record.accessed_date = record.date;
  record.created_time = record.time;
  return record;
}

ino_t inode_number(const struct record *record, uint32_t offset) {
  if (!(record->attributes & ATTRIBUTE_FOLDER)) return offset / sizeof *record;
  return record->cluster == 0 ? ROOT_NUMBER : cluster_offset(record->cluster) / sizeof *record;
}

// The inode for the record at an offset of the disk. The caller must release it.
struct inode *inode_get(const struct record *record, uint32_t offset) {
  ino_t number = inode_number(record, offset);
  for (struct inode *inode = in_use; inode; inode = inode->next) {
    if (inode->number == number && !inode->is_removed) return inode_hold(inode);
  }
  struct inode *inode = inodes;
  while (inode->users > 0) inode++;
  *inode = (struct inode){
    .users = 1,
    .next = in_use,
    .number = number,
    .is_folder = record->attributes & ATTRIBUTE_FOLDER,
    .cluster = record->cluster,
    .size = record->size,
    .time = record->time,
    .date = record->date,
  };
  return in_use = inode;
}

struct inode *inode_root(void) {
  struct record record = record_new(ATTRIBUTE_FOLDER, 0);
  return inode_get(&record, 0);
}

struct inode *inode_hold(struct inode *inode) {
  inode->users++;
  return inode;
}

void inode_release(struct inode *inode) {
  if (--inode->users > 0) return;
  if (inode->is_removed) chain_free(inode->cluster);
  struct inode **link = &in_use;
  while (*link != inode) link = &(*link)->next;
  *link = inode->next;
}

// Finds the cluster with an index in the chain. -ENXIO means that the chain ends before it. A chain
// that runs in a circle comes back to a landmark, which is moved on ever more seldom (Brent's method).
static int seek_cluster(struct inode *inode, unsigned index, bool grows) {
  if (inode->cluster == 0) {
    int first = grows ? cluster_append(0) : -ENXIO;
    if (first < 0) return first;
    inode->cluster = first;
  }
  if (inode->cursor_cluster == 0 || inode->cursor_index > index) {
    if (!cluster_is_valid(inode->cluster)) return -EIO;
    inode->cursor_index = 0;
    inode->cursor_cluster = inode->cluster;
  }
  for (; inode->cursor_index < index; inode->cursor_index++) {
    if (!(inode->cursor_index & (inode->cursor_index + 1))) inode->landmark = inode->cursor_cluster;
    int next = cluster_next(inode->cursor_cluster);
    if (cluster_ends_chain(next)) next = grows ? cluster_append(inode->cursor_cluster) : -ENXIO;
    if (next < 0) return next;
    if (!cluster_is_valid(next) || (unsigned)next == inode->landmark) return -EIO;
    inode->cursor_cluster = next;
  }
  return inode->cursor_cluster;
}

// The offset on the disk of a byte of the file.
int inode_locate(struct inode *inode, uint32_t position, bool grows) {
  if (inode->number == ROOT_NUMBER) {
    return position < volume.root_size ? (int)(volume.root + position) : grows ? -ENOSPC : -ENXIO;
  }
  int cluster = seek_cluster(inode, position / volume.cluster_size, grows);
  return cluster < 0 ? cluster : (int)(cluster_offset(cluster) + position % volume.cluster_size);
}

// How many bytes from there lie together, in one block and one cluster.
static size_t run_length(uint32_t position, uint32_t offset) {
  return min(BLOCK - offset % BLOCK, volume.cluster_size - position % volume.cluster_size);
}

int inode_read(struct inode *inode, uint32_t position, struct uio *uio) {
  while (uio->left > 0 && position < inode->size) {
    int offset = inode_locate(inode, position, false);
    if (offset < 0) return -EIO;
    size_t size = min(min(uio->left, inode->size - position), run_length(position, offset));
    int error = uio_move(uio, (void *)disk_view(offset), size);
    if (error < 0) return error;
    position += size;
  }
  return 0;
}

// Reads for the kernel itself. Returns whether all the bytes were there.
bool inode_fetch(struct inode *inode, uint32_t position, void *to, size_t size) {
  if (size > 0 && (position > inode->size || size > inode->size - position)) return false;
  while (size > 0) {
    int offset = inode_locate(inode, position, false);
    if (offset < 0) return false;
    size_t piece = min(size, run_length(position, offset));
    memcpy(to, disk_view(offset), piece);
    position += piece, to += piece, size -= piece;
  }
  return true;
}

// Frees the clusters that the size does not need.
static void trim(struct inode *inode) {
  if (inode->size == 0) {
    chain_free(inode->cluster);
    inode->cluster = inode->cursor_cluster = 0;
  } else {
    int last = seek_cluster(inode, (inode->size - 1) / volume.cluster_size, false);
    if (last >= 0) chain_cut_after(last);
  }
}

static void record_change(struct inode *inode) {
  stamp(&inode->date, &inode->time);
  if (inode->is_removed) return;
  image_forget(inode);
  struct record *record = disk_edit(inode->number * sizeof *record);
  record->cluster = inode->cluster;
  record->size = inode->size;
  record->date = inode->date;
  record->time = inode->time;
}

// Adds zeros up to a size, or fails and adds nothing.
static int extend(struct inode *inode, uint32_t size) {
  int error = inode_locate(inode, size - 1, true);
  if (error < 0) return error;
  while (inode->size < size) {
    int offset = inode_locate(inode, inode->size, false);
    if (offset < 0) return -EIO;
    size_t piece = min(size - inode->size, run_length(inode->size, offset));
    memset(disk_edit(offset), 0, piece);
    inode->size += piece;
  }
  return 0;
}

int inode_resize(struct inode *inode, uint32_t size) {
  int error = size > inode->size ? extend(inode, size) : 0;
  if (error == 0) inode->size = size;
  trim(inode);
  record_change(inode);
  return error;
}

int inode_write(struct inode *inode, uint32_t position, struct uio *uio) {
  if (uio->left > INT_MAX - position) return -EFBIG;
  uint32_t start = position, old_size = inode->size;
  int error = position > inode->size ? extend(inode, position) : 0;
  while (uio->left > 0 && error == 0) {
    int offset = inode_locate(inode, position, true);
    size_t size = min(uio->left, run_length(position, offset));
    error = offset < 0 ? offset : uio_move(uio, disk_edit(offset), size);
    if (error == 0) inode->size = max(inode->size, position += size);
  }
  if (position == start) inode->size = old_size;
  if (error < 0) trim(inode);
  record_change(inode);
  return error;
}

void inode_stat(const struct inode *inode, struct stat *status) {
  struct tm modified = {
    .tm_year = (inode->date >> 9) + FIRST_YEAR,
    .tm_mon = (inode->date >> 5 & 15) - 1,
    .tm_mday = inode->date & 31,
    .tm_hour = inode->time >> 11,
    .tm_min = inode->time >> 5 & 63,
    .tm_sec = (inode->time & 31) * 2,
  };
  status->st_dev = 1;
  status->st_ino = inode->number;
  status->st_mode = (inode->is_folder ? S_IFDIR : S_IFREG) | 0755;
  status->st_nlink = !inode->is_removed;
  status->st_size = inode->size;
  status->st_blocks = (inode->size + 511) / 512;
  status->st_atime = status->st_mtime = status->st_ctime = timegm(&modified);
}
