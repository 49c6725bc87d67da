// The built-in headers, generated from the constants that the machine itself uses.

import { hex } from "../../common/text/numbers.ts";
import { ENTRY_TYPES, HDT_MAGIC, Head, TEXT_SIZES } from "../../config/hdt/layout.ts";
import {
  ADDRESSES,
  BLOCK_SIZE,
  CONTROL_FLAGS,
  CONTROL_REGISTERS,
  FAULTS,
  FLAGS,
  PAGE_SHIFT,
  PAGE_SIZE,
  RIGHTS,
  VECTOR_COUNT,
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
  // The original has no such header, so these names cannot clash with those of its programs.
  "arch/status.h": { ...prefixed("FLAG", FLAGS), ...prefixed("KBD_STATUS", KEYBOARD.status) },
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
  return `// ${name}, built into the assembler.\n#pragma once\n\n${lines.join("")}`;
}

function prefixed(prefix: string, macros: Macros): Macros {
  return Object.fromEntries(
    Object.entries(macros).map(([name, value]) => [`${prefix}_${name.toUpperCase()}`, value]),
  );
}

function device(prefix: string, { address, ports }: { address: number; ports: Macros }): Macros {
  return prefixed(`${prefix}_MMIO`, { address, ...ports });
}
