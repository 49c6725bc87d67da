// Starting programs, in all of POSIX's ways, and asking about the process.

#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/info.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib.h"

enum { PAGE = 4096, CANNOT_RUN = 127 };

// start.s calls this, and the C library's `__start_main` runs the constructors, main and exit.
// With a buffer, each line is one write, so that lines from several processes are not mixed.
void __start_program(int argc, char **argv, char **envp) {
  extern __NORETURN void __start_main(int, char **, char **);
  static char buffer[BUFSIZ];
  setvbuf(stdout, buffer, _IOLBF, sizeof buffer);
  __start_main(argc, argv, envp);
}

WEAK int execv(const char *path, char *const argv[]) { return execve(path, argv, environ); }

// A file that is no executable is taken for a script.
static void run_file(const char *path, char *const argv[]) {
  execv(path, argv);
  if (errno != ENOEXEC) return;
  size_t count = 0;
  while (argv && argv[count]) count++;
  const char *arguments[count + 3];
  arguments[0] = "sh", arguments[1] = path, arguments[2] = NULL;
  for (size_t i = 1; i <= count; i++) arguments[i + 1] = argv[i];
  execv("/bin/sh", (char **)arguments);
}

WEAK int execvp(const char *name, char *const argv[]) {
  if (*name == 0 || strchr(name, '/')) return run_file(name, argv), -1;
  const char *folders = getenv("PATH");
  for (const char *folder = folders ? folders : "/bin";; folder++) {
    char path[PATH_MAX];
    size_t size = strcspn(folder, ":");
    if (size + strlen(name) + 2 > sizeof path) return fail(ENAMETOOLONG);
    memcpy(path, folder, size);
    strcpy(stpcpy(path + size, size > 0 ? "/" : ""), name);
    run_file(path, argv);
    folder += size;
    if (*folder == 0 || (errno != ENOENT && errno != ENOTDIR)) return -1;
  }
}

enum variant { PLAIN, WITH_ENVIRONMENT, WITH_SEARCH };

static int exec_list(enum variant variant, const char *path, const char *first, va_list rest) {
  size_t count = 1;
  va_list copy;
  va_copy(copy, rest);
  for (const char *each = first; each; each = va_arg(copy, char *)) count++;
  va_end(copy);
  char *argv[count];
  argv[0] = (char *)first;
  for (size_t i = 1; i < count; i++) argv[i] = va_arg(rest, char *);
  if (variant == WITH_SEARCH) return execvp(path, argv);
  return execve(path, argv, variant == WITH_ENVIRONMENT ? va_arg(rest, char **) : environ);
}

#define DEFINE_EXEC(name, variant)                          \
  WEAK int name(const char *path, const char *first, ...) { \
    va_list rest;                                           \
    va_start(rest, first);                                  \
    int result = exec_list(variant, path, first, rest);     \
    va_end(rest);                                           \
    return result;                                          \
  }

DEFINE_EXEC(execl, PLAIN)
DEFINE_EXEC(execle, WITH_ENVIRONMENT)
DEFINE_EXEC(execlp, WITH_SEARCH)

static __NORETURN void become_shell(const char *command) {
  execl("/bin/sh", "sh", "-c", command, (char *)NULL);
  _exit(CANNOT_RUN);
}

static int status_of(pid_t pid) {
  int status;
  while (waitpid(pid, &status, 0) < 0) {
    if (errno != EINTR) return -1;
  }
  return status;
}

WEAK int system(const char *command) {
  if (command == NULL) return 1;
  pid_t pid = fork();
  if (pid == 0) become_shell(command);
  return pid < 0 ? -1 : status_of(pid);
}

static pid_t piped_children[OPEN_MAX]; // by our end's descriptor

WEAK FILE *popen(const char *command, const char *mode) {
  int fds[2];
  if (*mode != 'r' && *mode != 'w') return fail(EINVAL), NULL;
  if (pipe(fds) < 0) return NULL;
  int standard = *mode == 'r' ? STDOUT_FILENO : STDIN_FILENO;
  int theirs = fds[standard], ours = fds[!standard];
  fcntl(ours, F_SETFD, FD_CLOEXEC);
  FILE *file = fdopen(ours, mode);
  pid_t pid = file ? fork() : -1;
  if (pid == 0) {
    if (theirs != standard) dup2(theirs, standard), close(theirs);
    become_shell(command);
  }
  close(theirs);
  if (pid > 0) return piped_children[ours] = pid, file;
  if (file) fclose(file);
  else close(ours);
  return NULL;
}

WEAK int pclose(FILE *file) {
  pid_t pid = piped_children[fileno(file)];
  fclose(file);
  return status_of(pid);
}

WEAK int brk(void *end) { return sbrk((char *)end - (char *)sbrk(0)) == (void *)-1 ? -1 : 0; }

WEAK pid_t setsid(void) { return setpgid(0, 0) < 0 ? -1 : getpid(); }

WEAK uid_t getuid(void) { return 0; }
WEAK uid_t geteuid(void) { return 0; }
WEAK gid_t getgid(void) { return 0; }
WEAK gid_t getegid(void) { return 0; }
WEAK int getpagesize(void) { return PAGE; }

WEAK long sysconf(int name) {
  struct system_info info;
  system_info(&info);
  switch (name) {
  case _SC_ARG_MAX: return ARG_MAX;
  case _SC_OPEN_MAX: return OPEN_MAX;
  case _SC_PAGESIZE: return PAGE;
  case _SC_NPROCESSORS_ONLN: return info.cores;
  case _SC_PHYS_PAGES: return info.total_pages;
  default: return fail(EINVAL);
  }
}
