// Entering and leaving handlers. A handler's stack, from the entry's sp downwards:
//
//     old sp, flags word, ip, fp  <- fp
//     arguments                   <- sp

import { hex } from "../../common/text/numbers.ts";
import { FAULTS, VECTOR_COUNT } from "../../isa/architecture.ts";
import { BASE_SET, FP, SP } from "../../isa/instructions.ts";
import { MachineFault } from "../memory/machine_fault.ts";
import type { Core } from "./core.ts";
import { Fault } from "./fault.ts";
import { closeFrame, openFrame } from "./frames.ts";
import { Slot } from "./state.ts";

/** The saved flags word holds the interrupted instruction set in this bit. */
export const SET_BIT = 6;
export const FRAME_WORDS = 4;

/** `int`. If entry fails, it is the instruction that faults. */
export function enterByInstruction(core: Core, vector: number): void {
  if (vector >>> 0 >= VECTOR_COUNT) throw new Fault(FAULTS.invalidVector);
  if (!enter(core, vector, [])) throw unhandled(`int ${vector}`, vector);
}

export function enterFault(core: Core, fault: Fault, instructionAddress: number): void {
  if (!enterOrDoubleFault(core, fault.vector, [instructionAddress])) {
    throw unhandled(`${fault}`, fault.vector);
  }
}

/** A device's interrupt, which is discarded if it has no handler. */
export function enterInterrupt(core: Core, vector: number): void {
  enterOrDoubleFault(core, vector, []);
}

export function enterFromSibling(core: Core, vector: number): void {
  if (!enterOrDoubleFault(core, vector, [])) throw unhandled(`ipi ${vector}`, vector);
}

/** `retint`. */
export function leaveHandler(core: Core): void {
  core.requirePrivilege();
  const [fp, ip, flags, sp] = core.peek(FRAME_WORDS);
  const set = flags >> SET_BIT & 1;
  core.requireSet(set);
  if (core.options.checkFrames) closeFrame(core);
  core.selectSet(set);
  const { words } = core.state;
  words[FP] = fp;
  words[SP] = sp;
  words[Slot.ip] = ip;
  core.flags = flags;
}

function enterOrDoubleFault(core: Core, vector: number, args: number[]): boolean {
  try {
    return enter(core, vector, args);
  } catch (first) {
    if (!(first instanceof Fault)) throw first;
    const cause = `double fault (${first} on entry to vector ${vector})`;
    try {
      if (enter(core, FAULTS.doubleFault, [vector, ...args])) return true;
    } catch (second) {
      throw second instanceof Fault ? new MachineFault(`${cause}, and then ${second}`) : second;
    }
    throw unhandled(cause, FAULTS.doubleFault);
  }
}

/** Returns false if the vector's entry is empty. Changes nothing unless it succeeds. */
function enter(core: Core, vector: number, args: number[]): boolean {
  const { memory, state: { words } } = core;
  const entry = core.vectorTable + 8 * vector | 0;
  core.checkAlignment(entry, 4);
  const handler = memory.load(entry, 4);
  let stack = memory.load(entry + 4 | 0, 4);
  if (handler === 0 && stack === 0) return false;
  if (stack === 0 && core.options.systemCoprocessor) {
    stack = words[Slot.privileged] ? words[SP] : core.kernelStack | 0;
  }

  const flags = core.flags | words[Slot.set] << SET_BIT;
  const pushed = [words[SP], flags, words[Slot.ip], words[FP], ...args];
  try {
    core.storeBelow(stack, pushed, true);
  } catch (error) {
    if (!(error instanceof MachineFault)) throw error;
    throw new MachineFault(`cannot enter vector ${vector} with sp ${hex(stack)}: ${error.message}`);
  }

  words[FP] = stack - 4 * FRAME_WORDS;
  words[SP] = stack - 4 * pushed.length;
  words[Slot.ip] = handler;
  words[Slot.privileged] = 1;
  words[Slot.interrupts] = 0;
  words[Slot.set] = BASE_SET;
  if (core.options.checkFrames) openFrame(core);
  core.activity = "running";
  return true;
}

function unhandled(what: string, vector: number): MachineFault {
  return new MachineFault(`${what}, and vector ${vector} has no handler`);
}
