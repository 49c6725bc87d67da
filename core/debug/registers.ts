// A core's registers by name, the control registers among them. Values are unsigned.

import { CONTROL_FLAGS, FLAGS } from "../isa/architecture.ts";
import { registerName } from "../isa/disassemble.ts";
import type { Core } from "../machine/cpu/core.ts";
import { registerNumber } from "../toolchain/asm/registers.ts";

export interface Register {
  name: string;
  get(core: Core): number;
  /** Absent if it is read-only. */
  set?(core: Core, value: number): void;
}

export const GENERAL_REGISTERS: readonly Register[] = Array.from({ length: 32 }, (_, number) => ({
  name: registerName(number),
  get: (core) => core.register(number),
  set: (core, value) => core.setRegister(number, value),
}));

export const SPECIAL_REGISTERS: readonly Register[] = [
  { name: "ip", get: (core) => core.ip, set: (core, value) => core.ip = value },
  { name: "flags", get: (core) => core.flags, set: (core, value) => core.flags = value },
  { name: "cr0", get: (core) => core.cpuid },
  { name: "cr1", get: (core) => core.vectorTable, set: (core, value) => core.vectorTable = value },
  { name: "cr2", get: (core) => core.pageTable, set: (core, value) => core.pageTable = value },
  {
    name: "cr3",
    get: ({ paging, options, processor }) =>
      (paging ? CONTROL_FLAGS.paging : 0) | (options.jit ? CONTROL_FLAGS.jit : 0) |
      (processor.tracing ? CONTROL_FLAGS.trace : 0),
    set(core, value): void {
      core.paging = (value & CONTROL_FLAGS.paging) !== 0;
      core.processor.setTracing((value & CONTROL_FLAGS.trace) !== 0);
    },
  },
];

export const REGISTERS: readonly Register[] = [...GENERAL_REGISTERS, ...SPECIAL_REGISTERS];

/** The name may be in any case, and may start with `$`. */
export function findRegister(name: string): Register | undefined {
  const bare = name.replace(/^\$/, "").toLowerCase();
  const number = registerNumber(bare);
  if (number !== undefined) return GENERAL_REGISTERS[number];
  return SPECIAL_REGISTERS.find((register) => register.name === bare);
}

/** Privileged, hardware interrupts, equal, zero, overflow, sign. */
export const FLAG_LETTERS = "PHEZOS";

/** Such as `PH-Z--`. */
export function flagLetters(flags: number): string {
  return Object.values(FLAGS).map((bit, at) => flags & bit ? FLAG_LETTERS[at] : "-").join("");
}
