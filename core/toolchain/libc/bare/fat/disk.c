// Storage 0 as an array of bytes. Writes go straight through the cache, and so keep their order.

#include <string.h>

#include "fat.h"

enum { CACHED_BLOCKS = 8 };

#define PORT(name) ducky_port32(BIO_MMIO_ADDRESS + BIO_MMIO_##name)

static struct block {
  uint32_t number;
  uint32_t last_use; // 0 if it holds nothing
  uint8_t bytes[BIO_BLOCK_SIZE];
} cache[CACHED_BLOCKS];

int __fat_error;

// Where there is no device the ports are RAM, and then the status is not RDY either.
static bool transfer(struct block *block, unsigned command) {
  PORT(STATUS) = BIO_SRST;
  PORT(SID) = 0;
  PORT(BLOCK) = block->number;
  PORT(COUNT) = 1;
  PORT(ADDR) = (uintptr_t)block->bytes;
  __asm__ volatile("" : : : "memory"); // The device reads and writes the block.
  PORT(STATUS) = BIO_DMA | command;
  __asm__ volatile("" : : : "memory");
  if ((PORT(STATUS) & (BIO_RDY | BIO_ERR)) == BIO_RDY) return true;
  block->last_use = 0;
  return false;
}

static struct block *get_block(uint32_t number, bool needs_content) {
  static uint32_t uses;
  struct block *block = cache, *oldest = cache;
  for (; block != cache + CACHED_BLOCKS; block++) {
    if (block->last_use != 0 && block->number == number) break;
    if (block->last_use < oldest->last_use) oldest = block;
  }
  if (block == cache + CACHED_BLOCKS) {
    block = oldest;
    block->number = number;
    if (needs_content && !transfer(block, BIO_READ)) return fail_with(EIO), NULL;
  }
  block->last_use = ++uses | 1U << 31;
  return block;
}

static size_t piece_at(uint64_t offset, size_t size) {
  size_t room = BIO_BLOCK_SIZE - (uint32_t)offset % BIO_BLOCK_SIZE;
  return size < room ? size : room;
}

void __disk_read(uint64_t offset, void *into, size_t size) {
  for (size_t piece; size != 0; size -= piece, offset += piece, into = (char *)into + piece) {
    piece = piece_at(offset, size);
    struct block *block = __fat_error ? NULL : get_block(offset / BIO_BLOCK_SIZE, true);
    if (block) memcpy(into, block->bytes + (uint32_t)offset % BIO_BLOCK_SIZE, piece);
    else memset(into, 0, piece);
  }
}

void __disk_write(uint64_t offset, const void *from, size_t size) {
  for (size_t piece; size != 0 && __fat_error == 0; size -= piece, offset += piece) {
    piece = piece_at(offset, size);
    struct block *block = get_block(offset / BIO_BLOCK_SIZE, piece < BIO_BLOCK_SIZE);
    if (block == NULL) return;
    uint8_t *to = block->bytes + (uint32_t)offset % BIO_BLOCK_SIZE;
    if (from) memcpy(to, from, piece), from = (const char *)from + piece;
    else memset(to, 0, piece);
    // The device gives no reason, but a block that can be read is most likely read-only.
    if (!transfer(block, BIO_WRITE)) fail_with(transfer(block, BIO_READ) ? EROFS : EIO);
  }
}
