// Every address space has this layout. The lower part is the kernel's, and is the same in all.
//
//   0x7F000000  STACK_TOP      arguments and environment, then the stack, which grows on demand
//   0x7E800000  STACK_LIMIT    the guard: 8 MiB that are never mapped
//   0x7E000000  HEAP_LIMIT
//                              up to `brk`: bss and the heap, zeros that appear when touched
//                              data, copied on write
//   0x40020000                 code and constants, shared by all who run the program
//   0x40000000  USER_BASE      ---------------------------------------------------------------
//   0x3FC00000  KERNEL_STACKS  one for each process, with an unmapped page below it
//                              all of physical memory, at its own addresses:
//                                pages to allocate
//   0x00030000                   the kernel's code and data
//   0x00008000                   devices
//   0x00000000                   unmapped, to catch null pointers
#pragma once
#include <arch/system.h>

#include "kernel.h"

#define KERNEL_STACKS 0x3FC00000u
#define USER_BASE 0x40000000u
#define HEAP_LIMIT 0x7E000000u
#define STACK_LIMIT 0x7E800000u
#define STACK_TOP 0x7F000000u

enum { PAGE = VIRTUAL_PAGE_SIZE };

static inline uintptr_t page_down(uintptr_t address) { return address & -PAGE; }
static inline uintptr_t page_up(uintptr_t address) { return page_down(address + PAGE - 1); }

// page.c

extern size_t total_pages, free_pages;

void page_init(void);
void *page_alloc(void);
void *page_alloc_at(size_t number);
void *page_zero(void *page);
void page_share(void *page);
void page_release(void *page);
bool page_is_shared(void *page);

// table.c

typedef uint32_t pte_t;

// One of the bits that the hardware leaves to us: the page is writable, once it has been copied.
#define PTE_COPY_ON_WRITE 0x100

static inline void *pte_page(pte_t pte) { return (void *)(pte & PTE_ADDRESS_MASK); }

extern pte_t *kernel_root;

pte_t *walk(pte_t *root, uintptr_t address, bool creates);
void table_init(void);
pte_t *table_take_root(void);
void table_return_root(pte_t *root);
void table_use(pte_t *root);
uintptr_t kernel_stack_top(unsigned slot);

// space.c

struct space {
  pte_t *root;
  user_ptr zeros;      // where the pages from the program's file end
  user_ptr heap, brk;  // what sbrk has given
  user_ptr stack;      // the lowest page of the stack that has been touched
  size_t pages;        // how many are mapped
  size_t promised;     // how many between `zeros` and `brk` are not
};

extern size_t promised_pages;

void space_create(struct space *space);
int space_copy(struct space *copy, struct space *original);
void space_destroy(struct space *space);
void *space_add_page(struct space *space, user_ptr address, pte_t rights);
int space_set_brk(struct space *space, user_ptr brk);
int space_fault(struct space *space, user_ptr address, pte_t right);

// copy.c

// What is left of a `read` or a `write`.
struct uio {
  user_ptr address;
  size_t left;
  bool is_read; // The bytes go to the process.
};

int copy_to_space(struct space *space, user_ptr to, const void *from, size_t size);
int copy_out(user_ptr to, const void *from, size_t size);
int copy_in(void *to, user_ptr from, size_t size);
int copy_in_string(char *to, user_ptr from, size_t room);
int uio_move(struct uio *uio, void *bytes, size_t size);

// image.c

struct inode;

int image_instantiate(struct inode *inode, struct space *space, user_ptr *entry);
void image_forget(struct inode *inode);
bool image_forget_all(void);
size_t image_pages(void);
