// A process's memory. Work is put off until a page fault shows that it is needed:
//
// - `sbrk` only moves a limit. A page of the heap or the stack appears when it is first touched.
// - `fork` shares every page, and takes away the right to write. A write then makes the copy.
//
// A fault cannot return an error, so `sbrk` refuses to promise more pages than are free. Stacks and
// copies are not promised. They live on a reserve, and trap.c deals with its running out.

#include "process.h"
#include "syscall.h"

enum {
  RESERVE_SHARE = 16, // One page in so many is not for heaps,
  SMALL_HEAP = 128,   // but for those of so few pages, so that a hog cannot lock the shell out.
};

size_t promised_pages; // by all spaces

void space_create(struct space *space) {
  *space = (struct space){.root = table_take_root(), .stack = STACK_TOP};
  space->zeros = space->heap = space->brk = USER_BASE;
}

static void promise(struct space *space, int pages) {
  space->promised += pages;
  promised_pages += pages;
}

// The entry of a page that is mapped, or NULL.
static pte_t *find(struct space *space, user_ptr address) {
  pte_t *pte = walk(space->root, address, false);
  return pte && *pte & PTE_VALID ? pte : NULL;
}

// Pages that are neighbours in a space should be so in memory too, since one entry of a TLB can then
// do for all of them. Each space starts at a place of its own, and the golden ratio spreads those.
static void *page_for(struct space *space, user_ptr address) {
  size_t start = (uintptr_t)space->root / PAGE * (total_pages * 618 / 1000);
  return page_alloc_at(start + (address - USER_BASE) / PAGE);
}

// Adds rights to the page at an address, which is made of zeros if it is new.
void *space_add_page(struct space *space, user_ptr address, pte_t rights) {
  pte_t *pte = walk(space->root, address, true);
  if (pte == NULL) return NULL;
  void *page = *pte & PTE_VALID ? pte_page(*pte) : page_zero(page_for(space, address));
  if (page == NULL) return NULL;
  space->pages += !(*pte & PTE_VALID);
  *pte |= (pte_t)page | rights | PTE_USER | PTE_VALID;
  return page;
}

// Returns how many pages were mapped.
static size_t unmap(struct space *space, user_ptr from, user_ptr to) {
  size_t count = 0;
  for (user_ptr address = from; address < to; address += PAGE) {
    pte_t *pte = find(space, address);
    if (pte == NULL) continue;
    page_release(pte_page(*pte));
    *pte = 0;
    count++;
  }
  space->pages -= count;
  return count;
}

// No core may be in the space.
void space_destroy(struct space *space) {
  if (space->root == NULL) return;
  unmap(space, USER_BASE, space->brk);
  unmap(space, space->stack, STACK_TOP);
  table_return_root(space->root);
  promise(space, -space->promised);
  space->root = NULL;
}

static bool share(struct space *copy, struct space *original, user_ptr from, user_ptr to) {
  for (user_ptr address = from; address < to; address += PAGE) {
    pte_t *theirs = find(original, address);
    if (theirs == NULL) continue;
    pte_t *ours = walk(copy->root, address, true);
    if (ours == NULL) return false;
    if (*theirs & PTE_WRITE) *theirs = (*theirs & ~PTE_WRITE) | PTE_COPY_ON_WRITE;
    *ours = *theirs;
    page_share(pte_page(*ours));
    copy->pages++;
  }
  return true;
}

int space_copy(struct space *copy, struct space *original) {
  space_create(copy);
  copy->zeros = original->zeros;
  copy->heap = original->heap;
  copy->brk = original->brk;
  copy->stack = original->stack;
  promise(copy, original->promised);
  bool is_whole = share(copy, original, USER_BASE, copy->brk) &&
                  share(copy, original, copy->stack, STACK_TOP);
  if (!is_whole) space_destroy(copy);
  return is_whole ? 0 : -ENOMEM;
}

static bool can_promise(size_t pages) {
  size_t tables = pages / PAGE_TABLE_ENTRIES;
  return promised_pages + pages + tables + total_pages / RESERVE_SHARE <= free_pages;
}

int space_set_brk(struct space *space, user_ptr brk) {
  if (brk < space->heap || brk > HEAP_LIMIT) return -ENOMEM;
  user_ptr old_end = page_up(space->brk), new_end = page_up(brk);
  if (new_end > old_end) {
    size_t pages = (new_end - old_end) / PAGE;
    bool is_small = new_end - space->zeros <= SMALL_HEAP * PAGE;
    if (!is_small && !can_promise(pages) && !(image_forget_all() && can_promise(pages))) {
      return -ENOMEM;
    }
    promise(space, pages);
  } else {
    promise(space, unmap(space, new_end, old_end) - (old_end - new_end) / PAGE);
  }
  space->brk = brk;
  return 0;
}

static int add_zeros(struct space *space, user_ptr address) {
  bool is_heap = address >= space->zeros && address < page_up(space->brk);
  bool is_stack = address >= STACK_LIMIT && address < STACK_TOP;
  if (!is_heap && !is_stack) return -EFAULT;
  if (!space_add_page(space, address, PTE_READ | PTE_WRITE)) return -ENOMEM;
  if (is_heap) promise(space, -1);
  else space->stack = min(space->stack, page_down(address));
  return 0;
}

// The last of a page's users need not copy it.
static int copy_on_write(struct space *space, user_ptr address, pte_t *pte) {
  void *page = pte_page(*pte);
  if (page_is_shared(page)) {
    void *copy = page_for(space, address);
    if (copy == NULL) return -ENOMEM;
    memcpy(copy, page, PAGE);
    page_release(page);
    page = copy;
  }
  *pte = (pte_t)page | (*pte & ~PTE_ADDRESS_MASK & ~PTE_COPY_ON_WRITE) | PTE_WRITE;
  return 0;
}

// Makes an access possible, if the process is entitled to it. `right` is PTE_READ, PTE_WRITE or
// PTE_EXECUTE.
int space_fault(struct space *space, user_ptr address, pte_t right) {
  if (address < USER_BASE) return -EFAULT;
  pte_t *pte = find(space, address);
  if (pte == NULL) return right == PTE_EXECUTE ? -EFAULT : add_zeros(space, address);
  if (right == PTE_WRITE && *pte & PTE_COPY_ON_WRITE) return copy_on_write(space, address, pte);
  return *pte & right ? 0 : -EFAULT;
}

int sys_sbrk(int change) {
  user_ptr old = current->space.brk;
  int error = space_set_brk(&current->space, old + change);
  return error < 0 ? error : (int)old;
}
