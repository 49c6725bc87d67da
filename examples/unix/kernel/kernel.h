// What every part of the kernel uses. Two rules hold throughout:
//
// - Kernel code runs with interrupts off and under one lock, so nothing changes under its feet
//   until it calls `sleep_on` or `yield`.
// - A function that can fail returns minus an errno, or NULL if there is only one way to fail.
#pragma once
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>

enum {
  MAX_CORES = 8,
  MAX_PROCESSES = 64,
  MAX_FILES = 1024, // open in the whole system
  MAX_IMAGES = 16,  // programs kept in memory for the next exec
  HZ = 100,         // clock ticks a second
};

// An address in a process's memory. The kernel never follows one; see copy.c.
typedef uintptr_t user_ptr;

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline size_t min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t max(size_t a, size_t b) { return a > b ? a : b; }

// hardware.c

struct hardware {
  size_t memory_size;
  unsigned cpus, cores_per_cpu;
  uintptr_t keyboard, tty, rtc; // the addresses of their ports, or 0
};

extern struct hardware hardware;

void hardware_find(void);
bool page_has_device(uintptr_t page);

// log.c

__PRINTF(1, 2) void log_printf(const char *format, ...);
__PRINTF(1, 2) __NORETURN void panic(const char *format, ...);

// console.c

void console_print(const char *text, size_t size);
void console_interrupt(void);

// clock.c

extern struct tm calendar; // the date and time, to within a second

void clock_init(void);
void clock_interrupt(void);
