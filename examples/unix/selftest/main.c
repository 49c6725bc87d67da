// selftest [NAME...]: tests the system from inside. It runs the tests that are named, or else all,
// and after each checks that no process and no page of memory has been left behind.
//
//   deno run -A build.ts unix.img selftest

#include <sched.h>

#include "selftest.h"

static struct test *tests, **last_link = &tests;

void add_test(struct test *test) {
  *last_link = test;
  last_link = &test->next;
}

void check(bool holds, const char *file, int line, const char *text) {
  if (holds) return;
  dprintf(STDERR_FILENO, "%s:%d: failed, with errno %d: %s\n", file, line, errno, text);
  _exit(EXIT_FAILURE);
}

int ending(pid_t pid) {
  int status;
  CHECK(waitpid(pid, &status, 0) == pid);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void wait_until_asleep(pid_t pid) {
  for (struct process_info info = {0}; info.state != 'S'; sched_yield()) {
    CHECK(process_info(pid - 1, &info) == 0 && info.pid == pid && info.state != 'Z');
  }
}

unsigned free_pages(void) {
  struct system_info info;
  CHECK(system_info(&info) == 0);
  return info.free_pages;
}

void put(const char *path, const char *text) {
  int fd = creat(path, 0666);
  CHECK(write(fd, text, strlen(text)) == (ssize_t)strlen(text) && close(fd) == 0);
}

bool holds(const char *path, const char *text) {
  char found[256] = "";
  int fd = open(path, O_RDONLY);
  return read(fd, found, sizeof found - 1) >= 0 && close(fd) == 0 && strcmp(found, text) == 0;
}

struct usage {
  unsigned processes, free_pages, promised_pages;
};

static struct usage measure(void) {
  struct system_info info;
  system_info(&info);
  sbrk(info.total_pages * PAGE); // It fails, but first drops the programs that are cached.
  system_info(&info);
  struct usage usage = {0, info.free_pages, info.promised_pages};
  for (struct process_info p = {0}; process_info(p.pid, &p) == 0;) usage.processes++;
  return usage;
}

static bool passes(const struct test *test) {
  struct usage before = measure();
  int result = ending(CHILD({
    CHECK(setpgid(0, 0) == 0 && chdir("/tmp") == 0);
    CHECK(mkdir(test->name, 0777) == 0 && chdir(test->name) == 0);
    test->run();
  }));
  struct usage after = measure();
  for (int i = 0; i < 100 && after.processes > before.processes; i++) {
    usleep(1000); // init may still have orphans to bury.
    after = measure();
  }
  bool leaks = memcmp(&before, &after, sizeof before) != 0;
  if (result != 0) printf("FAILED %s: it ended with %d\n", test->name, result);
  else if (!leaks) printf("ok %s\n", test->name);
  else {
    printf("FAILED %s: it left %d processes, %d pages and %d promises\n", test->name,
           after.processes - before.processes, before.free_pages - after.free_pages,
           after.promised_pages - before.promised_pages);
  }
  return result == 0 && !leaks;
}

static bool is_wanted(const struct test *test, char **names) {
  for (char **name = names; *name; name++) {
    if (strcmp(*name, test->name) == 0) return true;
  }
  return *names == NULL;
}

int main(int argc, char **argv) {
  (void)argc;
  system("rm -rf /tmp/*");
  int counts[2] = {0, 0};
  for (struct test *test = tests; test; test = test->next) {
    if (is_wanted(test, argv + 1)) counts[passes(test)]++;
  }
  printf("selftest: %d passed, %d failed\n", counts[true], counts[false]);
  return counts[false] > 0 || counts[true] == 0;
}
