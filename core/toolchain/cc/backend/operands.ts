// The state of instruction selection: which register holds each value, and how constants and
// addresses get into one. Those are made where they are needed, or else once before a loop.

import { FP } from "../../../isa/instructions.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";
import { preheaderOf } from "../ssa/loops.ts";
import {
  FIRST_VIRTUAL,
  fitsSigned,
  Instruction,
  type MachineBlock,
  type Opcode,
} from "./machine.ts";

/** A register for a whole loop must save this many times the instruction that fills it. */
const MIN_GAIN = 2.5;

/** Whether it can be made from nothing, wherever it is needed. */
export function isConstant({ op, args, block }: Value): boolean {
  return !block ||
    (op === "add" && !args[0].block && args[0].op !== "frame" && args[1].op === "const");
}

export class Selection {
  registerCount: number;
  token: Token | undefined;
  #block!: Block;
  /** The constants that are in registers here, and at the end of each block. */
  #made = new Map<Value, number>();
  readonly #madeAtEnd = new Map<Block, Map<Value, number>>();
  readonly #hoisted = new Map<Block, Map<Value, number>>();

  constructor(
    readonly procedure: Procedure,
    readonly blocks: MachineBlock[],
    private readonly hoists: boolean,
  ) {
    this.registerCount = FIRST_VIRTUAL + procedure.valueCount;
  }

  /** Blocks are entered in order. */
  enter(block: Block): void {
    const inherited = block.predecessors.length === 1
      ? this.#madeAtEnd.get(block.predecessors[0])
      : undefined;
    this.#block = block;
    this.#madeAtEnd.set(
      block,
      this.#made = new Map(inherited && inherited.size <= 4 ? inherited : []),
    );
  }

  emit(op: Opcode, defs: number[], uses: number[], imm = 0): Instruction {
    const instruction = new Instruction(op, defs, uses, this.token);
    instruction.imm = imm;
    this.blocks[this.#block.index].code.push(instruction);
    // To make a constant again is cheaper than to keep it across a call.
    if (op === "call" || this.#made.size > 8) this.#made.clear();
    return instruction;
  }

  temporary(): number {
    return this.registerCount++;
  }

  /** The register that an instruction's own result goes in. */
  result({ id }: Value): number {
    return FIRST_VIRTUAL + id;
  }

  /** A register that holds `value`, which must not be changed. */
  register(value: Value): number {
    if (value.op === "frame") return FP;
    if (!isConstant(value)) return this.result(value);
    const preheader = this.#hoistingPlace();
    const made = preheader ? this.#hoisted.get(preheader) ?? new Map<Value, number>() : this.#made;
    if (made.has(value)) return made.get(value)!;
    const register = this.temporary();
    this.move(register, value);
    made.set(value, register);
    if (preheader) {
      this.#hoisted.set(preheader, made);
      const { code } = this.blocks[preheader.index];
      const making = this.blocks[this.#block.index].code.pop()!.with({
        token: preheader.terminator.token,
      });
      code.splice(-1, 0, making);
    }
    return register;
  }

  /** Puts `value` in `target`, with one instruction. */
  move(target: number, value: Value): Instruction {
    if (!isConstant(value) || value.op === "frame") {
      return this.emit("mov", [target], [this.register(value)]);
    }
    const [{ global, slot }, offset] = value.block
      ? [value.args[0], value.args[1].imm]
      : [value, value.imm];
    return this.emit(global ? "la" : slot ? "lea" : "li", [target], [], offset).with({
      global,
      slot,
    });
  }

  /** Whether `value` is a number that fits an immediate of that size. */
  fits(value: Value, bits: number): boolean {
    return value.op === "const" && fitsSigned(value.imm, bits);
  }

  #hoistingPlace(): Block | undefined {
    let best: Block | undefined;
    for (let { loop } = this.#block; loop && this.hoists; loop = loop.outer) {
      const preheader = preheaderOf(loop);
      if (preheader.frequency * (best ? 1 : MIN_GAIN) < (best ?? this.#block).frequency) {
        best = preheader;
      }
    }
    return best;
  }
}
