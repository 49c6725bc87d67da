// The state of turning one function's tree into SSA form.

import type { Settings } from "../settings.ts";
import { Builder, type Operand } from "../ssa/builder.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";
import type { Expression, FunctionDefinition, Label, Statement } from "../tree/tree.ts";
import { type BitField, isScalar, sizeOf, type Type, UINT } from "../tree/types.ts";
import type { Globals } from "./globals.ts";

/** A value of C's: no word for `void`, the low word first, and for a structure its address. */
export type Words = Value[];

/** Where an lvalue is. */
export interface Place {
  base: Value;
  offset: number;
  type: Type;
  bits?: BitField;
  /** A `char` or a `short` that has a whole word to itself, and so needs no extending. */
  isWidened?: boolean;
}

/** Statements and expressions hold each other, so their files are reached through these. */
export interface Steps {
  value(to: Lowering, expression: Expression): Words;
  statement(to: Lowering, statement: Statement): void;
}

export class Lowering extends Builder {
  readonly holes = new Map<Expression, Words>();
  /** Where a structure is to be returned. */
  resultAddress?: Value;
  /** The words of the named parameters. */
  parameterWords = 0;
  /** Where every computed `goto` goes first, which spares each an edge to every label. */
  dispatch?: { block: Block; target: Place };
  /** The stack's top before there are arrays of variable length. */
  stackBase?: Place;
  readonly #blocks = new Map<Label, Block>();

  constructor(
    procedure: Procedure,
    readonly definition: FunctionDefinition,
    readonly globals: Globals,
    readonly settings: Settings,
    private readonly steps: Steps,
  ) {
    super(procedure);
  }

  value(expression: Expression): Words {
    return this.steps.value(this, expression);
  }

  statement(statement: Statement): void {
    this.steps.statement(this, statement);
  }

  newBlock(): Block {
    return this.procedure.newBlock();
  }

  blockOf(label: Label): Block {
    if (!this.#blocks.has(label)) this.#blocks.set(label, this.newBlock());
    return this.#blocks.get(label)!;
  }

  temporary(type: Type = UINT): Place {
    const base = this.procedure.slotAddress({ size: Math.max(sizeOf(type), 4) });
    return { base, offset: 0, type, isWidened: isScalar(type) && sizeOf(type) < 4 };
  }

  addressOf({ base, offset }: Place): Value {
    return offset === 0 ? base : this.emit("add", base, offset);
  }

  call(target: Value, args: Words, resultWords: number): Words {
    const call = this.emitAll("call", [target, ...args]);
    return Array.from({ length: resultWords }, (_, index) => this.emitAll("result", [call], index));
  }

  /** Calls one of the library's routines for compiled code. Those that only compute are `none`. */
  callRuntime(name: string, args: Operand[], resultWords: number, effects?: "none"): Words {
    const global = this.globals.runtime(name, this.token!, effects);
    return this.call(
      this.procedure.addressOf(global),
      args.map((arg) => this.word(arg)),
      resultWords,
    );
  }
}

export function wordCount(type: Type): number {
  return type.kind === "void" ? 0 : isScalar(type) && sizeOf(type) === 8 ? 2 : 1;
}
