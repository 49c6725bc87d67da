// Descriptors and pipes.

#include "selftest.h"

TEST(descriptors) {
  int fd = open("file", O_RDWR | O_CREAT), copy = dup(fd);
  CHECK(fd == 3 && copy == 4 && dup2(fd, 9) == 9 && dup2(9, 9) == 9);
  CHECK(write(fd, "a", 1) == 1 && write(copy, "b", 1) == 1 && close(fd) == 0);
  CHECK(ending(CHILD(write(9, "c", 1))) == 0 && write(copy, "d", 1) == 1 && holds("file", "abcd"));
  FAILS(close(fd), EBADF);
  FAILS(dup2(fd, 5), EBADF);
  FAILS(dup2(copy, OPEN_MAX), EBADF);
  FAILS(write(open("file", O_RDONLY), "x", 1), EBADF);

  while ((fd = dup(0)) >= 0) copy = fd;
  CHECK(errno == EMFILE && copy == OPEN_MAX - 1);
  FAILS(creat("never", 0666), EMFILE);
  FAILS(access("never", F_OK), ENOENT);
  close(copy);
  FAILS(pipe((int[2]){0}), EMFILE);
  CHECK(dup(0) == copy);
}

TEST(pipe_carries_a_stream) {
  enum { SIZE = 150001 };
  static unsigned char bytes[SIZE];
  int fds[2], total = 0;
  CHECK(pipe(fds) == 0);
  pid_t writer = CHILD({
    for (int i = 0; i < SIZE; i++) bytes[i] = i % 251;
    CHECK(write(fds[1], bytes, SIZE) == SIZE);
  });
  close(fds[1]);
  for (int size; (size = read(fds[0], bytes, 7001)) > 0;) {
    for (int i = 0; i < size; i++) CHECK(bytes[i] == total++ % 251);
  }
  CHECK(total == SIZE && ending(writer) == 0);
  FAILS(lseek(fds[0], 0, SEEK_SET), ESPIPE);
}

TEST(small_writes_are_not_mixed) {
  enum { WRITERS = 4, MESSAGES = 20 };
  char message[3000];
  int fds[2], count = 0;
  CHECK(pipe(fds) == 0);
  for (int i = 0; i < WRITERS; i++) {
    memset(message, i, sizeof message);
    CHILD(for (int j = 0; j < MESSAGES; j++) write(fds[1], message, sizeof message));
  }
  close(fds[1]);
  for (; read(fds[0], message, sizeof message) == sizeof message; count++) {
    CHECK(message[0] == message[sizeof message - 1]);
  }
  CHECK(count == WRITERS * MESSAGES);
  while (wait(NULL) > 0) {}
}

TEST(pipe_without_a_reader) {
  int fds[2];
  CHECK(pipe(fds) == 0 && fcntl(fds[0], F_SETFL, O_NONBLOCK) == 0);
  FAILS(read(fds[0], &(char){0}, 1), EAGAIN);
  pid_t writer = CHILD(close(fds[0]); for (char block[999] = "";;) write(fds[1], block, 999));
  wait_until_asleep(writer);
  close(fds[0]);
  CHECK(ending(writer) == -SIGPIPE);
  signal(SIGPIPE, SIG_IGN);
  FAILS(write(fds[1], "x", 1), EPIPE);
}

TEST(popen_runs_a_pipeline) {
  char line[20];
  FILE *file = popen("yes quack | head -n 1000 | wc", "r");
  CHECK(fgets(line, sizeof line, file) && strcmp(line, "1000 1000 6000\n") == 0);
  CHECK(pclose(file) == 0);
}
