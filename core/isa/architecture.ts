// The numbers that guest programs rely on. The assembler's headers are generated from these.

export const PAGE_SHIFT = 8;
export const PAGE_SIZE = 1 << PAGE_SHIFT;

/** The bits of a page's byte in the page table. The machine never sets `dirty`. */
export const RIGHTS = { read: 1, write: 2, execute: 4, dirty: 8 } as const;

/** The bits of the flags word. */
export const FLAGS = {
  privileged: 1,
  interrupts: 2,
  equal: 4,
  zero: 8,
  overflow: 16,
  sign: 32,
} as const;

export const CONTROL_REGISTERS = { cpuid: 0, vectorTable: 1, pageTable: 2, flags: 3 } as const;
/** `translation` is the system coprocessor's. */
export const CONTROL_FLAGS = { paging: 1, jit: 2, trace: 4, translation: 8 } as const;

/** The control registers that the system coprocessor adds. */
export const SYSTEM_REGISTERS = {
  rootTable: 4,
  faultAddress: 5,
  faultAccess: 6,
  kernelStack: 7,
  timer: 8,
} as const;

/** A virtual address is an index in the root table, one in a second table, and an offset. */
export const VIRTUAL_PAGE_SHIFT = 12;
export const VIRTUAL_PAGE_SIZE = 1 << VIRTUAL_PAGE_SHIFT;
export const LARGE_PAGE_SHIFT = 22;
export const LARGE_PAGE_SIZE = 1 << LARGE_PAGE_SHIFT;
export const TABLE_ENTRIES = 1024;

/** The low bits of a translation table's entry. Bits 8 to 11 are the kernel's own. */
export const PTE = {
  read: 1,
  write: 2,
  execute: 4,
  dirty: 8,
  accessed: 16,
  user: 32,
  valid: 64,
  large: 128,
} as const;

/** The bits of cr6. `denied` means that the page was valid, and lacked the right. */
export const FAULT_ACCESS = { read: 1, write: 2, fetch: 4, denied: 8 } as const;

export const TIMER_VECTOR = 15;
export const SYSTEM_DEVICE = { name: "system", ident: "System coprocessor" } as const;

export const VECTOR_COUNT = 32;
/** Vectors below this are for devices. */
export const IRQ_COUNT = 16;

export const FAULTS = {
  invalidOpcode: 16,
  invalidInstructionSet: 17,
  divisionByZero: 18,
  unalignedAccess: 19,
  privilegedInstruction: 20,
  doubleFault: 21,
  pagePermission: 22,
  controlRegisterAccess: 23,
  invalidVector: 24,
  coprocessorStack: 25,
  pageFault: 26,
} as const;

/** Where things are in memory, unless the configuration moves them. */
export const ADDRESSES = {
  vectorTable: 0,
  hdt: 0x100,
  wakeUpTable: 0x200,
  pageTable: 0x10000,
  /** The program or the boot ROM. Every core starts here. */
  start: 0x20000,
  /** Where the boot ROM loads a disk's image. */
  image: 0x30000,
} as const;

/** The unit of storages and of boot images. */
export const BLOCK_SIZE = 1024;

export const MIN_MEMORY_SIZE = 4 << 10;
export const DEFAULT_MEMORY_SIZE = 16 << 20;
export const MAX_MEMORY_SIZE = 1 << 30;
/** On all CPUs together. */
export const MAX_CORES = 256;
