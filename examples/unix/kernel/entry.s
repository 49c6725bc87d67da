// The boot ROM jumps to the kernel's first byte on core 0, privileged and with translation off.
// The stack that it gives lies just below the kernel, and becomes that core's scheduler's.

_start:
  li fp, 0                  // Backtraces end here.
  call kernel_main

// The other cores leave the ROM through a vector, which gives each a stack; see `cores_start`.
  .global core_entry, core_halt
core_entry:
  li fp, 0
  call core_main

core_halt:
  hlt 0

// Data starts on a page of its own, so that the pages before it can be read-only.
  .data
  .align 4096
