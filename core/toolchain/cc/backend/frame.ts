// The stack frame, and the code that makes and unmakes it.
//
//     fp[8]...   arguments beyond the eighth word
//     fp[4]      the return address
//     fp[0]      the caller's fp
//     fp[-4]...  slots, the smallest first
//                the callee's saved registers
//     sp         what `alloca` gave, and arguments on their way out

import { alignUp } from "../../../common/text/numbers.ts";
import { FP, SP } from "../../../isa/instructions.ts";
import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Slot } from "../ssa/ir.ts";
import {
  ARGUMENT_REGISTERS,
  fitsSigned,
  GENERAL_REGISTERS,
  IMMEDIATE,
  IMMEDIATE_BITS,
  Instruction,
  isLoad,
  type MachineFunction,
  type Opcode,
  type Region,
} from "./machine.ts";

/** The stack is touched this often on the way down, so that it cannot jump over a guard. */
export const PROBE_INTERVAL = 4096;
const MAX_FRAME_SIZE = 1 << 30;

/** What is on the stack in a region. */
interface Stack {
  hasSlots: boolean;
  saved: number[];
}

type Emit = (op: Opcode, defs: number[], uses: number[], imm?: number) => void;

export function buildFrame(machine: MachineFunction): void {
  const { blocks, procedure } = machine;
  const { token, variable } = procedure.global;
  const size = layOutSlots(machine);
  if (variable!.attributes.naked) {
    if (size > 0) {
      throw errorAt(token, "a `naked` function has no frame, so it can hold only `asm`");
    }
    return;
  }
  const usingSlots = new Set<Region>();
  for (const { code, region } of blocks) {
    for (const { slot, defs } of code) {
      if (slot) usingSlots.add(region);
      // `asm` can name registers that the allocator never gave out.
      for (const register of defs) {
        if (register >= ARGUMENT_REGISTERS && register < GENERAL_REGISTERS) {
          region.registers |= 1 << register;
        }
      }
    }
  }

  const stacks = new Map<Region | undefined, Stack>([[undefined, { hasSlots: false, saved: [] }]]);
  for (const block of blocks) {
    const { region } = block;
    const code: Instruction[] = [];
    const emitter = (token?: Token): Emit => (op, defs, uses, imm = 0) =>
      void code.push(new Instruction(op, defs, uses, token).with({ imm }));
    if (region.head === block) {
      const emit = emitter(region.outer ? block.code[0].token : token);
      const outer = stacks.get(region.outer)!;
      const own = registersOf(region.registers).filter((register) =>
        !outer.saved.includes(register)
      );
      const needsSlots = size > 0 &&
        (usingSlots.has(region) || own.length > 0 || procedure.needsOwnFrame);
      if (!region.outer && procedure.spreadsArguments) spreadArguments(emit);
      if (needsSlots && !outer.hasSlots) reserve(emit, size);
      for (const register of own) emit("push", [], [register]);
      stacks.set(region, {
        hasSlots: outer.hasSlots || needsSlots,
        saved: [...outer.saved, ...own],
      });
    }
    for (const instruction of block.code) {
      if (instruction.op === "ret") {
        leave(emitter(instruction.token), machine, stacks.get(region)!, size);
      }
      code.push(instruction);
    }
    block.code = code.flatMap(reachSlot);
  }
}

function registersOf(mask: number): number[] {
  return Array.from({ length: GENERAL_REGISTERS }, (_, register) => register).filter((register) =>
    mask & 1 << register
  );
}

/** Returns their size. */
function layOutSlots({ blocks, procedure }: MachineFunction): number {
  const slots = new Set<Slot>();
  for (const { code } of blocks) for (const { slot } of code) if (slot) slots.add(slot);
  // A debugger can set and show one that the code never touches.
  for (const slot of procedure.slots.values()) if (slot.isPinned) slots.add(slot);
  let size = 0;
  for (const slot of [...slots].sort((a, b) => a.size - b.size)) {
    slot.offset = -(size += alignUp(slot.size, 4));
  }
  if (size > MAX_FRAME_SIZE) {
    throw errorAt(procedure.global.token, "this function's variables take more than 1 GiB");
  }
  return size;
}

function reserve(emit: Emit, size: number): void {
  if (size <= PROBE_INTERVAL) return emit("sub", [SP], [SP, IMMEDIATE], size);
  // Every register may be in use, so one is borrowed.
  emit("push", [], [0]);
  emit("li", [0], [], size - 4);
  emit("alloca", [0], [0]);
  emit("lw", [0], [FP], -4);
}

/** The link between frames: fp and the return address. */
const LINK_SIZE = 8;
const SPREAD_SIZE = 4 * ARGUMENT_REGISTERS;

/**
 * For `va_arg`, the words that came in registers are put just below those that came on the stack.
 * The link is in the way, so it moves down, and the frame with it.
 */
function spreadArguments(emit: Emit): void {
  for (let register = ARGUMENT_REGISTERS - 3; register >= 0; register--) {
    emit("push", [], [register]);
  }
  for (const offset of [4, 0]) {
    emit("lw", [0], [FP], offset);
    emit("push", [], [0]);
  }
  emit("mov", [FP], [SP]);
  for (const register of [6, 7]) emit("stw", [], [FP, register], LINK_SIZE + 4 * register);
}

function leave(
  emit: Emit,
  { procedure }: MachineFunction,
  { hasSlots, saved }: Stack,
  size: number,
): void {
  const { needsOwnFrame, spreadsArguments } = procedure;
  for (let at = saved.length; at-- > 0;) {
    if (needsOwnFrame) emit("lw", [saved[at]], [FP], -size - 4 * (at + 1));
    else emit("pop", [saved[at]], []);
  }
  if (hasSlots || needsOwnFrame) emit("mov", [SP], [FP]);
  if (!spreadsArguments) return;
  for (const offset of [0, 4]) {
    emit("lw", [2], [FP], offset);
    emit("stw", [], [FP, 2], SPREAD_SIZE + offset);
  }
  emit("add", [SP], [SP, IMMEDIATE], SPREAD_SIZE);
}

/** Turns a slot into an offset from fp, by way of a register if it is far. */
function reachSlot(instruction: Instruction): Instruction[] {
  const { op, defs, uses, slot, token } = instruction;
  const isAccess = (isLoad(op) || op.startsWith("st")) && uses[0] === FP;
  if (op !== "lea" && !isAccess) return [instruction];
  const imm = instruction.imm + (slot?.offset ?? 0) | 0;
  const make = (op: Opcode, defs: number[], uses: number[], imm = 0): Instruction =>
    new Instruction(op, defs, uses, token).with({ imm });
  if (fitsSigned(imm, IMMEDIATE_BITS)) {
    return [op === "lea" ? make("add", defs, [FP, IMMEDIATE], imm) : make(op, defs, uses, imm)];
  }
  const address = (
    register: number,
  ): Instruction[] => [make("li", [register], [], imm), make("add", [register], [register, FP])];
  if (defs.length > 0) return [...address(defs[0]), ...op === "lea" ? [] : [make(op, defs, defs)]];
  const borrowed = uses[1] === 0 ? 1 : 0;
  return [
    make("push", [], [borrowed]),
    ...address(borrowed),
    make(op, [], [borrowed, uses[1]]),
    make("pop", [borrowed], []),
  ];
}
