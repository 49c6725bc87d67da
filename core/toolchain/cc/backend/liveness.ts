// Where each register holds a value that is still needed.
//
// Instructions are numbered through the function. Number n reads its operands at position 2n and
// writes its results at 2n + 1, so a result may take the register of an operand that dies there.

import { FP, SP } from "../../../isa/instructions.ts";
import {
  IMMEDIATE,
  type Instruction,
  isBinary,
  type MachineBlock,
  type MachineFunction,
  tiedUses,
} from "./machine.ts";

/** Starts and ends in turn, in order. An end is the first position outside. */
export type Ranges = number[];

export interface Numbering {
  instructions: Instruction[];
  /** Of each instruction. */
  blocks: MachineBlock[];
  /** For each block by index, its first position, and then the end of the last. */
  starts: number[];
}

export interface Lifetime {
  ranges: Ranges;
  /** The positions at which it is read and written. */
  occurrences: number[];
}

export function numberInstructions({ blocks }: MachineFunction): Numbering {
  const numbering: Numbering = { instructions: [], blocks: [], starts: [0] };
  for (const block of blocks) {
    for (const instruction of block.code) {
      numbering.instructions.push(instruction);
      numbering.blocks.push(block);
    }
    numbering.starts.push(2 * numbering.instructions.length);
  }
  return numbering;
}

/** Whether the operand is still needed after the result's register has been written. */
export function isReadLate(instruction: Instruction, register: number): boolean {
  const { op } = instruction;
  return op === "asm" ||
    ((op === "cas" || isBinary(op)) && !tiedUses(instruction).includes(register));
}

/** By register. */
export function findLifetimes(
  { registerCount, blocks }: MachineFunction,
  numbering: Numbering,
): (Lifetime | undefined)[] {
  const lifetimes = Array<Lifetime | undefined>(registerCount);
  const note = (register: number, position: number): void => {
    if (register === IMMEDIATE || register === FP || register === SP) return;
    const { occurrences } = lifetimes[register] ??= { ranges: [], occurrences: [] };
    if (occurrences.at(-1) !== position) occurrences.push(position);
  };
  numbering.instructions.forEach(({ uses, defs }, number) => {
    for (const register of uses) note(register, 2 * number);
    for (const register of defs) note(register, 2 * number + 1);
  });
  const walk = new Walk(numbering, blocks.length);
  lifetimes.forEach((lifetime, register) =>
    lifetime!.ranges = walk.rangesOf(register, lifetime!.occurrences)
  );
  return lifetimes;
}

/** Goes back from each read to the writes that reach it, so the work is in step with the answer. */
class Walk {
  /** For each block, the register that these were last true of. */
  readonly #writes: Int32Array;
  readonly #isLiveIn: Int32Array;
  readonly #isLiveOut: Int32Array;
  readonly #lastWrite: Int32Array;

  constructor(private readonly numbering: Numbering, blockCount: number) {
    [this.#writes, this.#isLiveIn, this.#isLiveOut, this.#lastWrite] = [0, 0, 0, 0].map(() =>
      new Int32Array(blockCount).fill(-1)
    );
  }

  rangesOf(register: number, occurrences: number[]): Ranges {
    const { instructions, blocks, starts } = this.numbering;
    const pieces: [number, number][] = [];
    const entered: MachineBlock[] = [];
    const enter = (block: MachineBlock): void => {
      if (this.#isLiveIn[block.index] !== register) entered.push(block);
      this.#isLiveIn[block.index] = register;
    };
    for (const position of occurrences) {
      const block = blocks[position >> 1];
      const { index } = block;
      if (position % 2 === 1) {
        this.#writes[index] = register;
        this.#lastWrite[index] = position;
        pieces.push([position, position + 1]);
        continue;
      }
      const isLocal = this.#writes[index] === register;
      if (!isLocal) enter(block);
      const end = position + (isReadLate(instructions[position >> 1], register) ? 2 : 1);
      pieces.push([isLocal ? this.#lastWrite[index] : starts[index], end]);
    }
    for (let block; (block = entered.pop());) {
      for (const from of block.predecessors) {
        const { index } = from;
        if (this.#isLiveOut[index] === register) continue;
        this.#isLiveOut[index] = register;
        const isWritten = this.#writes[index] === register;
        pieces.push([isWritten ? this.#lastWrite[index] : starts[index], starts[index + 1]]);
        if (!isWritten) enter(from);
      }
    }
    const ranges: Ranges = [];
    for (const [start, end] of pieces.sort((a, b) => a[0] - b[0])) {
      if (start <= ranges.at(-1)!) ranges[ranges.length - 1] = Math.max(end, ranges.at(-1)!);
      else ranges.push(start, end);
    }
    return ranges;
  }
}
