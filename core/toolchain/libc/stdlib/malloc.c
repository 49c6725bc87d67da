// The heap is a row of chunks. Each starts with a header word that holds its size and three flags,
// and what follows is aligned to 8.
//
//   in use:  header | the program's bytes ...
//   free:    header | next | previous | ... | size
//
// A free chunk is merged with its free neighbours at once, and waits in a bin with others of about
// its size. The size at its end lets the chunk after it find it. Two shortcuts keep the usual
// cases to a few instructions, and to their neighbours both look like chunks in use:
//
// - A small chunk that is freed goes into a cache for its exact size. The caches are emptied into
//   the bins before the heap grows.
// - What is left of the last chunk to be split is the "spare", from which the next ones are cut.

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../runtime/bits.h"
#include "process.h"

enum {
  IN_USE = 1,
  AFTER_FREE = 2, // The chunk before this one is free.
  HELD = 4,       // In a cache, or the spare.
  FLAGS = 7,

  HEADER = 4,
  ALIGNMENT = 8,
  MIN_CHUNK = 16,
  SMALL = 512, // Chunks below this size have a cache, and a bin, for each size.
  MAX_REQUEST = 0x7FFF0000,
  GROWTH = 0x10000,

  SMALL_BINS = SMALL / ALIGNMENT,
  BINS = SMALL_BINS + 96, // Beyond those, four for each power of two.
  FEW_TRIES = 8,
};

struct chunk {
  size_t header;
  struct chunk *next, *previous;
};

static struct {
  struct chunk *caches[SMALL_BINS];
  struct chunk *spare;
  uintptr_t start, size;
  struct chunk *end; // A header of size 0, which is in use.
  uint32_t filled[BINS / 32]; // A bit for each bin that holds a chunk.
  struct chunk *bins[BINS];
} heap;

INLINE size_t size_of(struct chunk *chunk) { return chunk->header & ~FLAGS; }
INLINE void *block_of(struct chunk *chunk) { return (char *)chunk + HEADER; }
INLINE struct chunk *at(void *base, size_t offset) { return (void *)((char *)base + offset); }

INLINE size_t size_for(size_t request) {
  size_t size = (request + HEADER + ALIGNMENT - 1) & -ALIGNMENT;
  return size < MIN_CHUNK ? MIN_CHUNK : size;
}

INLINE unsigned bin_for(size_t size) {
  if (size < SMALL) return size / ALIGNMENT;
  unsigned bin = SMALL_BINS;
  for (; size >= 2 * SMALL; size >>= 1) bin += 4;
  return bin + (size - SMALL) / (SMALL / 4);
}

static void add_to_bin(struct chunk *chunk, size_t size) {
  unsigned bin = bin_for(size);
  chunk->header = size;
  ((size_t *)at(chunk, size))[-1] = size;
  at(chunk, size)->header |= AFTER_FREE;
  chunk->previous = NULL;
  if ((chunk->next = heap.bins[bin])) chunk->next->previous = chunk;
  heap.bins[bin] = chunk;
  heap.filled[bin / 32] |= 1U << bin % 32;
}

static void take_from_bin(struct chunk *chunk) {
  if (chunk->next) chunk->next->previous = chunk->previous;
  if (chunk->previous) {
    chunk->previous->next = chunk->next;
    return;
  }
  unsigned bin = bin_for(chunk->header);
  if (!(heap.bins[bin] = chunk->next)) heap.filled[bin / 32] &= ~(1U << bin % 32);
}

// Frees a chunk for good.
static void release(struct chunk *chunk) {
  size_t size = size_of(chunk);
  struct chunk *after = at(chunk, size);
  if (!(after->header & IN_USE)) {
    take_from_bin(after);
    size += after->header;
  }
  if (chunk->header & AFTER_FREE) {
    chunk->header = 0; // so that a second free is noticed
    chunk = at(chunk, -((size_t *)chunk)[-1]);
    take_from_bin(chunk);
    size += chunk->header;
  }
  add_to_bin(chunk, size);
}

static void release_spare(void) {
  if (heap.spare) release(heap.spare);
  heap.spare = NULL;
}

static void empty_caches(void) {
  for (struct chunk **cache = heap.caches; cache != heap.caches + SMALL_BINS; cache++) {
    for (struct chunk *chunk; (chunk = *cache) != NULL; release(chunk)) *cache = chunk->next;
  }
}

// Gets a free chunk of at least this size from sbrk. Returns 0 if there is no memory.
static int grow(size_t size) {
  size += 2 * ALIGNMENT;
  // Growing by an eighth keeps the emptying of the caches rare.
  size_t amount = size + GROWTH + (heap.size / 8 & -ALIGNMENT);
  if (amount > MAX_REQUEST) amount = size;
  int saved_errno = errno;
  char *memory;
  while ((memory = sbrk(amount)) == (char *)-1) {
    if (amount == size) return 0;
    amount = size + ((amount - size) / 2 & -ALIGNMENT);
  }
  errno = saved_errno;

  // Unless someone else has called sbrk, the new chunk starts where the last one ended.
  struct chunk *chunk = heap.end;
  if (chunk == NULL || (uintptr_t)memory - (uintptr_t)block_of(chunk) >= ALIGNMENT) {
    chunk = at(memory, (HEADER - (uintptr_t)memory) % ALIGNMENT);
    chunk->header = IN_USE;
  }
  size = (memory + amount - (char *)block_of(chunk)) & -ALIGNMENT;
  chunk->header |= size;
  heap.end = at(chunk, size);
  heap.end->header = IN_USE;
  if (heap.start == 0) heap.start = (uintptr_t)chunk;
  heap.size = (uintptr_t)heap.end - heap.start;
  release(chunk);
  return 1;
}

// A free chunk of at least this size: one of the first in its own bin, or any from a later bin.
static struct chunk *find(size_t size, size_t tries) {
  unsigned bin = bin_for(size);
  for (struct chunk *chunk = heap.bins[bin]; chunk && tries-- != 0; chunk = chunk->next) {
    if (chunk->header >= size) return chunk;
  }
  unsigned word = bin / 32;
  uint32_t later = heap.filled[word] & -2U << bin % 32;
  while (later == 0) {
    if (++word == BINS / 32) return NULL;
    later = heap.filled[word];
  }
  return heap.bins[32 * word + 31 - leading_zeros(later & -later)];
}

// Shortens a chunk that is in use. Returns the rest, also in use, or NULL if that is too small.
INLINE struct chunk *split(struct chunk *chunk, size_t size) {
  size_t left = size_of(chunk) - size;
  if (left < MIN_CHUNK) return NULL;
  chunk->header -= left;
  at(chunk, size)->header = left | IN_USE | HELD;
  return at(chunk, size);
}

static void trim(struct chunk *chunk, size_t size) {
  struct chunk *rest = split(chunk, size);
  if (rest) release(rest);
}

// Takes a chunk from the bins, and makes it the spare. Returns NULL if there is no memory.
static struct chunk *replace_spare(size_t size) {
  release_spare();
  struct chunk *chunk = find(size, FEW_TRIES);
  if (chunk == NULL) {
    empty_caches();
    chunk = find(size, SIZE_MAX);
  }
  if (chunk == NULL) {
    size_t free_at_end = heap.end && heap.end->header & AFTER_FREE ? ((size_t *)heap.end)[-1] : 0;
    if (!grow(size - free_at_end)) return NULL;
    chunk = find(size, SIZE_MAX);
    if (chunk == NULL) return replace_spare(size); // The new memory did not join the old.
  }
  take_from_bin(chunk);
  at(chunk, chunk->header)->header &= ~AFTER_FREE;
  chunk->header |= IN_USE | HELD;
  return chunk;
}

static void *no_memory(void) {
  errno = ENOMEM;
  return NULL;
}

static __attribute__((noinline)) void *allocate_slowly(size_t request) {
  size_t size = size_for(request);
  struct chunk *chunk = request > MAX_REQUEST ? NULL : replace_spare(size);
  if (chunk == NULL) return no_memory();
  chunk->header -= HELD;
  heap.spare = split(chunk, size);
  return block_of(chunk);
}

INLINE void *allocate(size_t request) {
  if (request > SMALL - ALIGNMENT - HEADER) return allocate_slowly(request);
  size_t size = size_for(request);
  struct chunk *chunk = heap.caches[size / ALIGNMENT];
  if (chunk) {
    heap.caches[size / ALIGNMENT] = chunk->next;
  } else {
    chunk = heap.spare;
    if (chunk == NULL || chunk->header < size) return allocate_slowly(request);
    heap.spare = split(chunk, size);
  }
  chunk->header -= HELD;
  return block_of(chunk);
}

INLINE struct chunk *chunk_of(void *block) {
  struct chunk *chunk = at(block, -HEADER);
  if ((uintptr_t)chunk - heap.start >= heap.size || (uintptr_t)block % ALIGNMENT != 0) {
    __fail("free or realloc of a pointer that is not from malloc");
  }
  if ((chunk->header & (IN_USE | HELD)) != IN_USE) {
    __fail("double free: this block is free already, or its header has been overwritten");
  }
  return chunk;
}

static __attribute__((noinline)) void free_large(struct chunk *chunk) {
  if (size_of(chunk) > (uintptr_t)heap.end - (uintptr_t)chunk) {
    __fail("free of a block whose header has been overwritten");
  }
  release(chunk);
}

INLINE void deallocate(struct chunk *chunk) {
  if (chunk->header >= SMALL) {
    free_large(chunk);
    return;
  }
  struct chunk **cache = &heap.caches[chunk->header / ALIGNMENT];
  chunk->header += HELD;
  chunk->next = *cache;
  *cache = chunk;
}

void *malloc(size_t size) { return allocate(size); }

void free(void *block) {
  if (block) deallocate(chunk_of(block));
}

// Adds the free chunk after this one to it, if that brings it to this size.
static int extend(struct chunk *chunk, size_t size) {
  struct chunk *after = at(chunk, size_of(chunk));
  if (after == heap.spare) release_spare();
  size_t room = after->header & IN_USE ? 0 : after->header, missing = size - size_of(chunk);
  if (room < missing && at(after, room) == heap.end && grow(missing - room)) {
    room = after->header & IN_USE ? 0 : after->header;
  }
  if (room < missing) return 0;
  take_from_bin(after);
  at(after, room)->header &= ~AFTER_FREE;
  chunk->header += room;
  return 1;
}

static __attribute__((noinline)) void *resize(void *block, size_t request) {
  struct chunk *chunk = chunk_of(block);
  if (request > MAX_REQUEST) return no_memory();
  size_t size = size_for(request), old_size = size_of(chunk);
  // A small block moves more cheaply than it grows.
  if (size <= old_size || (size >= SMALL && extend(chunk, size))) {
    trim(chunk, size);
    return block;
  }
  void *moved = allocate(request);
  if (moved == NULL) return NULL;
  memcpy(moved, block, old_size - HEADER);
  deallocate(chunk);
  return moved;
}

void *realloc(void *block, size_t size) { return block ? resize(block, size) : allocate(size); }

void *aligned_alloc(size_t alignment, size_t size) {
  if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
    errno = EINVAL;
    return NULL;
  }
  if (alignment <= ALIGNMENT) return allocate_slowly(size);
  if (alignment > MAX_REQUEST || size > MAX_REQUEST) return no_memory();
  char *block = allocate_slowly(size_for(size) + alignment + MIN_CHUNK);
  if (block == NULL) return NULL;
  size_t skipped = MIN_CHUNK + -(uintptr_t)(block + MIN_CHUNK) % alignment;
  struct chunk *first = at(block, -HEADER), *chunk = split(first, skipped);
  chunk->header -= HELD;
  release(first);
  trim(chunk, size_for(size));
  return block_of(chunk);
}
