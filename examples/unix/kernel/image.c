// Programs in memory. An executable is loaded once, into an address space that never runs, and
// `exec` takes a copy of that, as `fork` would. So all who run a program share its code, and
// starting it again reads nothing from the disk.
//
// The file is what `ld` writes (docs/objects.md):  header | section headers | their contents

#include <arch/boot.h>

#include "fs/fs.h"

enum { MAGIC = 0xDEAD, VERSION = 3 };
enum { SECTION_WRITE = 2, SECTION_EXECUTE = 4, SECTION_LOADABLE = 8, SECTION_BSS = 16 };

struct header {
  uint16_t magic, version, flags, section_count;
};

struct section {
  uint8_t index;
  uint32_t name;
  uint8_t type, flags, alignment;
  uint32_t base, size, size_in_file, offset;
};

static struct image {
  ino_t file; // 0 if this is unused
  unsigned last_use;
  struct space space;
  user_ptr entry, end;
} images[MAX_IMAGES];

static int load_section(struct image *image, struct inode *inode, const struct section *section) {
  user_ptr start = BOOT_LOADER_ADDRESS + section->base, end = start + section->size;
  if (start < USER_BASE || end < start || end > HEAP_LIMIT) return -ENOEXEC;
  if (image->entry == 0) image->entry = start;
  image->end = max(image->end, end);

  // Only the first page of bss is made now, since it may hold data too.
  bool is_bss = section->flags & SECTION_BSS;
  if (is_bss) end = min(end, page_up(start + 1));
  image->space.zeros = image->space.brk = max(image->space.zeros, page_up(end));

  pte_t rights = PTE_READ | (section->flags & SECTION_WRITE ? PTE_WRITE : 0) |
                 (section->flags & SECTION_EXECUTE ? PTE_EXECUTE : 0);
  for (user_ptr at = start; at < end; at = page_up(at + 1)) {
    char *page = space_add_page(&image->space, at, rights);
    if (page == NULL) return -ENOMEM;
    size_t piece = is_bss ? 0 : min(end, page_up(at + 1)) - at;
    if (!inode_fetch(inode, section->offset + (at - start), page + at % PAGE, piece)) {
      return -ENOEXEC;
    }
  }
  return 0;
}

static int load(struct image *image, struct inode *inode) {
  struct header header;
  if (!inode_fetch(inode, 0, &header, sizeof header)) return -ENOEXEC;
  if (header.magic != MAGIC || header.version != VERSION) return -ENOEXEC;

  space_create(&image->space);
  int error = 0;
  for (unsigned i = 0; i < header.section_count && error == 0; i++) {
    struct section section;
    if (!inode_fetch(inode, sizeof header + i * sizeof section, &section, sizeof section)) {
      return -ENOEXEC;
    }
    if (section.flags & SECTION_LOADABLE && section.size > 0) {
      error = load_section(image, inode, &section);
    }
  }
  return error == 0 && image->entry == 0 ? -ENOEXEC : error;
}

static void forget(struct image *image) {
  space_destroy(&image->space);
  *image = (struct image){0};
}

// The image of a file, or else the one that was used longest ago.
static struct image *choose(ino_t file) {
  struct image *oldest = images;
  for (struct image *image = images; image != images + MAX_IMAGES; image++) {
    if (image->file == file) return image;
    if (image->last_use < oldest->last_use) oldest = image;
  }
  return oldest;
}

// Makes a space with the program in it, and no stack yet.
int image_instantiate(struct inode *inode, struct space *space, user_ptr *entry) {
  static unsigned uses;
  struct image *image = choose(inode->number);
  int error = 0;
  if (image->file != inode->number) {
    forget(image);
    error = load(image, inode);
  }
  if (error == 0) error = space_copy(space, &image->space);
  if (error < 0) {
    forget(image);
    return error;
  }
  image->file = inode->number;
  image->last_use = ++uses;
  *entry = image->entry;

  // The rest of bss is promised as a heap is, and the heap starts after it.
  user_ptr heap = page_up(image->end);
  if ((error = space_set_brk(space, heap)) < 0) space_destroy(space);
  space->heap = heap;
  return error;
}

// The file is changing or going. Those who run it keep their pages.
void image_forget(struct inode *inode) {
  struct image *image = choose(inode->number);
  if (image->file == inode->number) forget(image);
}

// For when memory is short. Returns whether that freed any.
bool image_forget_all(void) {
  size_t before = free_pages;
  for (struct image *image = images; image != images + MAX_IMAGES; image++) forget(image);
  return free_pages > before;
}

size_t image_pages(void) {
  size_t count = 0;
  for (struct image *image = images; image != images + MAX_IMAGES; image++) {
    count += image->space.pages;
  }
  return count;
}
