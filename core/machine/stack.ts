// A core's memory and its open frames, as the core sees them. Looking has no effect on the machine.
//
//     a call's frame      fp -> the caller's fp, the address to return to
//     a handler's frame   fp -> the same two, the flags, the old sp

import { PTE, VECTOR_COUNT } from "../isa/architecture.ts";
import { targetOf } from "../isa/disassemble.ts";
import { decode, OPCODE_MASK } from "../isa/encoding.ts";
import { BASE_SET, FP, Op } from "../isa/instructions.ts";
import type { Core } from "./cpu/core.ts";
import { FRAME_WORDS, SET_BIT } from "./cpu/exceptions.ts";
import type { Memory } from "./memory/memory.ts";
import { type AddressSpace, physicalAddress, readVirtual, walk } from "./memory/walk.ts";

/** Memory as some core sees it. A core is one. */
export interface View extends AddressSpace {
  readonly memory: Memory;
}

export interface StackFrame {
  /** The instruction that is under way: a call, or what a handler has interrupted. */
  address: number;
  fp: number;
  /** How control left the frame, if not by a call. A trap may be an interrupt or a page fault. */
  leftBy?: "system call" | "fault" | "interrupt" | "trap";
}

/** The word at `address`, if that leads to RAM. */
export function peek(view: View, address: number): number | undefined {
  if (address < 0 || address >= 2 ** 32) return undefined;
  const { memory } = view;
  if (address % 4 !== 0) {
    const bytes = readVirtual(memory, view, address, 4);
    return bytes.length === 4 ? new DataView(bytes.buffer).getUint32(0, true) : undefined;
  }
  const physical = physicalAddress(memory, view, address);
  if (physical === undefined || !memory.isRam(physical)) return undefined;
  return memory.words[physical / 4] >>> 0;
}

/** Whether the address is a process's own, so that it may mean something else in another. */
export function isUserPage({ memory, translating, rootTable }: View, address: number): boolean {
  if (!translating) return false;
  const { entries, physical } = walk(memory, rootTable, address);
  return physical !== undefined && (entries.at(-1)!.value & PTE.user) !== 0;
}

/** What cannot be read is a `nop`. */
export function opcodeAt(core: Core, address: number): number {
  return (peek(core, address) ?? Op.nop) & OPCODE_MASK;
}

/** A core that is not running is shown at its `hlt` or `idle`, and not at whatever follows that. */
export function restingAddress(core: Core): number {
  return core.activity === "running" ? core.ip : core.ip - 4 >>> 0;
}

/** Where the core is, and then each frame that is open, up to `limit` in all. */
export function unwind(core: Core, limit: number): StackFrame[] {
  const frames: StackFrame[] = [{ address: restingAddress(core), fp: core.register(FP) }];
  const seen = new Set<number>();
  for (let [frame] = frames; frames.length < limit && !seen.has(frame.fp);) {
    const caller = callerOf(core, frame);
    if (!caller) break;
    seen.add(frame.fp);
    frames.push(frame = caller);
  }
  return frames;
}

export function callerOf(core: Core, frame: StackFrame): StackFrame | undefined {
  const [fp, next] = [peek(core, frame.fp), peek(core, frame.fp + 4)];
  if (frame.fp === 0 || fp === undefined || !next) return undefined;
  const address = next - 4 >>> 0;
  const word = peek(core, address) ?? Op.nop;
  const opcode = word & OPCODE_MASK;
  const hasFlags = (peek(core, frame.fp + 8) ?? Infinity) < 2 << SET_BIT;
  if (!hasFlags || opcode === Op.call && !isHandler(core, frame, word, address)) {
    return { address, fp };
  }
  // A fault's argument is its instruction's address, unless the handler has dropped it.
  const argument = peek(core, frame.fp - 4);
  if (argument === next || argument === address) return { address: argument, fp, leftBy: "fault" };
  if (opcode === Op.int) return { address, fp, leftBy: "system call" };
  return { address: next, fp, leftBy: core.translating ? "trap" : "interrupt" };
}

/** Whether a frame was left by none of its own instructions' doing. */
export function wasInterrupted({ leftBy }: StackFrame): boolean {
  return leftBy !== undefined && leftBy !== "system call";
}

/**
 * An interrupt may come just after a call has returned. Its frame then lies at the top of a handler's
 * stack, and its code is nearer to a handler than to the call's target.
 */
function isHandler(core: Core, frame: StackFrame, call: number, callAddress: number): boolean {
  const { memory, vectorTable, options } = core;
  const top = frame.fp + 4 * FRAME_WORDS;
  const target = targetOf(decode(call, BASE_SET)!, callAddress);
  const isNested = target !== undefined && peek(core, top - 4) === top;
  const fitsWithNoStack = options.systemCoprocessor && (top === core.kernelStack || isNested);
  for (let entry = vectorTable; entry < vectorTable + 8 * VECTOR_COUNT; entry += 8) {
    const [ip, sp] = [memory.words[entry >>> 2] >>> 0, memory.words[entry + 4 >>> 2] >>> 0];
    if (ip === 0 || (sp === 0 ? !fitsWithNoStack : sp !== top)) continue;
    if (target === undefined || frame.address - ip >>> 0 < frame.address - target >>> 0) {
      return true;
    }
  }
  return false;
}
