// The control flow graph of a region.

import { type Instruction, OPCODE_MASK } from "../../isa/encoding.ts";
import { BASE_SET, MATH_SET, Op } from "../../isa/instructions.ts";
import type { Memory } from "../memory/memory.ts";
import type { Spot } from "./profile.ts";

export interface Step extends Instruction {
  address: number;
  /** It is a load or a store that is expected to reach a device. */
  reachesDevice: boolean;
}

export interface Edge {
  spot: Spot;
  /** Without one, the edge leaves the region. */
  to?: Block;
  /** How much of its block's traffic it has had, from 0 to 1. */
  share: number;
}

/** Straight code that is entered only at its start. */
export interface Block {
  spot: Spot;
  steps: Step[];
  /**
   * Where it can go. `b<cc>` with an immediate has two edges, the taken one first. A jump to a
   * register or a `ret` has one for each target that is worth testing for before looking it up;
   * `b<cc>` to a register has only the edge that falls through. With no jump, there is one edge.
   */
  edges: Edge[];
  /** The look-up table can lead here. */
  isEntry: boolean;
  /** How often the profile saw it run. */
  count: number;
}

export const addressOf = (spot: Spot): number => (spot & ~1) >>> 0;
export const setOf = (spot: Spot): number => spot & 1;

/** What an instruction does to the flow of compiled code. */
export const enum Flow {
  straight,
  jump,
  /** It is left to the interpreter. */
  interpreted,
}

const JUMPS = [Op.j, Op.b, Op.call, Op.ret];
const SYSTEM = [Op.int, Op.retint, Op.rst, Op.hlt, Op.idle, Op.lpm, Op.ipi, Op.ctr, Op.ctw];

export function flowOf({ definition, i, imm }: Instruction, hasMath: boolean): Flow {
  const { set, opcode } = definition;
  if (opcode === Op.sis) {
    return i && (imm === BASE_SET || imm === MATH_SET && hasMath)
      ? Flow.straight
      : Flow.interpreted;
  }
  if (set !== BASE_SET) return Flow.straight;
  if (JUMPS.includes(opcode)) return Flow.jump;
  return SYSTEM.includes(opcode) ? Flow.interpreted : Flow.straight;
}

const ENDS_STRETCH = Array.from(
  { length: OPCODE_MASK + 1 },
  (_, opcode) => JUMPS.includes(opcode) || SYSTEM.includes(opcode),
);

/** The straight code from `spot` up to a jump, a system instruction or `sis`, that one included. */
export function stretchAt(
  memory: Memory,
  spot: Spot,
  limit: number,
): { length: number; last: Spot } {
  let last = spot;
  let length = 1;
  for (; length < limit && memory.isRam(addressOf(last) + 4); length++, last += 4) {
    const opcode = memory.bytes[addressOf(last)] & OPCODE_MASK;
    if (opcode === Op.sis || setOf(spot) === BASE_SET && ENDS_STRETCH[opcode]) break;
  }
  return { length, last };
}

/** The opcode of a step in the base set, or undefined for one of the coprocessor's. */
export function baseOpcode({ definition }: Instruction): Op | undefined {
  return definition.set === BASE_SET ? definition.opcode : undefined;
}

export function spotOf({ address, definition }: Step): Spot {
  return address | definition.set;
}

/** Where control goes after a step that does not jump. */
export function spotAfter({ address, definition, imm }: Step): Spot {
  return address + 4 | (definition.opcode === Op.sis ? imm & 1 : definition.set);
}

/** Whether the step jumps to an address that is only known as it runs. */
export function isIndirect(step: Step): boolean {
  const opcode = baseOpcode(step);
  return opcode === Op.ret || JUMPS.includes(opcode!) && !step.i;
}

export function successors(block: Block): Block[] {
  return block.edges.flatMap(({ to }) => to ? [to] : []);
}
