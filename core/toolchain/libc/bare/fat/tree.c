// Making, removing, renaming and listing files and folders.

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fat.h"

static int describe(const char *path, struct stat *status) {
  struct lookup lookup;
  if (__fat_begin() && __fat_find(path, &lookup)) {
    __fat_describe(&lookup.entry.record, lookup.entry.offset, status);
  }
  return __fat_end(0);
}

int stat(const char *path, struct stat *status) { return describe(path, status); }
int lstat(const char *path, struct stat *status) { return describe(path, status); }

int access(const char *path, int mode) {
  struct lookup lookup;
  if (__fat_begin() && __fat_find(path, &lookup)) {
    if (mode & W_OK && lookup.entry.record.attributes & READ_ONLY) fail_with(EACCES);
  }
  return __fat_end(0);
}

// A folder starts with "." for itself and ".." for its parent.
static void write_dots(uint64_t folder, struct record record, size_t dots, uint32_t cluster) {
  memset(record.name, ' ', SHORT_NAME);
  memset(record.name, '.', dots);
  record.case_flags = 0;
  set_first_cluster(&record, cluster);
  __disk_write(folder + (dots - 1) * SLOT_SIZE, &record, SLOT_SIZE);
}

int mkdir(const char *path, mode_t mode) {
  struct lookup lookup;
  (void)mode;
  if (!__fat_begin() || !__fat_look_up(path, &lookup)) return __fat_end(0);
  if (lookup.is_found) return fail_with(EEXIST), __fat_end(0);
  struct chain chain = {0};
  uint64_t offset = __fat_seek(&chain, 0, GROWS_ZEROED);
  struct record *record = &lookup.entry.record;
  *record = __fat_new_record(FOLDER);
  set_first_cluster(record, chain.first);
  write_dots(offset, *record, 1, chain.first);
  write_dots(offset, *record, 2, lookup.folder);
  if (offset != 0 && !__fat_add_entry(lookup.folder, &lookup.entry)) {
    int error = __fat_error;
    __fat_error = 0;
    __fat_shorten(&chain, 0);
    __fat_error = error;
  }
  return __fat_end(0);
}

// Whether an entry may go, when the caller expects a folder or a file there.
static bool is_removable(const struct entry *entry, bool expects_folder) {
  if (is_folder(entry) != expects_folder) return fail_with(expects_folder ? ENOTDIR : EISDIR);
  if (entry->offset == 0) return fail_with(EBUSY);
  if (!expects_folder) return true;
  struct entry inner;
  struct cursor cursor = open_folder(first_cluster(&entry->record));
  while (__fat_next_entry(&cursor, &inner)) {
    if (inner.record.name[0] != '.') return fail_with(ENOTEMPTY);
  }
  return __fat_error == 0;
}

static int remove_path(const char *path, bool expects_folder) {
  struct lookup lookup;
  if (__fat_begin() && __fat_find(path, &lookup) && is_removable(&lookup.entry, expects_folder)) {
    __fat_remove_entry(&lookup.entry);
    __fat_discard(&lookup.entry);
  }
  return __fat_end(0);
}

int unlink(const char *path) { return remove_path(path, false); }
int rmdir(const char *path) { return remove_path(path, true); }

// Whether `folder` is `outer`, or lies somewhere in it.
static bool is_within(uint32_t folder, uint32_t outer) {
  for (int depth = 0; folder != 0 && folder != __volume.root_cluster && depth < PATH_MAX; depth++) {
    if (folder == outer) return true;
    struct record parent;
    __disk_read(__fat_seek(&(struct chain){.first = folder}, SLOT_SIZE, FIXED), &parent, SLOT_SIZE);
    folder = first_cluster(&parent);
  }
  return false;
}

// The new entry is written before the old one goes.
static bool move(const struct entry *old, struct lookup *target) {
  struct entry *new = &target->entry;
  uint32_t cluster = first_cluster(&old->record);
  if (old->offset == 0) return fail_with(EBUSY);
  if (is_folder(old) && is_within(target->folder, cluster)) return fail_with(EINVAL);
  if (!is_folder(old) && target->must_be_folder) return fail_with(ENOTDIR);

  struct record record = old->record;
  if (target->is_found && new->offset != old->offset) {
    if (!is_removable(new, is_folder(old))) return false;
    memcpy(record.name, new->record.name, SHORT_NAME);
    record.case_flags = new->record.case_flags;
    __disk_write(new->offset, &record, SLOT_SIZE);
    __fat_discard(new);
  } else {
    // A file that is found under its new name is having its case changed.
    const char *name = strrchr(target->path, '/') + 1;
    __fat_parse_name(&new->name, name, strlen(name));
    new->record = record;
    if (!__fat_add_entry(target->folder, new)) return false;
  }
  __fat_remove_entry(old);
  if (is_folder(old)) {
    write_dots(__fat_seek(&(struct chain){.first = cluster}, 0, FIXED), record, 2, target->folder);
  }
  return __fat_error == 0;
}

int rename(const char *from, const char *to) {
  struct lookup lookup;
  if (!__fat_begin() || !__fat_find(from, &lookup)) return __fat_end(0);
  struct entry old = lookup.entry;
  if (__fat_look_up(to, &lookup) && move(&old, &lookup)) {
    __fat_record_moved(old.offset, lookup.entry.offset);
  }
  return __fat_end(0);
}

struct __folder {
  struct cursor cursor;
  struct dirent last;
};

DIR *opendir(const char *path) {
  struct lookup lookup;
  if (__fat_begin() && __fat_find(path, &lookup) && !is_folder(&lookup.entry)) fail_with(ENOTDIR);
  DIR *folder = __fat_end(0) == 0 ? malloc(sizeof *folder) : NULL;
  if (folder) folder->cursor = open_folder(first_cluster(&lookup.entry.record));
  return folder;
}

struct dirent *readdir(DIR *folder) {
  struct entry entry;
  bool is_found = __fat_begin() && __fat_next_entry(&folder->cursor, &entry);
  if (__fat_end(0) != 0 || !is_found) return NULL;
  folder->last.d_ino = entry.offset / SLOT_SIZE + 1;
  folder->last.d_type = is_folder(&entry) ? DT_DIR : DT_REG;
  __fat_print_name(folder->last.d_name, &entry.name);
  return &folder->last;
}

void rewinddir(DIR *folder) { folder->cursor.position = 0; }

int closedir(DIR *folder) {
  free(folder);
  return 0;
}
