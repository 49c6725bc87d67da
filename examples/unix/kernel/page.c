// The allocator of physical pages. A page counts its users, and is free when the last has gone.
//
//   the kernel | the counts | pages that have been handed out | pages that never were
//              ^ _end                                         ^ untouched
//
// A page that has been freed is on a list, linked through its first word.

#include "memory.h"

struct free_page {
  struct free_page *next;
};

extern uint8_t _end[]; // from the linker

size_t total_pages, free_pages;

static uint8_t *const users = _end; // by page number
static struct free_page *free_list;
static uintptr_t untouched;

_Static_assert(MAX_PROCESSES + MAX_IMAGES < UINT8_MAX, "a count must hold all users of a page");

static uint8_t *users_of(void *page) { return &users[(uintptr_t)page / PAGE]; }

void page_init(void) {
  size_t count = hardware.memory_size / PAGE;
  untouched = page_up((uintptr_t)(users + count));
  free_pages = total_pages = count - untouched / PAGE;
}

// The page holds whatever its last user left.
void *page_alloc(void) {
  // A device may lie anywhere, and its page is not memory.
  while (!free_list && free_pages > 0 && page_has_device(untouched)) {
    untouched += PAGE;
    free_pages--, total_pages--;
  }
  if (free_pages == 0) return NULL;
  free_pages--;
  struct free_page *page = free_list;
  if (page) {
    free_list = page->next;
  } else {
    page = (struct free_page *)untouched;
    untouched += PAGE;
  }
  *users_of(page) = 1;
  return page;
}

void *page_alloc_zeroed(void) {
  void *page = page_alloc();
  return page ? memset(page, 0, PAGE) : NULL;
}

void page_share(void *page) { ++*users_of(page); }

bool page_is_shared(void *page) { return *users_of(page) > 1; }

void page_release(void *page) {
  if (*users_of(page) == 0) panic("page %p is released, but has no user", page);
  if (--*users_of(page) > 0) return;
  ((struct free_page *)page)->next = free_list;
  free_list = page;
  free_pages++;
}
