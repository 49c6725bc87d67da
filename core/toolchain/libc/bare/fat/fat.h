// The FAT volume on storage 0, from the bottom up:
//
//   disk.c    bytes, through a small cache of blocks
//   volume.c  the layout, and chains of clusters
//   names.c   long and short names
//   folder.c  a folder's entries
//   path.c    paths, and the working folder
//   file.c    open files
//   tree.c    removing, renaming and listing
//
// Each change is on the disk when its call returns, so even a crash leaves a sound volume.
// Errors are sticky: after the first, nothing is written until the call ends and reports it.
#pragma once
#include <errno.h>
#include <limits.h>

#include "../machine.h"

// disk.c

extern int __fat_error;

static inline bool fail_with(int error) {
  if (__fat_error == 0) __fat_error = error;
  return false;
}

// After an error, reading gives zeros. Writing NULL writes zeros.
void __disk_read(uint64_t offset, void *into, size_t size);
void __disk_write(uint64_t offset, const void *from, size_t size);

// volume.c

enum { FIRST_CLUSTER = 2, SLOT_SIZE = 32 };

extern struct volume {
  unsigned bits; // of an entry in the table: 12, 16 or 32, and 0 before the volume is mounted
  uint32_t cluster_size, cluster_count;
  uint64_t table, root, clusters, info; // Where each starts. Only FAT32 has `info`.
  uint32_t table_size, table_count;
  uint32_t root_size;    // Before FAT32, the root folder has a fixed place and size.
  uint32_t root_cluster; // 0 for that one
  uint32_t next_free;
  int32_t freed; // since the count in `info` was last corrected
} __volume;

// Every call of the program's starts and ends with these. The second returns `result`, or sets
// errno and returns -1.
bool __fat_begin(void);
int __fat_end(int result);

// A chain of clusters, and the place in it that was last sought.
struct chain {
  uint32_t first; // 0 if it is empty
  uint32_t index, cluster;
};

enum growth { FIXED, GROWS, GROWS_ZEROED };

// Where a byte of the chain is on the disk, or 0 if that is past its end.
uint64_t __fat_seek(struct chain *chain, uint32_t position, enum growth growth);

// Frees all but the clusters that hold the first `size` bytes.
void __fat_shorten(struct chain *chain, uint32_t size);

// names.c

enum { MAX_NAME = 255, SHORT_NAME = 11 };

struct name {
  size_t length;
  uint16_t units[260]; // UTF-16, with room for 20 parts of 13
};

bool __fat_parse_name(struct name *name, const char *text, size_t size);
void __fat_print_name(char *text, const struct name *name);
bool __fat_is_allowed(const struct name *name);
bool __fat_same_name(const struct name *a, const struct name *b);

void __fat_decode_short(struct name *name, const uint8_t *short_name, unsigned case_flags);

// Makes a short name from a long one, ending with ~number unless that is 0.
void __fat_encode_short(uint8_t *short_name, const struct name *name, unsigned number);

// folder.c

enum { READ_ONLY = 1, VOLUME_LABEL = 8, FOLDER = 16, ARCHIVE = 32 };

// The slot that describes a file.
struct record {
  uint8_t name[SHORT_NAME], attributes, case_flags, created_fraction;
  uint16_t created_time, created_date, accessed_date, cluster_high;
  uint16_t time, date, cluster_low;
  uint32_t size;
};

// A place in a folder.
struct cursor {
  struct chain chain;
  uint32_t position;
};

struct entry {
  struct record record;
  uint64_t offset;     // of the record. The root folder, which has none, has 0.
  struct cursor start; // of its slots, the first of which hold any long name
  unsigned slots;
  struct name name;
};

static inline uint32_t first_cluster(const struct record *record) {
  return record->cluster_low | (__volume.bits == 32 ? (uint32_t)record->cluster_high << 16 : 0);
}

static inline void set_first_cluster(struct record *record, uint32_t cluster) {
  record->cluster_low = cluster, record->cluster_high = cluster >> 16;
}

// Cluster 0 stands for the root folder, as it does in a ".." entry.
static inline struct cursor open_folder(uint32_t cluster) {
  return (struct cursor){.chain.first = cluster ? cluster : __volume.root_cluster};
}

bool __fat_next_entry(struct cursor *cursor, struct entry *entry);
void __fat_remove_entry(const struct entry *entry);

// Adds `entry`, with its record and name, to a folder, and fills in the rest of it.
bool __fat_add_entry(uint32_t folder, struct entry *entry);

// A record with the present time. `__fat_touch` sets only the time of its last change.
struct record __fat_new_record(unsigned attributes);
void __fat_touch(struct record *record);

// path.c

struct lookup {
  char path[PATH_MAX]; // from the root, without "." or ".."
  uint32_t folder;
  bool is_found;
  bool must_be_folder; // The path ends with a slash.
  struct entry entry;  // Only its name is set if it is not found.
};

// Fails unless all but the last name of the path exist.
bool __fat_look_up(const char *path, struct lookup *lookup);

// Fails unless the whole path exists.
bool __fat_find(const char *path, struct lookup *lookup);

static inline bool is_folder(const struct entry *entry) {
  return entry->record.attributes & FOLDER;
}

// file.c

struct stat;
void __fat_describe(const struct record *record, uint64_t offset, struct stat *status);

// Tells any open file that its record has moved.
void __fat_record_moved(uint64_t from, uint64_t to);

// Frees the content of a file whose entry has gone, now or when it is closed.
void __fat_discard(const struct entry *entry);
