// Appends instructions to a procedure.

import type { Token } from "../../preprocess/token.ts";
import { addEdge } from "./edges.ts";
import type { Block, Op, Procedure, Value } from "./ir.ts";

/** A number stands for that constant. */
export type Operand = Value | number;

export class Builder {
  block: Block;
  /** The place in the source that new instructions come from. */
  token: Token | undefined;

  constructor(readonly procedure: Procedure) {
    this.block = procedure.blocks[0];
  }

  word(operand: Operand): Value {
    return typeof operand === "number" ? this.procedure.constant(operand) : operand;
  }

  emit(op: Op, ...operands: Operand[]): Value {
    return this.emitAll(op, operands.map((each) => this.word(each)));
  }

  emitAll(op: Op, args: Value[], imm = 0): Value {
    const value = this.block.append(this.procedure.make(op, args, this.token));
    value.imm = imm;
    return value;
  }

  /** `value`, negated if `sign` is -1 and kept if it is 0. */
  withSign(value: Value, sign: Value): Value {
    return this.emit("sub", this.emit("xor", value, sign), sign);
  }

  /** Ends the block. What follows cannot be reached, until another block is entered. */
  end(op: Op, args: Value[] = [], successors: Block[] = []): Value {
    const terminator = this.emitAll(op, args);
    for (const successor of successors) addEdge(this.block, successor);
    this.block = this.procedure.newBlock();
    return terminator;
  }

  jump(to: Block): void {
    this.end("jump", [], [to]);
  }

  branch(test: Value, yes: Block, no: Block): void {
    if (yes === no || test.op === "const") this.jump(test.is(0) ? no : yes);
    else this.end("branch", [test], [yes, no]);
  }

  /** Goes on in `block`, into which the code so far falls. */
  enter(block: Block): void {
    this.emitAll("jump", []);
    addEdge(this.block, block);
    this.block = block;
  }
}
