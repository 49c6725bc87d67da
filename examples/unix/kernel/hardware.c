// What the machine is made of, from its Hardware Description Table: a header, and then entries
// that each start with their type and length. Block IO has no entry, and is at its usual address.

#include <ducky.h>

#include "memory.h"

struct hardware hardware;

static bool is_named(const hdt_entry_device_t *device, const char *ident) {
  return strncmp((const char *)device->e_ident, ident, sizeof device->e_ident) == 0;
}

// Of several devices of one kind, the first counts.
static void note_device(const hdt_entry_device_t *device, const char *ident, uintptr_t *ports) {
  if (*ports == 0 && is_named(device, ident)) *ports = *(const uint32_t *)(device + 1);
}

void hardware_find(void) {
  const hdt_header_t *table = (const hdt_header_t *)BOOT_HDT_ADDRESS;
  if (table->h_magic != HDT_HEADER_MAGIC) {
    hardware.tty = TTY_MMIO_ADDRESS;
    panic("there is no HDT at %#x", BOOT_HDT_ADDRESS);
  }

  bool can_translate = false;
  const hdt_entry_header_t *entry = (const void *)(table + 1);
  for (unsigned i = 0; i < table->h_entries; i++, entry = (const void *)entry + entry->h_length) {
    if (entry->h_type == HDT_ENTRY_MEMORY) {
      hardware.memory_size = min(((const hdt_entry_memory_t *)entry)->e_size, KERNEL_STACKS);
    } else if (entry->h_type == HDT_ENTRY_CPU) {
      hardware.cpus = ((const hdt_entry_cpu_t *)entry)->e_nr_cpus;
      hardware.cores_per_cpu = ((const hdt_entry_cpu_t *)entry)->e_nr_cores;
    } else if (entry->h_type == HDT_ENTRY_DEVICE) {
      const hdt_entry_device_t *device = (const void *)entry;
      note_device(device, DUCKY_KEYBOARD, &hardware.keyboard);
      note_device(device, DUCKY_TTY, &hardware.tty);
      note_device(device, DUCKY_RTC, &hardware.rtc);
      can_translate |= is_named(device, SYSTEM_IDENT);
    }
  }

  if (!can_translate) panic("there is no system coprocessor; use examples/unix/machine.yaml");
  if (hardware.rtc == 0) panic("there is no RTC");
  if (hardware.memory_size < 4 << 20) panic("there is less than 4 MiB of memory");
}

static bool is_in(uintptr_t page, uintptr_t ports) { return ports && page_down(ports) == page; }

bool page_has_device(uintptr_t page) {
  return is_in(page, hardware.keyboard) || is_in(page, hardware.tty) || is_in(page, hardware.rtc);
}
