// The allocator of physical pages. A page counts its users, and is free when the last has gone.
//
//   the kernel | the counts | pages to hand out
//              ^ _end

#include "memory.h"

extern uint8_t _end[]; // from the linker

size_t total_pages, free_pages;

static uint8_t *const users = _end; // by page number
static size_t page_count;
static size_t lowest; // No page below this one is free.

_Static_assert(MAX_PROCESSES + MAX_IMAGES < UINT8_MAX, "a count must hold all users of a page");

static uint8_t *users_of(void *page) { return &users[(uintptr_t)page / PAGE]; }

// A device may lie anywhere, and its page is not memory.
static void reserve(uintptr_t ports) {
  if (ports / PAGE >= page_count || users[ports / PAGE] > 0) return;
  users[ports / PAGE] = 1;
  total_pages--;
}

void page_init(void) {
  page_count = hardware.memory_size / PAGE;
  lowest = page_up((uintptr_t)(users + page_count)) / PAGE;
  total_pages = page_count - lowest;
  memset(users, 1, lowest);
  memset(users + lowest, 0, total_pages);
  reserve(hardware.keyboard), reserve(hardware.tty), reserve(hardware.rtc);
  free_pages = total_pages;
}

static void *take(size_t number) {
  users[number] = 1;
  free_pages--;
  return (void *)(number * PAGE);
}

// The page holds whatever its last user left.
void *page_alloc(void) {
  if (free_pages == 0) return NULL;
  while (users[lowest] > 0) lowest++;
  return take(lowest);
}

// Takes the page with this number, counted round and round memory, or if that is in use any other.
void *page_alloc_at(size_t number) {
  number %= page_count;
  return users[number] == 0 ? take(number) : page_alloc();
}

void *page_zero(void *page) { return page ? memset(page, 0, PAGE) : NULL; }

void page_share(void *page) { ++*users_of(page); }

bool page_is_shared(void *page) { return *users_of(page) > 1; }

void page_release(void *page) {
  if (*users_of(page) == 0) panic("page %p is released, but has no user", page);
  if (--*users_of(page) > 0) return;
  lowest = min(lowest, (uintptr_t)page / PAGE);
  free_pages++;
}
