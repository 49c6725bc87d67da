// kill, handlers, and what a signal does to a process that sleeps.

#include <assert.h>
#include <setjmp.h>

#include "selftest.h"

static volatile sig_atomic_t caught;

static void count(int number) { caught += number; }

static void kill_asleep(pid_t pid) {
  wait_until_asleep(pid);
  CHECK(kill(pid, SIGKILL) == 0 && ending(pid) == -SIGKILL);
}

TEST(kill_reaches_sleepers) {
  int fds[2];
  CHECK(pipe(fds) == 0);
  kill_asleep(CHILD(sleep(1000)));
  kill_asleep(CHILD(read(fds[0], &(char){0}, 1)));
  kill_asleep(CHILD(for (char block[1000] = "";;) write(fds[1], block, sizeof block)));
  kill_asleep(CHILD(CHILD(while (getppid() != 1) usleep(1000)); wait(NULL)));
  FAILS(kill(1, SIGKILL), EPERM);
  FAILS(kill(getpid(), NSIG), EINVAL);
  FAILS(signal(SIGKILL, SIG_IGN), EINVAL);
}

TEST(handlers_and_masks) {
  CHECK(signal(SIGUSR1, count) == SIG_DFL && raise(SIGUSR1) == 0 && caught == SIGUSR1);
  sigset_t set = 0, none = 0;
  CHECK(sigaddset(&set, SIGUSR1) == 0 && sigprocmask(SIG_BLOCK, &set, NULL) == 0);
  CHECK(raise(SIGUSR1) == 0 && raise(SIGUSR1) == 0 && caught == SIGUSR1);
  FAILS(sigsuspend(&none), EINTR);
  CHECK(caught == 2 * SIGUSR1 && sigprocmask(SIG_SETMASK, &none, &set) == 0);
  CHECK(sigismember(&set, SIGUSR1) && caught == 2 * SIGUSR1);

  signal(SIGALRM, count);
  CHECK(alarm(5) == 0 && alarm(1) == 5 && sleep(10) == 9 && caught == 2 * SIGUSR1 + SIGALRM);
  CHECK(ending(CHILD(execl("/bin/sh", "sh", "-c", "kill -USR1 $$", NULL))) == -SIGUSR1);
}

static void interrupt_then_write(pid_t pid, int fd) {
  wait_until_asleep(pid);
  kill(pid, SIGUSR1);
  wait_until_asleep(pid);
  write(fd, "x", 1);
}

TEST(calls_are_interrupted_or_restarted) {
  int fds[2];
  char byte;
  CHECK(pipe(fds) == 0 && signal(SIGUSR1, count) != SIG_ERR);
  pid_t helper = CHILD(interrupt_then_write(getppid(), fds[1]));
  CHECK(read(fds[0], &byte, 1) == 1 && caught == SIGUSR1 && ending(helper) == 0);

  CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = count}, NULL) == 0);
  helper = CHILD(interrupt_then_write(getppid(), fds[1]));
  FAILS(read(fds[0], &byte, 1), EINTR);
  CHECK(ending(helper) == 0);
}

TEST(stop_and_continue) {
  int status;
  pid_t pid = CHILD(raise(SIGSTOP); _exit(5));
  CHECK(waitpid(pid, &status, WUNTRACED) == pid && WIFSTOPPED(status) && !WIFSIGNALED(status));
  usleep(1000);
  CHECK(waitpid(pid, NULL, WNOHANG) == 0 && kill(pid, SIGCONT) == 0 && ending(pid) == 5);

  pid = CHILD(for (;;) {});
  CHECK(kill(pid, SIGSTOP) == 0 && kill(pid, SIGKILL) == 0 && ending(pid) == -SIGKILL);
  signal(SIGCHLD, SIG_IGN);
  CHILD();
  FAILS(wait(NULL), ECHILD);
}

static sigjmp_buf recovery;

static void recover(int number) { siglongjmp(recovery, number); }

TEST(faults_are_signals) {
  static volatile int zero;
  CHECK(ending(CHILD(_exit(1 / zero))) == -SIGFPE);
  CHECK(ending(CHILD(abort())) == -SIGABRT);
  CHECK(ending(CHILD(close(STDERR_FILENO); assert(zero))) == -SIGABRT);
  CHECK(ending(CHILD(signal(SIGSEGV, SIG_IGN); *(volatile int *)zero = 1)) == -SIGSEGV);

  signal(SIGSEGV, recover);
  if (sigsetjmp(recovery, true) == SIGSEGV) caught++;
  if (caught < 3) *(volatile int *)zero = 1;
  CHECK(caught == 3);
}
