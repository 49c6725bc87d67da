// Finding the Hardware Description Table, and what start-up needs from it.

#include "machine.h"

enum { DEFAULT_MEMORY_SIZE = 16 << 20 };

struct machine __machine;

const hdt_header_t *ducky_hdt(void) { return __machine.hdt; }
size_t ducky_memory_size(void) { return __machine.memory_size; }
unsigned ducky_core_count(void) { return __machine.cpus * __machine.cores; }

const hdt_entry_header_t *ducky_hdt_next(const hdt_entry_header_t *entry) {
  const char *table = (const char *)__machine.hdt;
  if (table == NULL || (entry && entry->h_length == 0)) return NULL;
  const char *next = entry ? (const char *)entry + entry->h_length : table + sizeof(hdt_header_t);
  return next < table + __machine.hdt->h_length ? (const hdt_entry_header_t *)next : NULL;
}

// Start-up calls no string function, since the program's own may be the one that is being debugged.
static bool has_ident(const hdt_entry_header_t *entry, const char *ident) {
  const char *own = (const char *)((const hdt_entry_device_t *)entry)->e_ident;
  int same = 0;
  while (same < HDT_DEVICE_IDENT_LEN && ident[same] != 0 && own[same] == ident[same]) same++;
  return ident[same] == 0 && (same == HDT_DEVICE_IDENT_LEN || own[same] == 0);
}

unsigned ducky_find_device(const char *ident) {
  for (const hdt_entry_header_t *entry = NULL; (entry = ducky_hdt_next(entry)) != NULL;) {
    if (device_address(entry) != 0 && has_ident(entry, ident)) return device_address(entry);
  }
  return 0;
}

static const hdt_header_t *search(uintptr_t from, uintptr_t to) {
  for (; from < to; from += PAGE_SIZE) {
    if (((const hdt_header_t *)from)->h_magic == HDT_HEADER_MAGIC) return (const void *)from;
  }
  return NULL;
}

// Nothing tells a guest where a configuration has moved the table to, so it is sought in the low
// pages, and last where a device may be. Without it, the default machine is assumed.
void __read_hdt(void) {
  struct machine *machine = &__machine;
  machine->memory_size = DEFAULT_MEMORY_SIZE;
  machine->cpus = machine->cores = 1;
  machine->hdt = search(BOOT_HDT_ADDRESS, KBD_MMIO_ADDRESS);
  if (machine->hdt == NULL) machine->hdt = search(BOOT_PT_ADDRESS, BOOT_LOADER_ADDRESS);
  if (machine->hdt == NULL) machine->hdt = search(BIO_MMIO_ADDRESS + PAGE_SIZE, BOOT_PT_ADDRESS);
  if (machine->hdt == NULL) {
    machine->keyboard = KBD_MMIO_ADDRESS;
    machine->tty = TTY_MMIO_ADDRESS;
    machine->rtc = RTC_MMIO_ADDRESS;
    return;
  }
  for (const hdt_entry_header_t *entry = NULL; (entry = ducky_hdt_next(entry)) != NULL;) {
    if (entry->h_type == HDT_ENTRY_MEMORY) {
      machine->memory_size = ((const hdt_entry_memory_t *)entry)->e_size;
    } else if (entry->h_type == HDT_ENTRY_CPU) {
      machine->cpus = ((const hdt_entry_cpu_t *)entry)->e_nr_cpus;
      machine->cores = ((const hdt_entry_cpu_t *)entry)->e_nr_cores;
    }
  }
  machine->keyboard = ducky_find_device(DUCKY_KEYBOARD);
  machine->tty = ducky_find_device(DUCKY_TTY);
  machine->rtc = ducky_find_device(DUCKY_RTC);
}
