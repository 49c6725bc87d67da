// A core's registers by name, the control registers among them. Values are unsigned.

import { DuckyError } from "../common/error.ts";
import { FLAGS, SYSTEM_REGISTERS } from "../isa/architecture.ts";
import { registerName } from "../isa/disassemble.ts";
import {
  controlRegister,
  controlRegisterCount,
  setControlRegister,
} from "../machine/cpu/control.ts";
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
];

const CONTROL_REGISTERS: readonly Register[] = Array.from(
  { length: SYSTEM_REGISTERS.timer + 1 },
  (_, number) => ({
    name: `cr${number}`,
    get: (core) => controlRegister(core, existing(core, number)),
    set: number === 0
      ? undefined
      : (core, value) => setControlRegister(core, existing(core, number), value),
  }),
);

export const REGISTERS: readonly Register[] = [
  ...GENERAL_REGISTERS,
  ...SPECIAL_REGISTERS,
  ...CONTROL_REGISTERS,
];

/** Those that the core has. */
export function controlRegistersOf(core: Core): Register[] {
  return CONTROL_REGISTERS.slice(0, controlRegisterCount(core));
}

function existing(core: Core, number: number): number {
  if (number < controlRegisterCount(core)) return number;
  throw new DuckyError(`cr${number} needs cpu.system-coprocessor`);
}

/** The name may be in any case, and may start with `$`. `$pc` is ip, as in gdb. */
export function findRegister(name: string): Register | undefined {
  const bare = name.toLowerCase().replace(/^\$pc$/, "ip").replace(/^\$/, "");
  const number = registerNumber(bare);
  if (number !== undefined) return GENERAL_REGISTERS[number];
  return REGISTERS.find((register) => register.name === bare);
}

/** Privileged, hardware interrupts, equal, zero, overflow, sign. */
export const FLAG_LETTERS = "PHEZOS";

/** Such as `PH-Z--`. */
export function flagLetters(flags: number): string {
  return Object.values(FLAGS).map((bit, at) => flags & bit ? FLAG_LETTERS[at] : "-").join("");
}
