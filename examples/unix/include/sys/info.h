// What `ps` and `free` show. These calls are this system's own.
#pragma once
#include <sys/types.h>

struct system_info {
  unsigned cores;
  unsigned total_pages, free_pages;
  unsigned promised_pages; // given by sbrk, and not touched yet
  unsigned cached_pages;   // held for programs that have run before
};

struct process_info {
  pid_t pid, parent;
  char state; // Running, Waiting for a core, Sleeping, sTopped or Zombie
  int core;   // where it ran last
  unsigned pages, milliseconds;
  char name[16];
};

int system_info(struct system_info *);

// Describes the process with the lowest pid above `after`. Fails with ESRCH if there is none.
int process_info(pid_t after, struct process_info *);
