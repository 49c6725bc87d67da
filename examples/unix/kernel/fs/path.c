// Paths. One that starts with a slash is followed from the root, and any other from the process's
// working folder, a name at a time.

#include <fcntl.h>

#include "../process.h"
#include "../syscall.h"
#include "fs.h"

// Looks for one name in `lookup->folder`. Not finding it is no error.
static int step(struct lookup *lookup, const char *text, size_t size) {
  struct inode *folder = lookup->folder;
  struct entry *entry = &lookup->entry;
  if (!folder->is_folder) return -ENOTDIR;
  if (folder->is_removed) return -ENOENT;
  struct name name;
  int error = name_parse(&name, text, size);
  if (error < 0) return error;

  if (name_is_dots(&name)) {
    lookup->inode = size == 1 ? inode_hold(folder) : folder_parent(folder);
  } else if ((error = folder_find(folder, &name, entry)) == 0) {
    bool is_folder = entry->record.attributes & ATTRIBUTE_FOLDER;
    if (is_folder && !folder_leads_back(&entry->record, folder)) return -EIO;
    lookup->inode = inode_get(&entry->record, entry->offset);
  }
  entry->name = name;
  return error == -ENOENT ? 0 : error;
}

// Unless this fails, the caller must release the lookup.
int path_look_up(const char *path, struct lookup *lookup) {
  if (*path == 0) return -ENOENT;
  lookup->folder = *path == '/' ? inode_root() : inode_hold(current->cwd);
  path += strspn(path, "/");
  if (*path == 0) path = ".";

  for (;;) {
    size_t size = strcspn(path, "/");
    lookup->inode = NULL;
    lookup->wants_folder = path[size] == '/';
    int error = step(lookup, path, size);
    path += size + strspn(path + size, "/");

    struct inode *found = lookup->inode;
    if (found && lookup->wants_folder && !found->is_folder) error = -ENOTDIR;
    if (error == 0 && !found && *path != 0) error = -ENOENT;
    if (error < 0) lookup_release(lookup);
    if (error < 0 || *path == 0) return error;
    inode_release(lookup->folder);
    lookup->folder = found;
  }
}

int path_look_up_user(user_ptr user_path, struct lookup *lookup) {
  char path[PATH_MAX];
  int error = copy_in_string(path, user_path, sizeof path);
  return error < 0 ? error : path_look_up(path, lookup);
}

void lookup_release(struct lookup *lookup) {
  if (lookup->inode) inode_release(lookup->inode);
  inode_release(lookup->folder);
}

static int create_file(struct lookup *lookup) {
  if (lookup->wants_folder) return -EISDIR;
  if (disk_is_read_only) return -EROFS;
  struct entry *entry = &lookup->entry;
  entry->record = record_new(ATTRIBUTE_ARCHIVE, 0);
  int error = folder_add(lookup->folder, entry);
  if (error == 0) lookup->inode = inode_get(&entry->record, entry->offset);
  return error;
}

// Finds an inode, which the caller must release. Of the flags, O_CREAT and O_EXCL count.
int path_open(const char *path, int flags, struct inode **inode) {
  struct lookup lookup;
  int error = path_look_up(path, &lookup);
  if (error < 0) return error;
  if (lookup.inode == NULL) error = flags & O_CREAT ? create_file(&lookup) : -ENOENT;
  else if (flags & O_CREAT && flags & O_EXCL) error = -EEXIST;
  if (error == 0) *inode = inode_hold(lookup.inode);
  lookup_release(&lookup);
  return error;
}

int sys_chdir(user_ptr path) {
  struct lookup lookup;
  int error = path_look_up_user(path, &lookup);
  if (error < 0) return error;
  error = lookup.inode == NULL ? -ENOENT : lookup.inode->is_folder ? 0 : -ENOTDIR;
  if (error == 0) {
    inode_release(current->cwd);
    current->cwd = inode_hold(lookup.inode);
  }
  lookup_release(&lookup);
  return error;
}

// Puts a slash and the name that a folder has in its parent before `*start`.
static int prepend_name(struct inode *parent, struct inode *folder, char *limit, char **start) {
  struct entry entry = {.end_slot = 0};
  do {
    int error = folder_next(parent, entry.end_slot, &entry);
    if (error < 0) return error;
  } while (inode_number(&entry.record, entry.offset) != folder->number);

  char text[NAME_MAX + 1];
  int length = name_print(&entry.name, text);
  if (*start - limit <= length) return -ENAMETOOLONG;
  *start = memcpy(*start - length, text, length);
  *--*start = '/';
  return 0;
}

// Only the folder is remembered, so its path is found by climbing to the root.
int sys_getcwd(user_ptr buffer, size_t size) {
  char path[PATH_MAX], *end = path + sizeof path, *start = end - 1;
  *start = 0;
  struct inode *folder = inode_hold(current->cwd);
  int error = folder->is_removed ? -ENOENT : 0;
  while (error == 0 && folder->cluster != 0) {
    struct inode *parent = folder_parent(folder);
    error = prepend_name(parent, folder, path, &start);
    inode_release(folder);
    folder = parent;
  }
  inode_release(folder);
  if (error < 0) return error;
  if (*start == 0) *--start = '/';
  return size < (size_t)(end - start) ? -ERANGE : copy_out(buffer, start, end - start);
}
