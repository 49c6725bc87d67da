// The disk, through a cache of blocks. A block has one place in the cache, by its number.
//
// `disk_view` and `disk_edit` point at a byte, which the rest of its block follows. The pointer is
// good until the next call. Changes reach the disk when the place is needed for another block, when
// a core runs out of work, and otherwise within a second.

#include <ducky.h>

#include "../syscall.h"
#include "fs.h"

enum { CACHED_BLOCKS = 127 }; // Prime, so that the copies of the FAT do not compete for a place.

static struct buffer {
  uint32_t block;
  bool is_valid, is_dirty;
  _Alignas(4) char bytes[BLOCK];
} buffers[CACHED_BLOCKS];

static bool has_changes;
bool disk_is_read_only;

#define PORT(name) ducky_port32(BIO_MMIO_ADDRESS + BIO_MMIO_##name)

// With DMA a transfer is over when the store that starts it is.
static bool transfer(struct buffer *buffer, unsigned direction) {
  PORT(STATUS) = BIO_SRST;
  PORT(SID) = 0;
  PORT(BLOCK) = buffer->block;
  PORT(COUNT) = 1;
  PORT(ADDR) = (uintptr_t)buffer->bytes;
  __sync_synchronize();
  PORT(STATUS) = BIO_DMA | direction;
  __sync_synchronize();
  return !(PORT(STATUS) & BIO_ERR);
}

static void write_back(struct buffer *buffer) {
  if (!buffer->is_dirty) return;
  if (!transfer(buffer, BIO_WRITE)) panic("cannot write block %u of the disk", buffer->block);
  buffer->is_dirty = false;
}

static struct buffer *try_load(uint32_t block) {
  struct buffer *buffer = &buffers[block % CACHED_BLOCKS];
  if (buffer->is_valid && buffer->block == block) return buffer;
  write_back(buffer);
  buffer->block = block;
  buffer->is_valid = transfer(buffer, BIO_READ);
  return buffer->is_valid ? buffer : NULL;
}

static struct buffer *load(uint32_t block) {
  struct buffer *buffer = try_load(block);
  if (buffer == NULL) panic("cannot read block %u of the disk", block);
  return buffer;
}

// The only way to learn whether the disk takes writes is to try one.
void disk_init(void) { disk_is_read_only = !transfer(load(0), BIO_WRITE); }

bool disk_has(uint32_t offset) { return try_load(offset / BLOCK) != NULL; }

const void *disk_view(uint32_t offset) { return load(offset / BLOCK)->bytes + offset % BLOCK; }

void *disk_edit(uint32_t offset) {
  struct buffer *buffer = load(offset / BLOCK);
  has_changes = buffer->is_dirty = true;
  return buffer->bytes + offset % BLOCK;
}

void disk_sync(void) {
  for (int i = 0; has_changes && i < CACHED_BLOCKS; i++) write_back(&buffers[i]);
  has_changes = false;
}

int sys_sync(void) {
  disk_sync();
  return 0;
}
