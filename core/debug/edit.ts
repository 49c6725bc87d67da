// A change that the user makes to a machine, in a form that can go in its event log.

import type { Machine } from "../machine/machine.ts";
import { findRegister } from "./registers.ts";

export type Edit =
  | { core: number; register: string; value: number }
  | { address: number; bytes: number[] };

export function applyEdit({ memory, processor }: Machine, edit: Edit): void {
  if ("bytes" in edit) memory.write(edit.address, Uint8Array.from(edit.bytes));
  else findRegister(edit.register)!.set!(processor.cores[edit.core], edit.value);
}

export function encodeEdit(edit: Edit): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(edit));
}

export function decodeEdit(data: Uint8Array): Edit {
  return JSON.parse(new TextDecoder().decode(data));
}
