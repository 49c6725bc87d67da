// `cas` takes a word, so atomic operations on 64 bits hold a lock. An interrupt handler must not
// use them, as it could wait for ever for the code that it interrupted.

#include <stdbool.h>
#include <stdint.h>

static int is_locked;

static void lock(void) {
  while (__sync_lock_test_and_set(&is_locked, 1)) continue;
}

static void unlock(void) { __sync_lock_release(&is_locked); }

uint64_t __atomic_load_8(const volatile void *object, int order) {
  (void)order;
  lock();
  uint64_t value = *(const volatile uint64_t *)object;
  unlock();
  return value;
}

uint64_t __atomic_exchange_8(volatile void *object, uint64_t value, int order) {
  (void)order;
  lock();
  uint64_t old = *(volatile uint64_t *)object;
  *(volatile uint64_t *)object = value;
  unlock();
  return old;
}

void __atomic_store_8(volatile void *object, uint64_t value, int order) {
  __atomic_exchange_8(object, value, order);
}

// The memory orders that follow `value` do not matter here.
bool __atomic_compare_exchange_8(volatile void *object, void *expected, uint64_t value, ...) {
  lock();
  uint64_t old = *(volatile uint64_t *)object;
  bool matches = old == *(uint64_t *)expected;
  if (matches) *(volatile uint64_t *)object = value;
  else *(uint64_t *)expected = old;
  unlock();
  return matches;
}
