// Scenes on the bare machine. A comment marks each line that should stop it.
#include <assert.h>
#include <ducky.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "scenes.h"

static int *volatile nowhere;
static volatile int zero;

static void hello(void) {
  printf("hello %s\n", (char *)memcpy(malloc(5), "heap", 5));
  exit(7);
}

static void null_read(void) {
  printf("so far");
  zero = *nowhere; // null_read
}

static void null_write(void) {
  nowhere[700] = 1; // null_write
}

static void null_call(void) {
  ((void (*)(void))nowhere)(); // null_call
  puts("returned");
}

static void recursion(void) {
  volatile char frame[100];
  if (frame[0] = 1, zero == 0) recursion();
  frame[1] = frame[0];
}

static void large_frames(void) {
  volatile char frame[300000];
  if (frame[0] = 1, zero == 0) large_frames();
  frame[1] = frame[0];
}

static void division(void) {
  zero = 7 / zero; // division
}

static void division64(void) {
  zero = 0x123456789LL / zero; // division64
  puts("returned");
}

static void assertion(void) {
  assert(zero == 1); // assertion
  puts("returned");
}

static void free_twice(size_t size) {
  void *volatile before = malloc(size), *volatile block = malloc(size);
  free(before);
  free(block);
  free(block); // free_twice
  puts("returned");
}

static void free_small(void) { free_twice(10); }
static void free_large(void) { free_twice(5000); }

static void free_stack(void) {
  long long local, *volatile address = &local;
  free(address); // free_stack
  puts("returned");
}

static void say_signal(int number) { printf("signal %d\n", number); }
static void first(void) { puts("first"); }
static void second(void) { puts("second"); }

static void aborts(void) {
  signal(SIGINT, say_signal), signal(SIGABRT, say_signal), signal(SIGTERM, SIG_IGN);
  raise(SIGINT), raise(SIGTERM);
  atexit(first);
  abort(); // aborts
}

static void exits(void) {
  setvbuf(stdout, NULL, _IOFBF, 0);
  atexit(first), atexit(second);
  write(1, "direct\n", 7);
  printf("buffered\n");
  write(1, "direct\n", 7);
}

static void variables(void) {
  for (char **each = environ; *each; each++) puts(*each);
  assert(!getenv("nam") && setenv("name", "other", 0) == 0 && setenv("new", "1", 1) == 0);
  assert(unsetenv("count") == 0 && !getenv("count") && setenv("a=b", "", 1) == -1);
  printf("%s %s\n", getenv("name"), getenv("new"));
}

static void lines(void) {
  char line[100];
  printf("ready %d\n", isatty(0));
  while (fgets(line, sizeof line, stdin)) printf("[%s]\n", strtok(line, "\n"));
  puts("end");
}

static void copy(void) {
  for (int c; (c = getchar()) != EOF;) putchar(c);
}

static void memory(void) {
  size_t total = 0;
  for (char *block; (block = malloc(4096)) != NULL; total += 4096) block[0] = block[4095] = 1;
  printf("%zu\n", total);
}

static void times(void) {
  clock_t start = clock();
  usleep(250000);
  clock_t slept = clock();
  while (clock() - slept < 100) continue;
  sleep(2);
  struct timeval now;
  gettimeofday(&now, NULL);
  printf("%ld %ld %lld %lld\n", slept - start, clock() - start, time(NULL), now.tv_sec);
}

static volatile int ticks;
static void on_tick(struct ducky_frame *frame) { ticks += frame->vector == RTC_IRQ; }
static void on_call(struct ducky_frame *frame) { frame->r[0] = frame->r[1] + frame->vector; }

static int system_call(int argument) {
  int result;
  __asm__ volatile("mov r1, %1\n int 30\n mov %0, r0" : "=r"(result) : "r"(argument) : "r0", "r1");
  return result;
}

static void interrupts(void) {
  clock(); // The library counts ticks from here, until the program wants them.
  ducky_set_handler(RTC_IRQ, on_tick), ducky_set_handler(30, on_call);
  for (int i = 0; i < 100000; i++) assert(ticks == 0);
  ducky_enable_interrupts();
  while (ticks < 3) ducky_idle();
  ducky_set_handler(29, on_call);
  while (ticks < 6) ducky_idle();
  ducky_disable_interrupts();
  int seen = ticks;
  for (int i = 0; i < 100000; i++) assert(ticks == seen);
  printf("%d %u %u %#x\n", system_call(12), ducky_read_control(CONTROL_CPUID),
         ducky_read_control(CONTROL_FLAGS), ducky_read_control(CONTROL_PT));
  zero = *nowhere; // interrupts
}

static void halts(void) { __asm__ volatile("hlt 9"); }

static void on_fault(struct ducky_frame *frame) {
  printf("fault %u, privileged %u\n", frame->vector, frame->flags & FLAG_PRIVILEGED);
  frame->flags |= FLAG_PRIVILEGED;
}

static void own_paging(void) {
  unsigned char *table = (unsigned char *)BOOT_PT_ADDRESS;
  memset(table, PTE_READ | PTE_WRITE | PTE_EXECUTE, ducky_memory_size() / PAGE_SIZE);
  table[0x90] = 0;
  ducky_set_handler(EXCEPTION_MEMORY_ACCESS, on_fault);
  ducky_write_control(CONTROL_PT, table);
  ducky_write_control(CONTROL_FLAGS, CONTROL_FLAG_PT_ENABLED);
  zero = ducky_port32(0x9000);
  __asm__ volatile("lpm");
  zero = *nowhere + ducky_port32(0x9000);
  ducky_set_handler(EXCEPTION_PRIVILEGED_INST, on_fault);
  __asm__ volatile("lpm\n cli");
}

static void own_vectors(void) {
  ducky_set_handler(30, on_call);
  volatile unsigned *table = (unsigned *)ducky_read_control(CONTROL_EVT);
  static unsigned moved[2 * EXCEPTION_COUNT];
  for (int i = 0; i < 2 * EXCEPTION_COUNT; i++) zero += (moved[i] = table[i]) != 0;
  ducky_write_control(CONTROL_EVT, moved);
  ducky_set_handler(EXCEPTION_DIVIDE_BY_ZERO, on_fault);
  printf("%d %d\n", zero, system_call(1));
  zero = 0, zero = 7 / zero;
}

static struct ducky_frame waiting;
static volatile unsigned other_steps;

static void switch_tasks(struct ducky_frame *frame) {
  struct ducky_frame next = waiting;
  waiting = *frame, *frame = next;
  ticks++;
}

static void other_task(void) {
  for (;;) other_steps++;
}

static void tasks(void) {
  waiting.ip = (unsigned)other_task, waiting.sp = (unsigned)malloc(1000) + 1000;
  waiting.flags = FLAG_INTERRUPTS;
  ducky_set_handler(RTC_IRQ, switch_tasks);
  ducky_enable_interrupts();
  while (ticks < 6) continue;
  printf("%s ran, %d switches\n", other_steps ? "both" : "one", ticks);
}

static void unaligned(void) {
  static char bytes[8] = {1, 2, 3, 4, 5};
  printf("%08x\n", ducky_port32(((unsigned)bytes & ~1U) + 1) & 0x80808080);
}

static atomic_int count, finished;
static _Atomic long long wide_count;

static void work(void *share) {
  for (int i = 0; i < 2000; i++) {
    count += (int)share;
    wide_count += 1LL << 31;
  }
  finished++;
}

static void cores(void) {
  unsigned others = ducky_core_count() - 1;
  for (unsigned i = 1; i < others; i++) {
    ducky_start_core(i, work, (void *)i, (char *)malloc(999) + 999);
  }
  assert(ducky_start_core(others + 1, work, NULL, NULL) == -1);
  while (finished < (int)others - 1) continue;
  printf("%d %lld\n", count, wide_count >> 31);
}

SCENES(
  SCENE(hello), SCENE(null_read), SCENE(null_write), SCENE(null_call), SCENE(recursion),
  SCENE(large_frames), SCENE(division), SCENE(division64), SCENE(assertion), SCENE(free_small),
  SCENE(free_large), SCENE(free_stack), SCENE(aborts), SCENE(exits), SCENE(variables), SCENE(lines),
  SCENE(copy), SCENE(memory), SCENE(times), SCENE(interrupts), SCENE(halts), SCENE(own_paging),
  SCENE(own_vectors), SCENE(tasks), SCENE(unaligned), SCENE(cores))
