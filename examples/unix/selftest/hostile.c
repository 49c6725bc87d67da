// Programs that break the rules, and must harm only themselves.

#include <arch/status.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>

#include "selftest.h"

static void check_pointer(void *bad) {
  FAILS(rename("file", bad), EFAULT);
  if (bad) FAILS(execl("/bin/true", "true", bad, NULL), EFAULT);
  int with_path[] = {SYS_open, SYS_stat, SYS_mkdir, SYS_rmdir, SYS_unlink, SYS_chdir, SYS_execve};
  for (size_t i = 0; i < COUNT(with_path); i++) {
    FAILS(syscall(with_path[i], bad, 0, 0), EFAULT);
  }

  int fds[2], file = open("file", O_RDWR), folder = open(".", O_RDONLY);
  CHECK(pipe(fds) == 0 && write(fds[1], "12345678", 8) == 8);
  FAILS(read(file, bad, 8), EFAULT);
  FAILS(write(file, bad, 8), EFAULT);
  FAILS(read(fds[0], bad, 8), EFAULT);
  FAILS(write(fds[1], bad, 8), EFAULT);
  FAILS(write(STDOUT_FILENO, bad, 8), EFAULT);
  FAILS(pipe(bad), EFAULT);
  FAILS(fstat(file, bad), EFAULT);
  FAILS(stat("file", bad), EFAULT);
  FAILS(syscall(SYS_readdir, folder, bad), EFAULT);
  FAILS(syscall(SYS_getcwd, bad, 100), EFAULT);
  FAILS(clock_gettime(CLOCK_REALTIME, bad), EFAULT);
  FAILS(nanosleep(bad, NULL), EFAULT);
  FAILS(system_info(bad), EFAULT);
  FAILS(process_info(0, bad), EFAULT);
  FAILS(sigpending(bad), EFAULT);
  FAILS(sigsuspend(bad), EFAULT);
  if (bad == NULL) return; // The rest may be left out.

  FAILS(execv("/bin/true", bad), EFAULT);
  FAILS(execle("/bin/true", "true", NULL, bad), EFAULT);
  FAILS(sigaction(SIGINT, bad, NULL), EFAULT);
  FAILS(sigprocmask(SIG_BLOCK, NULL, bad), EFAULT);
  pid_t pid = CHILD();
  FAILS(wait(bad), EFAULT);
  CHECK(ending(pid) == 0);
}

TEST(bad_pointers) {
  put("file", "12345678");
  char *end = (char *)sbrk(0) + -(size_t)sbrk(0) % PAGE + PAGE;
  CHECK(brk(end) == 0);
  end[-1] = 'x'; // a string, too, that runs off the heap's end
  uintptr_t addresses[] = {0, 0x8200, 0x30000, 0x3FC03000, -2, (uintptr_t)end - 1};
  for (size_t i = 0; i < COUNT(addresses); i++) check_pointer((void *)addresses[i]);
  FAILS(read(open("file", O_RDONLY), check_pointer, 8), EFAULT);
  FAILS(syscall(-1), ENOSYS);
  CHECK(holds("file", "12345678"));
}

TEST(forbidden_instructions) {
  CHECK(ending(CHILD(__asm__ volatile("hlt 9"))) == -SIGILL);
  CHECK(ending(CHILD(__asm__ volatile("cli"))) == -SIGILL);
  CHECK(ending(CHILD(__asm__ volatile("retint"))) == -SIGILL);
  CHECK(ending(CHILD(__asm__ volatile("ctw cr4, r0"))) == -SIGILL);
  CHECK(ending(CHILD(__asm__ volatile("int 0"))) == -SIGILL);
  CHECK(ending(CHILD(__asm__ volatile("li sp, 0  push 0"))) == -SIGSEGV);
  for (int vector = 0; vector <= 32; vector++) {
    if (vector == SYSCALL_VECTOR) continue;
    CHECK(ending(CHILD(__asm__ volatile("int %0" : : "r"(vector)))) == -SIGILL);
  }
}

// The frame that `sigreturn` takes back lies above a handler's own.
static void grant_privilege(int number) {
  (void)number;
  unsigned *saved = (unsigned *)__builtin_frame_address(0) + 2;
  CHECK(saved[33] & FLAG_INTERRUPTS);
  saved[33] = FLAG_PRIVILEGED;
}

TEST(sigreturn_grants_nothing) {
  signal(SIGUSR1, grant_privilege);
  CHECK(ending(CHILD(raise(SIGUSR1); __asm__ volatile("hlt 9"))) == -SIGILL);
}

TEST(idle_keeps_no_core) {
  pid_t idlers[5];
  for (int i = 0; i < 5; i++) idlers[i] = CHILD(for (;;) __asm__ volatile("idle"));
  CHECK(ending(CHILD(for (int i = 0; i < 3; i++) __asm__ volatile("idle"))) == 0);
  for (int i = 0; i < 5; i++) kill(idlers[i], SIGKILL);
  for (int i = 0; i < 5; i++) CHECK(ending(idlers[i]) == -SIGKILL);
}

static long random_argument(void) {
  static const char *const paths[] = {"a", "b", "A long name", "a/b", "b/a", "a/b/A long name",
                                      ".", "a/.", "a/b/.."};
  static char buffer[3 * PAGE];
  static const long edges[] = {-1, 0, 1, INT_MIN, 0x30000, O_RDWR | O_CREAT, O_RDWR | O_TRUNC};
  switch (rand() % 8) {
  case 0: return edges[rand() % COUNT(edges)];
  case 1: return (long)buffer + rand() % PAGE;
  case 2: return rand() % (2 * PAGE);
  case 3 ... 4: return 3 + rand() % 5;
  default: return (long)paths[rand() % COUNT(paths)];
  }
}

// The calls on files and folders, with arguments of any kind, from several processes at once.
static void call_at_random(unsigned seed, int count) {
  srand(seed);
  close(STDIN_FILENO), close(STDOUT_FILENO);
  while (count-- > 0) {
    int number = SYS_open + rand() % (SYS_sync - SYS_open);
    if (number == SYS_pipe) continue; // A read of it could wait for ever.
    if (number == SYS_open) close(3 + rand() % 5);
    long result = syscall(number, random_argument(), random_argument(), random_argument());
    CHECK(result >= 0 || (errno > 0 && errno <= EILSEQ));
    if (number == SYS_chdir && rand() % 2) chdir("/tmp/random_calls");
  }
}

// ROUNDS in the environment makes it longer.
TEST(random_calls) {
  int rounds = getenv("ROUNDS") ? atoi(getenv("ROUNDS")) : 1;
  for (int round = 0; round < rounds; round++) {
    pid_t pids[3];
    for (int i = 0; i < 3; i++) pids[i] = CHILD(call_at_random(3 * round + i, 1000));
    for (int i = 0; i < 3; i++) CHECK(ending(pids[i]) == 0);
  }
}
