// The lazy heap, copy on write, the stack, and running out.

#include "selftest.h"

static int variable = 1;

TEST(sbrk_is_lazy) {
  enum { PAGES = 512 };
  unsigned before = free_pages();
  char *heap = sbrk(PAGES * PAGE);
  CHECK(heap != (char *)-1 && before - free_pages() < 8);
  CHECK(heap[100 * PAGE] == 0);
  heap[PAGES * PAGE - 1] = 1;
  CHECK(before - free_pages() < 12);

  // The kernel's own accesses make pages appear too.
  int fd = open("/readme.txt", O_RDONLY);
  CHECK(read(fd, heap + 200 * PAGE - 2, 4) == 4 && memcmp(heap + 200 * PAGE - 2, "This", 4) == 0);

  CHECK(sbrk(-PAGES * PAGE) == heap + PAGES * PAGE);
  CHECK(ending(CHILD(*(volatile char *)(heap + 100 * PAGE) = 1)) == -SIGSEGV);
  CHECK(sbrk(PAGES * PAGE) == heap && heap[PAGES * PAGE - 1] == 0);
  FAILS(sbrk(INT_MAX), ENOMEM);
  FAILS(sbrk(-INT_MAX), ENOMEM);
}

TEST(fork_copies_on_write) {
  int pages = free_pages() * 2 / 3, fds[2]; // Two copies of this would not fit.
  char *heap = sbrk(pages * PAGE);
  CHECK(heap != (char *)-1 && pipe(fds) == 0 && write(fds[1], "x", 1) == 1);
  for (int i = 0; i < pages; i++) heap[i * PAGE] = i;

  CHECK(ending(CHILD({
    for (int i = 0; i < pages; i++) CHECK(heap[i * PAGE] == (char)i);
    heap[PAGE] = variable = 99;
    CHECK(read(fds[0], heap + 2 * PAGE, 1) == 1);
    CHECK(ending(CHILD(heap[PAGE]++; _exit(heap[PAGE]))) == 100 && heap[PAGE] == 99);
  })) == 0);
  CHECK(heap[PAGE] == 1 && heap[2 * PAGE] == 2 && variable == 1);

  // A child that does need all of its copy is killed, and its parent is not.
  CHECK(ending(CHILD(for (int i = 0; i < pages; i++) heap[i * PAGE]++)) == -SIGKILL);
  for (int i = 0; i < pages; i++) CHECK(heap[i * PAGE] == (char)i);
}

static void fill_memory(void) {
  for (char *block; (block = malloc(8 * PAGE));) {
    for (int i = 0; i < 8; i++) ((volatile char *)block)[i * PAGE] = 1;
  }
  CHECK(errno == ENOMEM);
}

TEST(memory_runs_out) {
  pid_t hogs[3];
  for (int i = 0; i < 3; i++) hogs[i] = CHILD(fill_memory());
  for (int i = 0; i < 3; i++) CHECK(ending(hogs[i]) == 0);

  unsigned before = free_pages();
  pid_t hog = CHILD(fill_memory(); pause());
  wait_until_asleep(hog);
  CHECK(free_pages() < before / 4);
  CHECK(system("ls / > list") == 0);
  CHECK(kill(hog, SIGKILL) == 0 && ending(hog) == -SIGKILL);
}

static int descend(unsigned depth) {
  volatile char frame[32000];
  frame[0] = 1;
  return depth == 0 ? 0 : descend(depth - 1) + frame[0];
}

TEST(stack_grows_and_is_guarded) {
  CHECK(ending(CHILD(descend(-1))) == -SIGSEGV);
  CHECK(ending(CHILD(signal(SIGSEGV, _exit); descend(-1))) == -SIGSEGV);
  CHECK(descend(200) == 200);
  CHECK(system("grep 'stack overflow' /dev/log > found") == 0);
}

TEST(pages_have_rights) {
  static const unsigned addresses[] = {0, 0x8200, 0x30000, 0x400000, 0x3FC03000, 0x40000000, -4};
  for (size_t i = 0; i < COUNT(addresses); i++) {
    volatile int *word = (int *)addresses[i];
    CHECK(ending(CHILD(_exit(*word))) == -SIGSEGV);
    CHECK(ending(CHILD(*word = 0)) == -SIGSEGV);
    CHECK(ending(CHILD(((void (*)(void))word)())) == -SIGSEGV);
  }
  CHECK(ending(CHILD(*(volatile int *)fill_memory = 0)) == -SIGSEGV);
  CHECK(ending(CHILD(*(volatile char *)"constant" = 0)) == -SIGSEGV);
  CHECK(ending(CHILD(((void (*)(void))&variable)())) == -SIGSEGV);
}
