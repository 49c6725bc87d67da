// Page tables, and the kernel's part of every address space.
//
//   a virtual address:   | index in the root: 10 | index in a second table: 10 | offset: 12 |
//   an entry (pte):      | physical address of the page: 20 | ours: 4 | PTE_* flags: 8 |
//
// Physical memory is mapped at its own addresses, so the address in an entry is also a pointer.
// The cores see a change to an entry at once, and there is no TLB to flush.

#include <ducky.h>

#include "memory.h"

enum { KERNEL_STACK_PAGES = 3 };

extern char kernel_text[] __asm__(".text"), kernel_data[] __asm__(".data"); // from the linker

pte_t *kernel_root;

// Roots for processes are made at boot and used again, which saves `fork` from filling in three
// pages. Each has the kernel's entries, and the second tables for the start of a program and the
// top of its stack. There is one for each process and each image, and one for `exec`.
static pte_t *spare_roots[MAX_PROCESSES + MAX_IMAGES + 1];
static size_t spare_count;

// Finds the entry for an address. If its second table is missing, and `creates` is false or there
// is no memory for one, the result is NULL.
pte_t *walk(pte_t *root, uintptr_t address, bool creates) {
  pte_t *link = &root[address / LARGE_PAGE_SIZE];
  if (!(*link & PTE_VALID)) {
    pte_t *table = creates ? page_zero(page_alloc()) : NULL;
    if (table == NULL) return NULL;
    *link = (pte_t)table | PTE_VALID;
  }
  return (pte_t *)pte_page(*link) + address / PAGE % PAGE_TABLE_ENTRIES;
}

static void map_kernel_page(uintptr_t address, uintptr_t page, pte_t rights) {
  *walk(kernel_root, address, true) = page | rights | PTE_VALID;
}

// The page below each stack stays unmapped, so that an overflow is a fault.
uintptr_t kernel_stack_top(unsigned slot) {
  return KERNEL_STACKS + (slot + 1) * (KERNEL_STACK_PAGES + 1) * PAGE;
}

void table_init(void) {
  kernel_root = page_zero(page_alloc());

  // The first 4 MiB hold the kernel, and have small pages so that its code can be read-only.
  for (uintptr_t page = page_has_device(0) ? 0 : PAGE; page < LARGE_PAGE_SIZE; page += PAGE) {
    bool is_code = page >= (uintptr_t)kernel_text && page < (uintptr_t)kernel_data;
    map_kernel_page(page, page, PTE_READ | (is_code ? PTE_EXECUTE : PTE_WRITE));
  }
  for (uintptr_t at = LARGE_PAGE_SIZE; at < hardware.memory_size; at += LARGE_PAGE_SIZE) {
    kernel_root[at / LARGE_PAGE_SIZE] = at | PTE_READ | PTE_WRITE | PTE_LARGE | PTE_VALID;
  }

  for (unsigned slot = 0; slot < MAX_PROCESSES; slot++) {
    for (unsigned i = KERNEL_STACK_PAGES; i > 0; i--) {
      uintptr_t address = kernel_stack_top(slot) - i * PAGE;
      map_kernel_page(address, (uintptr_t)page_alloc(), PTE_READ | PTE_WRITE);
    }
  }

  while (spare_count < COUNT(spare_roots)) {
    pte_t *root = spare_roots[spare_count++] = memcpy(page_alloc(), kernel_root, PAGE);
    walk(root, USER_BASE, true);
    walk(root, STACK_TOP - 1, true);
  }
}

pte_t *table_take_root(void) { return spare_roots[--spare_count]; }

// The root must map no user page.
void table_return_root(pte_t *root) {
  pte_t *last = &root[(STACK_TOP - 1) / LARGE_PAGE_SIZE];
  for (pte_t *link = &root[USER_BASE / LARGE_PAGE_SIZE + 1]; link != last; link++) {
    if (*link == 0) continue;
    page_release(pte_page(*link));
    *link = 0;
  }
  spare_roots[spare_count++] = root;
}

// Puts this core in an address space.
void table_use(pte_t *root) {
  if (ducky_read_control(CONTROL_ROOT_TABLE) == (uintptr_t)root) return;
  ducky_write_control(CONTROL_ROOT_TABLE, root);
  unsigned flags = ducky_read_control(CONTROL_FLAGS);
  if (flags & CONTROL_FLAG_TRANSLATION) return;
  ducky_write_control(CONTROL_FLAGS, flags | CONTROL_FLAG_TRANSLATION);
}
