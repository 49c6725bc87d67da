// The file system, FAT12 or FAT16, in layers from the bottom up:
//
//   disk.c    a cache of the disk's blocks
//   fat.c     the volume's layout, and chains of clusters
//   inode.c   a file's bytes
//   name.c    long and short names
//   folder.c  a folder's entries
//   path.c    from a path to an inode
//   tree.c    mkdir, unlink, rmdir and rename
//   open.c    open, and the calls on files of the disk
//
// The disk answers at once, so none of this ever sleeps, and each call is atomic.
#pragma once
#include <sys/stat.h>

#include "../memory.h"

// disk.c

enum { BLOCK = 1024 };

extern bool disk_is_read_only;

void disk_init(void);
bool disk_has(uint32_t offset);
const void *disk_view(uint32_t offset);
void *disk_edit(uint32_t offset);
void disk_sync(void);

// fat.c

struct volume {
  uint32_t table, table_size, table_count; // The offsets and sizes are in bytes.
  uint32_t root, root_size;
  uint32_t data, cluster_size, cluster_count;
  bool is_fat12;
};

extern struct volume volume;

void fat_mount(void);
bool cluster_is_valid(unsigned cluster);
uint32_t cluster_offset(unsigned cluster);
unsigned cluster_next(unsigned cluster);
bool cluster_ends_chain(unsigned link);
int cluster_append(unsigned last);
void chain_free(unsigned first);
void chain_cut_after(unsigned last);

// inode.c

// A file's 32 bytes in its folder.
struct record {
  uint8_t name[11]; // 8.3, padded with spaces
  uint8_t attributes, case_flags, created_hundredths;
  uint16_t created_time, created_date, accessed_date, cluster_high;
  uint16_t time, date, cluster;
  uint32_t size;
};

enum { ATTRIBUTE_LABEL = 0x08, ATTRIBUTE_FOLDER = 0x10, ATTRIBUTE_ARCHIVE = 0x20 };

// A file or folder that is in use. FAT has no such thing on the disk, so the number is the place
// of a record: a file's own, or a folder's ".".
struct inode {
  unsigned users;
  struct inode *next;
  ino_t number;
  bool is_folder;
  bool is_removed;  // It has no name, and its clusters go with its last user.
  unsigned cluster; // the first, or 0 for an empty file and for the root
  uint32_t size;
  uint16_t time, date;
  unsigned cursor_index, cursor_cluster; // the cluster that was found last, or 0
  unsigned landmark;                     // one of those before it; see seek_cluster
};

struct record record_new(unsigned attributes, unsigned cluster);
ino_t inode_number(const struct record *record, uint32_t offset);
struct inode *inode_get(const struct record *record, uint32_t offset);
struct inode *inode_root(void);
struct inode *inode_hold(struct inode *inode);
void inode_release(struct inode *inode);
int inode_locate(struct inode *inode, uint32_t position, bool grows);
int inode_read(struct inode *inode, uint32_t position, struct uio *uio);
bool inode_fetch(struct inode *inode, uint32_t position, void *to, size_t size);
int inode_write(struct inode *inode, uint32_t position, struct uio *uio);
int inode_resize(struct inode *inode, uint32_t size);
void inode_stat(const struct inode *inode, struct stat *status);

// name.c

enum { MAX_NAME = 255 };

struct name {
  size_t length;
  uint16_t units[MAX_NAME]; // UTF-16
};

int name_parse(struct name *name, const char *text, size_t size);
size_t name_print(const struct name *name, char *text);
bool name_equals(const struct name *a, const struct name *b);
bool name_is_dots(const struct name *name);
bool name_is_allowed(const struct name *name);
void name_from_short(struct name *name, const struct record *record);
bool name_to_short(const struct name *name, struct record *record);
void name_number_short(struct record *record, unsigned number);

// folder.c

// A name in a folder. Its slots are those of the long name, if it has one, and then the record.
struct entry {
  struct name name;
  struct record record;
  unsigned first_slot, end_slot;
  uint32_t offset; // of the record, on the disk
};

int folder_next(struct inode *folder, unsigned slot, struct entry *entry);
int folder_find(struct inode *folder, const struct name *name, struct entry *entry);
int folder_add(struct inode *folder, struct entry *entry);
void folder_remove(struct inode *folder, const struct entry *entry);
bool folder_is_empty(struct inode *folder);
int folder_create(struct inode *parent, struct record *record);
struct inode *folder_parent(struct inode *folder);
bool folder_leads_back(const struct record *record, const struct inode *parent);
void folder_set_parent(struct inode *folder, struct inode *parent);

// path.c

// Where a path leads.
struct lookup {
  struct inode *folder; // which holds the last name
  struct inode *inode;  // what that names, or NULL if nothing yet
  struct entry entry;   // the name, and if there is an inode the rest
  bool wants_folder;    // The path ends with a slash.
};

int path_look_up(const char *path, struct lookup *lookup);
int path_look_up_user(user_ptr path, struct lookup *lookup);
void lookup_release(struct lookup *lookup);
int path_open(const char *path, int flags, struct inode **inode);
