// Walks the Hardware Description Table, in which the machine describes itself.
//
//   ducky vm hdt.c --set-option machine:cores=2 --set-option arguments:pond=deep

#include <ducky.h>
#include <stdio.h>

// Text in the table has a length, and no zero at its end.
static void show_argument(const hdt_entry_argument_t *argument) {
  printf("argument %.*s\n", argument->e_name_length, (const char *)argument->e_name);
}

static void show_device(const hdt_entry_device_t *device) {
  printf("device   %.*s", device->e_name_length, (const char *)device->e_name);
  // The address of its ports, if it has any, comes after what all devices have.
  const unsigned *address = (const unsigned *)(device + 1);
  if (device->e_header.h_length > sizeof *device) printf(" at %#x", *address);
  printf(": %.*s\n", HDT_DEVICE_IDENT_LEN, (const char *)device->e_ident);
}

int main(void) {
  for (const hdt_entry_header_t *entry = NULL; (entry = ducky_hdt_next(entry)) != NULL;) {
    switch (entry->h_type) {
      case HDT_ENTRY_MEMORY:
        printf("memory   %u KiB\n", ((const hdt_entry_memory_t *)entry)->e_size / 1024);
        break;
      case HDT_ENTRY_CPU: {
        const hdt_entry_cpu_t *cpu = (const hdt_entry_cpu_t *)entry;
        printf("cores    %d x %d\n", cpu->e_nr_cpus, cpu->e_nr_cores);
        break;
      }
      case HDT_ENTRY_ARGUMENT: show_argument((const hdt_entry_argument_t *)entry); break;
      case HDT_ENTRY_DEVICE: show_device((const hdt_entry_device_t *)entry); break;
    }
  }
  return 0;
}
