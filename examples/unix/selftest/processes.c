// fork, exec, exit and wait, and sharing the cores.

#include <sched.h>
#include <time.h>

#include "selftest.h"

TEST(fork_and_wait) {
  pid_t parent = getpid(), pids[8];
  for (int i = 0; i < 8; i++) pids[i] = CHILD(_exit(getppid() == parent ? 250 + i : 9));
  for (int i = 7; i >= 0; i--) CHECK(ending(pids[i]) == (250 + i) % 256);
  FAILS(wait(NULL), ECHILD);
  FAILS(waitpid(1, NULL, 0), ECHILD);

  pid_t sleeper = CHILD(pause());
  CHECK(waitpid(-1, NULL, WNOHANG) == 0);
  CHECK(kill(sleeper, SIGTERM) == 0 && ending(sleeper) == -SIGTERM);
  FAILS(kill(sleeper, 0), ESRCH);
}

TEST(orphans_go_to_init) {
  int fds[2];
  CHECK(pipe(fds) == 0);
  CHECK(ending(CHILD({
    CHILD(); // It becomes a zombie that nobody waits for.
    CHILD(while (getppid() != 1) usleep(1000); write(fds[1], "!", 1));
    usleep(1000);
  })) == 0);
  close(fds[1]);
  CHECK(read(fds[0], &(char){0}, 1) == 1);
  FAILS(wait(NULL), ECHILD);
}

TEST(full_process_table) {
  int count = 0;
  for (pid_t pid; (pid = fork()) >= 0; count++) {
    if (pid == 0) pause();
  }
  CHECK(errno == EAGAIN && count >= 50);
  signal(SIGTERM, SIG_IGN);
  CHECK(kill(0, SIGTERM) == 0);
  while (wait(NULL) > 0) count--;
  CHECK(count == 0);
}

TEST(fork_bomb) {
  pid_t bomb = CHILD(setpgid(0, 0); for (;;) if (fork() < 0) sched_yield());
  setpgid(bomb, bomb);
  usleep(200000);
  CHECK(system("ps > list") == 0); // There is still room for others.
  CHECK(kill(-bomb, SIGKILL) == 0 && ending(bomb) == -SIGKILL);
}

// One signal must end it, even if it is just entering `fork` on another core.
TEST(killed_processes_do_not_fork) {
  for (int i = 0; i < 3; i++) {
    pid_t runner = CHILD(setpgid(0, 0); for (;;) if (fork() > 0) _exit(0));
    CHECK(ending(runner) == 0);
    usleep(20000);
    CHECK(kill(-runner, SIGKILL) == 0);
  }
}

TEST(exec_passes_arguments) {
  char *argv[] = {"sh", "-c", "echo \"$0|$1|$2|$POND\" > out", "zero", "", "two words", NULL};
  CHECK(ending(CHILD(execve("/bin/sh", argv, (char *[]){"POND=deep", NULL}))) == 0);
  CHECK(holds("out", "zero||two words|deep\n"));
  CHECK(ending(CHILD(execlp("false", "false", NULL))) == 1);

  int kept = creat("kept", 0666), closed = open("out", O_WRONLY | O_CLOEXEC);
  CHECK(kept == 3 && closed == 4);
  CHECK(system("echo yes >&3") == 0 && holds("kept", "yes\n"));
  CHECK(system("echo no 2>/dev/null >&4") != 0);
}

TEST(exec_failures_return) {
  static char huge[ARG_MAX];
  char *argv[] = {"x", NULL};
  FAILS(execv("missing", argv), ENOENT);
  FAILS(execv("/bin", argv), EACCES);
  FAILS(execv("/readme.txt", argv), ENOEXEC);
  CHECK(system("cp /bin/true short") == 0 && truncate("short", 2000) == 0);
  FAILS(execv("short", argv), ENOEXEC);
  memset(huge, 'x', sizeof huge - 1);
  FAILS(execl("/bin/true", huge, NULL), E2BIG);
}

TEST(exec_sees_a_changed_file) {
  CHECK(system("cp /bin/true a; ./a") == 0);
  CHECK(system("cp /bin/false a; ./a") == 1 << 8);
  CHECK(system("rm a; cp /bin/true a; ./a") == 0);
  CHECK(system("cp /bin/false b; mv b a; ./a") == 1 << 8);
  put("a", "exit $1\n");
  CHECK(system("./a 7") == 7 << 8);
}

static unsigned churn(unsigned seed) {
  for (int i = 0; i < 300000; i++) seed = seed * 1103515245 + i;
  return seed;
}

// More spinners than cores, so the others run only if those are preempted.
TEST(preemption) {
  pid_t spinners[5], workers[3];
  unsigned expected = churn(getpid());
  for (int i = 0; i < 5; i++) spinners[i] = CHILD(for (;;) {});
  for (int i = 0; i < 3; i++) workers[i] = CHILD(_exit(churn(getppid()) != expected));
  for (int i = 0; i < 3; i++) CHECK(ending(workers[i]) == 0);

  long cores = sysconf(_SC_NPROCESSORS_ONLN), running = 0;
  for (int tries = 0; tries < 50 && running < cores; tries++) {
    usleep(1000);
    running = 0;
    for (struct process_info p = {0}; process_info(p.pid, &p) == 0;) running += p.state == 'R';
  }
  CHECK(running == cores || cores > 6);
  for (int i = 0; i < 5; i++) kill(spinners[i], SIGKILL);
  for (int i = 0; i < 5; i++) CHECK(ending(spinners[i]) == -SIGKILL);
}

static long milliseconds(void) {
  struct timespec now;
  CHECK(clock_gettime(CLOCK_MONOTONIC, &now) == 0);
  return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

TEST(sleeping) {
  time_t date = time(NULL);
  long start = milliseconds();
  CHECK(sleep(1) == 0 && milliseconds() - start >= 1000 && time(NULL) > date);
  FAILS(nanosleep(&(struct timespec){0, -1}, NULL), EINVAL);
}
