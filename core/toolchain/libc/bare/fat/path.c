// Paths, and the working folder.

#include <string.h>
#include <unistd.h>

#include "fat.h"

// Each name follows a slash, so the root folder is "".
static char working_folder[PATH_MAX];

// With no links on FAT, ".." just takes the last name off.
static bool make_absolute(const char *path, struct lookup *lookup) {
  char *result = lookup->path;
  if (*path == 0) return fail_with(ENOENT);
  size_t length = strlen(strcpy(result, *path == '/' ? "" : working_folder));
  for (size_t size;; path += size + 1) {
    size = strcspn(path, "/");
    lookup->must_be_folder = size <= 2 && strncmp(path, "..", size) == 0;
    if (!lookup->must_be_folder) {
      if (length + 1 + size >= PATH_MAX) return fail_with(ENAMETOOLONG);
      result[length++] = '/';
      memcpy(result + length, path, size);
      length += size;
    } else if (size == 2) {
      while (length != 0 && result[--length] != '/') continue;
    }
    if (path[size] == 0) break;
  }
  result[length] = 0;
  return true;
}

// A file answers to its short name too.
static bool search(uint32_t folder, const struct name *name, struct entry *entry) {
  for (struct cursor cursor = open_folder(folder); __fat_next_entry(&cursor, entry);) {
    if (__fat_same_name(&entry->name, name)) return true;
    if (entry->slots == 1 || name->length > SHORT_NAME + 1) continue;
    struct name alias;
    __fat_decode_short(&alias, entry->record.name, 0);
    if (__fat_same_name(&alias, name)) return true;
  }
  return false;
}

bool __fat_look_up(const char *path, struct lookup *lookup) {
  struct entry *entry = &lookup->entry;
  if (!make_absolute(path, lookup)) return false;
  entry->record = (struct record){.attributes = FOLDER};
  entry->offset = 0;
  lookup->is_found = true;
  for (path = lookup->path; *path != 0;) {
    if (!lookup->is_found) return fail_with(ENOENT);
    if (!is_folder(entry)) return fail_with(ENOTDIR);
    struct name name;
    size_t size = strcspn(++path, "/");
    if (!__fat_parse_name(&name, path, size)) return false;
    path += size;
    lookup->folder = first_cluster(&entry->record);
    lookup->is_found = search(lookup->folder, &name, entry);
    if (!lookup->is_found) entry->name = name;
    else if (is_folder(entry) && first_cluster(&entry->record) == 0) return fail_with(EIO);
  }
  if (lookup->is_found && lookup->must_be_folder && !is_folder(entry)) return fail_with(ENOTDIR);
  return __fat_error == 0;
}

bool __fat_find(const char *path, struct lookup *lookup) {
  return __fat_look_up(path, lookup) && (lookup->is_found || fail_with(ENOENT));
}

int chdir(const char *path) {
  struct lookup lookup;
  if (__fat_begin() && __fat_find(path, &lookup)) {
    if (is_folder(&lookup.entry)) strcpy(working_folder, lookup.path);
    else fail_with(ENOTDIR);
  }
  return __fat_end(0);
}

char *getcwd(char *into, size_t size) {
  const char *path = *working_folder ? working_folder : "/";
  if (strlen(path) < size) return strcpy(into, path);
  errno = size ? ERANGE : EINVAL;
  return NULL;
}
