// Sleeping, and counting the RTC's ticks. Both need interrupts, which belong to the program, so the
// library borrows only vectors that are empty, and turns interrupts on only if all of them are.

#include "machine.h"

enum { STACK_WORDS = 96, IDLE = 21 };

volatile uint32_t __ticked_milliseconds;

static uint32_t tick_stack[STACK_WORDS], wake_stack[STACK_WORDS];
static volatile bool is_waiting;

// An interrupt that comes between `sti` and `idle` must not be slept through.
static void wake(struct ducky_frame *frame) {
  if (is_waiting && (*(const uint32_t *)frame->ip & 63) == IDLE) frame->ip += 4;
}

static void tick(struct ducky_frame *frame) {
  static unsigned rest;
  unsigned frequency = __machine.rtc ? ducky_port8(__machine.rtc + RTC_MMIO_FREQ) : 0;
  if (frequency != 0) {
    rest += 1000;
    __ticked_milliseconds += rest / frequency;
    rest %= frequency;
  }
  wake(frame);
}

// A bit for each hardware vector that has no handler.
static unsigned empty_vectors(void) {
  volatile struct vector *table = vector_table();
  unsigned empty = 0;
  for (int i = 0; i < HARDWARE_VECTORS; i++) empty |= (unsigned)(table[i].ip == NULL) << i;
  return empty;
}

static bool are_all(unsigned vectors) { return vectors == (1U << HARDWARE_VECTORS) - 1; }

// The HDT does not say which vector a device has, so any of them wakes the core.
static void borrow(unsigned vectors) {
  for (int i = 0; i < HARDWARE_VECTORS; i++) {
    if (!(vectors >> i & 1)) continue;
    set_entry(&vector_table()[i], i == RTC_IRQ ? vector_for(i, tick, tick_stack + STACK_WORDS)
                                               : vector_for(i, wake, wake_stack + STACK_WORDS));
  }
}

static void give_back(unsigned vectors) {
  for (int i = 0; i < HARDWARE_VECTORS; i++) {
    if (vectors >> i & 1) set_entry(&vector_table()[i], (struct vector){NULL, NULL});
  }
}

static void stop_counting(void) {
  ducky_disable_interrupts();
  give_back(1 << RTC_IRQ);
  __give_back_interrupts = NULL;
}

// Only under the guards does the library see the program's first `cli` or `sti` in time.
void __count_ticks(void) {
  if (!__has_guards || __give_back_interrupts || __machine.has_woken_cores) return;
  bool was_privileged = __enter_privileged();
  bool are_enabled = __disable_interrupts();
  if (!was_privileged && !are_enabled && are_all(empty_vectors())) {
    borrow(1 << RTC_IRQ);
    __give_back_interrupts = stop_counting;
    are_enabled = true;
  }
  if (are_enabled) ducky_enable_interrupts();
  __leave_privileged(was_privileged);
}

static void sleep_unless(bool (*is_ready)(void)) {
  bool were_enabled = __disable_interrupts();
  unsigned empty = empty_vectors();
  if (were_enabled || are_all(empty)) {
    borrow(empty);
    is_waiting = true;
    if (!is_ready()) __asm__ volatile("sti\n  idle\n  cli" : : : "memory");
    is_waiting = false;
    give_back(empty);
  }
  if (were_enabled) ducky_enable_interrupts();
}

void __wait_until(bool (*is_ready)(void)) {
  while (!is_ready()) {
    bool was_privileged = __enter_privileged();
    // Interrupts go to the first core that takes them, so only that one can count on being woken.
    if (this_cpuid() == 0) sleep_unless(is_ready);
    __leave_privileged(was_privileged);
  }
}
