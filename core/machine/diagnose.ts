// The mistake behind a machine fault, told from the state that it left: a faulting instruction
// changes nothing, so its operands are still there.

import { hex } from "../common/text/numbers.ts";
import { PAGE_SHIFT, PTE, RIGHTS, VIRTUAL_PAGE_SIZE } from "../isa/architecture.ts";
import { decode } from "../isa/encoding.ts";
import { BASE_SET, Op, SP } from "../isa/instructions.ts";
import { KEYBOARD } from "../isa/ports.ts";
import type { Core } from "./cpu/core.ts";
import { Slot } from "./cpu/state.ts";
import { walk } from "./memory/walk.ts";
import { opcodeAt, peek, type StackFrame } from "./stack.ts";
import type { Program } from "./symbols.ts";

/** The compiler's `__builtin_trap`, which is no instruction. */
const TRAP = 41;
/** So many frames are taken for recursion without end. */
const DEEP = 64;
/** Of the frames that are looked for without fp. */
const MAX_FRAME_SIZE = 1024;

interface Access {
  kind: "read" | "write" | "execute";
  address: number;
}

/** The mistake in the words that a programmer knows it by, if it is one of the usual. */
export function diagnose(
  cause: string,
  core: Core,
  frames: StackFrame[],
  programs: Program[],
): string | undefined {
  if (failedVector(cause) !== undefined) return undefined;
  if (cause.startsWith("division by zero")) return "division by zero";
  if (cause.startsWith("invalid opcode") && peek(core, core.ip) === TRAP) {
    return "the program stopped itself";
  }
  if (programs.some((program) => isBuried(program, core))) {
    return "stack overflow: the stack has grown over the program's code";
  }
  const access = refusedAccess(core);
  if (hasOverflowed(core, frames, access)) {
    return `stack overflow${frames.length > DEEP ? `, ${frames.length - 1} calls deep` : ""}`;
  }
  if (!access || !isNearNull(core, access.address)) return undefined;
  const what = { read: "a read of", write: "a write to", execute: "a call or jump to" };
  return `null pointer: ${what[access.kind]} address ${hex(access.address, 1)}`;
}

/** The vector whose handler could not be entered, if that is the cause. */
export function failedVector(cause: string): number | undefined {
  const [, vector] = /cannot enter vector (\d+)/.exec(cause) ?? [];
  return vector === undefined ? undefined : Number(vector);
}

/** Whether the core is at something that was never meant to run. */
export function isAstray(cause: string, core: Core): boolean {
  const word = peek(core, core.ip);
  return !word || core.ip < KEYBOARD.address || refusedAccess(core)?.kind === "execute" ||
    cause.startsWith("invalid opcode") && word !== TRAP;
}

export function isPushing(core: Core): boolean {
  const opcode = opcodeAt(core, core.ip);
  return core.instructionSet === BASE_SET && (opcode === Op.push || opcode === Op.call);
}

function hasOverflowed(core: Core, frames: StackFrame[], access: Access | undefined): boolean {
  const sp = core.register(SP);
  const isDeep = frames.length > DEEP;
  if (!access || access.kind === "execute") return false;
  // The last push may have gone to a device's ports.
  const hadRoom = core.translating || core.memory.isRam(sp)
    ? allows(core, { kind: "write", address: sp })
    : core.memory.contains(sp, 4);
  // A frame at address 0 ends the chain, but has left its return address.
  const hasSpentAll = isDeep || opcodeAt(core, (peek(core, 4) ?? 0) - 4) === Op.call;
  if (isPushing(core) && (sp === 0 ? hasSpentAll : hadRoom)) return true;
  return frames.length > 1 && access.address >= sp - 8 && access.address < frames[0].fp && sp > 0;
}

/** The garbage that ran then may have left anything in fp, but the frames are still there. */
function isBuried(program: Program, core: Core): boolean {
  const end = program.codeEnd;
  if (core.translating || peek(core, end - 4) === program.wordAt(end - 4)) return false;
  for (let start = end; start < end + MAX_FRAME_SIZE; start += 4) {
    let [fp, depth] = [start, 0];
    for (; depth < DEEP && program.holdsCode((peek(core, fp + 4) ?? 0) - 4); depth++) {
      const outer = peek(core, fp)!;
      if (!(outer > fp && outer <= fp + MAX_FRAME_SIZE)) break;
      fp = outer;
    }
    if (depth === DEEP) return true;
  }
  return false;
}

/** Whether the address lies in low memory that is kept without rights to catch null pointers. */
function isNearNull(core: Core, address: number): boolean {
  const end = core.translating ? VIRTUAL_PAGE_SIZE : KEYBOARD.address;
  return address < end && !allows(core, { kind: "read", address: 0 });
}

function refusedAccess(core: Core): Access | undefined {
  return accessesOf(core).find((access) => !allows(core, access));
}

/** Those of the instruction at ip, in order. */
function accessesOf(core: Core): Access[] {
  const fetch: Access = { kind: "execute", address: core.ip };
  const instruction = core.instructionSet === BASE_SET &&
    decode(peek(core, core.ip) ?? 0, BASE_SET);
  if (!instruction) return [fetch];
  const { definition: { opcode }, a, b, i, imm } = instruction;
  const at = (kind: Access["kind"], base: number, ...offsets: number[]): Access[] => [
    fetch,
    ...offsets.map((offset) => ({ kind, address: core.register(base) + offset >>> 0 })),
  ];
  // deno-fmt-ignore
  switch (opcode) {
    case Op.lw: case Op.ls: case Op.lb: return at("read", b, i ? imm : 0);
    case Op.stw: case Op.sts: case Op.stb: case Op.cas: return at("write", a, i ? imm : 0);
    case Op.push: return at("write", SP, -4);
    case Op.call: return at("write", SP, -4, -8);
    case Op.pop: case Op.ret: return at("read", SP, 0);
    default: return [fetch];
  }
}

/** Whether the access would reach RAM. */
function allows(core: Core, { kind, address }: Access): boolean {
  if (core.translating) {
    const { entries, physical } = walk(core.memory, core.rootTable, address);
    const needed = PTE[kind] | (core.state.words[Slot.privileged] ? 0 : PTE.user);
    return physical !== undefined && core.memory.isRam(physical) &&
      (entries.at(-1)!.value & needed) === needed;
  }
  return core.memory.isRam(address) &&
    (!core.isInUserMode || (core.rightsOf(address >>> PAGE_SHIFT) & RIGHTS[kind]) !== 0);
}
