// Changing the tree of folders. Each call makes all its checks, and takes what space it needs,
// before it removes anything. So one that fails has lost nothing.

#include "../syscall.h"
#include "fs.h"

static int make_folder(struct lookup *place) {
  if (place->inode) return -EEXIST;
  if (disk_is_read_only) return -EROFS;
  int error = folder_create(place->folder, &place->entry.record);
  if (error < 0) return error;
  if ((error = folder_add(place->folder, &place->entry)) < 0) {
    chain_free(place->entry.record.cluster);
  }
  return error;
}

static int check_removal(struct lookup *place, bool as_folder) {
  if (place->inode == NULL) return -ENOENT;
  if (place->inode->is_folder != as_folder) return as_folder ? -ENOTDIR : -EISDIR;
  if (place->inode->cluster == 0 && as_folder) return -EBUSY;
  if (name_is_dots(&place->entry.name)) return -EINVAL;
  if (disk_is_read_only) return -EROFS;
  return as_folder && !folder_is_empty(place->inode) ? -ENOTEMPTY : 0;
}

// Those who have it open can still use it.
static void mark_removed(struct inode *inode) {
  image_forget(inode);
  inode->is_removed = true;
}

static int remove_name(struct lookup *place, bool as_folder) {
  int error = check_removal(place, as_folder);
  if (error < 0) return error;
  folder_remove(place->folder, &place->entry);
  mark_removed(place->inode);
  return 0;
}

static int remove_file(struct lookup *place) { return remove_name(place, false); }
static int remove_folder(struct lookup *place) { return remove_name(place, true); }

static int at_path(user_ptr path, int (*change)(struct lookup *)) {
  struct lookup place;
  int error = path_look_up_user(path, &place);
  if (error < 0) return error;
  error = change(&place);
  lookup_release(&place);
  return error;
}

int sys_mkdir(user_ptr path) { return at_path(path, make_folder); }
int sys_unlink(user_ptr path) { return at_path(path, remove_file); }
int sys_rmdir(user_ptr path) { return at_path(path, remove_folder); }

// The count of steps is limited, since ".." may run in a circle on a damaged disk.
static bool is_within(struct inode *folder, struct inode *ancestor) {
  inode_hold(folder);
  for (int left = volume.cluster_count; left > 0 && folder != ancestor && folder->cluster; left--) {
    struct inode *parent = folder_parent(folder);
    inode_release(folder);
    folder = parent;
  }
  inode_release(folder);
  return folder == ancestor;
}

// The file takes over the entry of the one that it replaces, so no space is needed.
static int replace(struct lookup *to, struct record record) {
  int error = check_removal(to, record.attributes & ATTRIBUTE_FOLDER);
  if (error < 0) return error;
  memcpy(record.name, to->entry.record.name, sizeof record.name);
  record.case_flags = to->entry.record.case_flags;
  *(struct record *)disk_edit(to->entry.offset) = record;
  mark_removed(to->inode);
  return 0;
}

static int move(struct lookup *from, struct lookup *to) {
  struct inode *inode = from->inode;
  if (inode == NULL) return -ENOENT;
  if (name_is_dots(&from->entry.name) || name_is_dots(&to->entry.name)) return -EINVAL;
  if (inode->is_folder && is_within(to->folder, inode)) return -EINVAL;
  if (to->wants_folder && !inode->is_folder) return -ENOTDIR;
  if (disk_is_read_only) return -EROFS;

  int error;
  if (to->inode && to->inode != inode) {
    error = replace(to, from->entry.record);
  } else { // A new name, or the old one, perhaps in another case
    to->entry.record = from->entry.record;
    error = folder_add(to->folder, &to->entry);
  }
  if (error < 0) return error;

  folder_remove(from->folder, &from->entry);
  image_forget(inode);
  inode->number = inode_number(&from->entry.record, to->entry.offset);
  if (inode->is_folder) folder_set_parent(inode, to->folder);
  return 0;
}

int sys_rename(user_ptr old_path, user_ptr new_path) {
  struct lookup from, to;
  int error = path_look_up_user(old_path, &from);
  if (error < 0) return error;
  if ((error = path_look_up_user(new_path, &to)) == 0) {
    error = move(&from, &to);
    lookup_release(&to);
  }
  lookup_release(&from);
  return error;
}
