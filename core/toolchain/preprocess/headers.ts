// The built-in headers, generated from the constants that the machine itself uses.

import { hex } from "../../common/text/numbers.ts";
import { ENTRY_TYPES, HDT_MAGIC, Head, TEXT_SIZES } from "../../config/hdt/layout.ts";
import {
  ADDRESSES,
  BLOCK_SIZE,
  CONTROL_FLAGS,
  CONTROL_REGISTERS,
  FAULT_ACCESS,
  FAULTS,
  FLAGS,
  LARGE_PAGE_SHIFT,
  LARGE_PAGE_SIZE,
  PAGE_SHIFT,
  PAGE_SIZE,
  PTE,
  RIGHTS,
  SYSTEM_DEVICE,
  SYSTEM_REGISTERS,
  TABLE_ENTRIES,
  TIMER_VECTOR,
  VECTOR_COUNT,
  VIRTUAL_PAGE_SHIFT,
  VIRTUAL_PAGE_SIZE,
} from "../../isa/architecture.ts";
import { BASE_SET, MATH_SET } from "../../isa/instructions.ts";
import { BLOCK_IO, KEYBOARD, RTC, SVGA, TTY } from "../../isa/ports.ts";

type Macros = Record<string, number | string>;

const { read, write, dma, srst } = BLOCK_IO.status;

const HEADERS: Record<string, Macros> = {
  "arch/ducky.h": {
    DUCKY_INST_SET: BASE_SET,
    ...prefixed("WORD", { bits: 32, size: 4 }),
    ...prefixed("INT", { bits: 32, size: 4 }),
    ...prefixed("SHORT", { bits: 16, size: 2 }),
    ...prefixed("BYTE", { bits: 8, size: 1 }),
    ...prefixed("PAGE", { shift: PAGE_SHIFT, size: PAGE_SIZE, mask: "(~(PAGE_SIZE - 1))" }),
    ...prefixed("PTE", RIGHTS),
    ...prefixed("EXCEPTION", {
      INVALID_OPCODE: FAULTS.invalidOpcode,
      INVALID_INST_SET: FAULTS.invalidInstructionSet,
      DIVIDE_BY_ZERO: FAULTS.divisionByZero,
      UNALIGNED_ACCESS: FAULTS.unalignedAccess,
      PRIVILEGED_INST: FAULTS.privilegedInstruction,
      DOUBLE_FAULT: FAULTS.doubleFault,
      MEMORY_ACCESS: FAULTS.pagePermission,
      REGISTER_ACCESS: FAULTS.controlRegisterAccess,
      INVALID_EXCEPTION: FAULTS.invalidVector,
      COPROCESSOR_ERROR: FAULTS.coprocessorStack,
      COUNT: VECTOR_COUNT,
    }),
  },
  "arch/boot.h": {
    BOOT_EVT_ADDRESS: ADDRESSES.vectorTable,
    BOOT_HDT_ADDRESS: ADDRESSES.hdt,
    BOOT_CWT_ADDRESS: ADDRESSES.wakeUpTable,
    BOOT_PT_ADDRESS: ADDRESSES.pageTable,
    BOOT_LOADER_ADDRESS: ADDRESSES.start,
    BOOT_OS_ADDRESS: ADDRESSES.image,
  },
  "arch/control.h": {
    CONTROL_CPUID: `r${CONTROL_REGISTERS.cpuid}`,
    CONTROL_EVT: `r${CONTROL_REGISTERS.vectorTable}`,
    CONTROL_PT: `r${CONTROL_REGISTERS.pageTable}`,
    CONTROL_FLAGS: `r${CONTROL_REGISTERS.flags}`,
    CONTROL_FLAG_PT_ENABLED: CONTROL_FLAGS.paging,
    CONTROL_FLAG_JIT: CONTROL_FLAGS.jit,
    CONTROL_FLAG_VMDEBUG: CONTROL_FLAGS.trace,
  },
  "arch/hdt.h": {
    HDT_HEADER_MAGIC: HDT_MAGIC,
    ...prefixed("HDT_ENTRY", { PAYLOAD_OFFSET: Head.size, ...ENTRY_TYPES }),
    ...prefixed("HDT_ARGUMENT", { NAME_LEN: TEXT_SIZES.argument, VALUE_LEN: TEXT_SIZES.argument }),
    ...prefixed("HDT_DEVICE", { NAME_LEN: TEXT_SIZES.deviceName, IDENT_LEN: TEXT_SIZES.ident }),
  },
  "arch/math.h": { MATH_INST_SET: MATH_SET },
  "arch/bio.h": {
    BIO_BLOCK_SIZE: BLOCK_SIZE,
    ...prefixed("BIO", { ...BLOCK_IO.status, user: read | write | dma | srst }),
    ...device("BIO", BLOCK_IO),
  },
  "arch/keyboard.h": { KBD_IRQ: KEYBOARD.irq, ...device("KBD", KEYBOARD) },
  "arch/tty.h": device("TTY", TTY),
  "arch/rtc.h": {
    RTC_IRQ: RTC.irq,
    RTC_DEFAULT_FREQ: RTC.defaultFrequency,
    ...device("RTC", RTC),
  },
  "arch/svga.h": { ...device("VGA", SVGA), ...prefixed("VGA_CMD", SVGA.commands) },
  // The original lacks the headers below, so these names cannot clash with those of its programs.
  "arch/status.h": { ...prefixed("FLAG", FLAGS), ...prefixed("KBD_STATUS", KEYBOARD.status) },
  "arch/system.h": {
    SYSTEM_IDENT: JSON.stringify(SYSTEM_DEVICE.ident),
    CONTROL_ROOT_TABLE: `cr${SYSTEM_REGISTERS.rootTable}`,
    CONTROL_FAULT_ADDRESS: `cr${SYSTEM_REGISTERS.faultAddress}`,
    CONTROL_FAULT_ACCESS: `cr${SYSTEM_REGISTERS.faultAccess}`,
    CONTROL_KERNEL_STACK: `cr${SYSTEM_REGISTERS.kernelStack}`,
    CONTROL_TIMER: `cr${SYSTEM_REGISTERS.timer}`,
    CONTROL_FLAG_TRANSLATION: CONTROL_FLAGS.translation,
    ...prefixed("VIRTUAL_PAGE", { shift: VIRTUAL_PAGE_SHIFT, size: VIRTUAL_PAGE_SIZE }),
    ...prefixed("LARGE_PAGE", { shift: LARGE_PAGE_SHIFT, size: LARGE_PAGE_SIZE }),
    PAGE_TABLE_ENTRIES: TABLE_ENTRIES,
    ...prefixed("PTE", { ...PTE, address_mask: -VIRTUAL_PAGE_SIZE >>> 0 }),
    ...prefixed("FAULT", FAULT_ACCESS),
    EXCEPTION_PAGE_FAULT: FAULTS.pageFault,
    TIMER_IRQ: TIMER_VECTOR,
  },
};

/** The original's programs expect its `u32_t` and the like to come with these headers. */
const TYPES = `
#if __has_include(<types.h>)
#include <types.h>
#endif`;

const DECLARATIONS: Record<string, string | undefined> = {
  "arch/ducky.h": `${TYPES}

typedef struct { unsigned int e_ip, e_sp; } evt_entry_t;

#define EVT_ENTRY(ip, sp) { (unsigned int)(ip), (unsigned int)(sp) }`,
  "arch/hdt.h": `${TYPES}

typedef struct { unsigned int h_magic, h_entries, h_length; } hdt_header_t;
typedef struct { unsigned short h_type, h_length; } hdt_entry_header_t;

typedef struct {
  hdt_entry_header_t e_header;
  unsigned short e_nr_cpus, e_nr_cores;
} hdt_entry_cpu_t;

typedef struct {
  hdt_entry_header_t e_header;
  unsigned int e_size;
} hdt_entry_memory_t;

typedef struct {
  hdt_entry_header_t e_header;
  unsigned char e_name_length, e_value_length;
  unsigned char e_name[HDT_ARGUMENT_NAME_LEN], e_value[HDT_ARGUMENT_VALUE_LEN];
} hdt_entry_argument_t;

typedef struct {
  hdt_entry_header_t e_header;
  unsigned char e_name_length, e_flags;
  unsigned char e_name[HDT_DEVICE_NAME_LEN], e_ident[HDT_DEVICE_IDENT_LEN];
} hdt_entry_device_t;`,
  "arch/keyboard.h": deviceEntry("kbd"),
  "arch/tty.h": deviceEntry("tty"),
  "arch/rtc.h": deviceEntry("rtc"),
};

export const HEADER_NAMES: string[] = Object.keys(HEADERS);

export function builtInHeader(name: string): string | undefined {
  if (!Object.hasOwn(HEADERS, name)) return undefined;
  const macros = Object.entries(HEADERS[name]);
  const width = Math.max(...macros.map(([macro]) => macro.length));
  const lines = macros.map(([macro, value]) => {
    const text = typeof value === "number" && value > BLOCK_SIZE ? hex(value, 1) : value;
    return `#define ${macro.padEnd(width)} ${text}\n`;
  });
  const declarations = DECLARATIONS[name]?.trim();
  const forC = declarations ? `\n#ifndef __ASSEMBLER__\n${declarations}\n#endif\n` : "";
  return `// ${name}, built into the toolchain.\n#pragma once\n\n${lines.join("")}${forC}`;
}

function deviceEntry(name: string): string {
  return `
#include <arch/hdt.h>

typedef struct __attribute__((__packed__)) {
  hdt_entry_device_t e_header;
  unsigned int e_mmio_address;
} hdt_entry_device_${name}_t;`;
}

function prefixed(prefix: string, macros: Macros): Macros {
  return Object.fromEntries(
    Object.entries(macros).map(([name, value]) => [`${prefix}_${name.toUpperCase()}`, value]),
  );
}

function device(prefix: string, { address, ports }: { address: number; ports: Macros }): Macros {
  return prefixed(`${prefix}_MMIO`, { address, ...ports });
}
