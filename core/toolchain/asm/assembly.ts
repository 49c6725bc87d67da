// The state of one run of the assembler, which directives and instructions act on.

import { BASE_SET } from "../../isa/instructions.ts";
import type { ObjectFile } from "../../object/model.ts";
import type { AssemblyReader } from "../preprocess/assembly.ts";
import { Cursor } from "../preprocess/cursor.ts";
import { errorAt, type Log } from "../preprocess/diagnostics.ts";
import { type Expression, ExpressionParser } from "../preprocess/expression.ts";
import type { Token } from "../preprocess/token.ts";
import { Lines } from "./lines.ts";
import { Names } from "./names.ts";
import { Sections } from "./sections.ts";
import { Slots } from "./slots.ts";

export class Assembly {
  readonly cursor: Cursor;
  readonly sections: Sections;
  readonly lines: Lines;
  readonly names: Names;
  readonly slots: Slots;
  /** The instruction set whose mnemonics are accepted. */
  set = BASE_SET;
  /** Steps that wait until every label is known. */
  readonly atEnd: (() => void)[] = [];
  readonly #expressions: ExpressionParser;

  constructor(
    readonly preprocessor: AssemblyReader,
    readonly log: Log,
    keepsLines: boolean,
    private readonly isKeyword: (name: string) => boolean,
  ) {
    this.cursor = new Cursor(preprocessor.next);
    this.sections = new Sections(log);
    this.lines = new Lines(keepsLines, log);
    this.names = new Names(this.sections, this.lines, log);
    this.slots = new Slots(this.sections, this.names, log);
    this.#expressions = new ExpressionParser(this.cursor, this.names.bind);
  }

  /** A line break is only white space, but a forgotten operand must not swallow the next line. */
  get atNextStatement(): boolean {
    const { next } = this.cursor;
    if (!next.startsLine || (next.kind !== "name" && next.kind !== "quoted")) return false;
    return this.cursor.afterNext.text === ":" ||
      (this.isKeyword(next.text) && !this.names.has(next.text));
  }

  name(wanted: string): Token {
    if (this.atNextStatement) this.cursor.refuse(wanted);
    return this.cursor.expectKind(this.cursor.next.kind === "quoted" ? "quoted" : "name", wanted);
  }

  expression(): Expression {
    if (this.atNextStatement) this.cursor.refuse("a value");
    return this.#expressions.parse();
  }

  /** The value, if it is a number that is already known. */
  numberOf(expression: Expression): bigint | undefined {
    const value = this.names.evaluate(expression);
    return value?.label ? undefined : value?.number;
  }

  /** Reads a number that decides where things go, and so cannot wait for later labels. */
  size(what: string, min: number, max: number): number {
    const expression = this.expression();
    const number = this.numberOf(expression);
    if (number !== undefined && number >= min && number <= max) return Number(number);
    const problem = number === undefined
      ? "be a number that is known at this point"
      : `be from ${min} to ${max}, not ${number}`;
    throw errorAt(expression.token, `${what} must ${problem}`);
  }

  /** Settles what waited for the end of the source, and makes the object. */
  finish(): ObjectFile {
    for (const step of this.atEnd) this.log.attempt(step);
    this.names.complete();
    this.slots.complete();
    const sections = this.sections.finish();
    const relocations = this.slots.relocations.map(({ relocation }) => relocation);
    const needed = new Set(relocations.map(({ symbol }) => symbol));
    const isCompiled = this.slots.allowsVeneers || this.lines.areGiven;
    const symbols = this.names.symbols(needed, isCompiled);
    const lines = this.lines.ranges;
    for (const items of [symbols, relocations, lines]) {
      for (const item of items) item.address += sections[item.section].base;
    }
    return { kind: "object", sections, symbols, relocations, absolutes: [], lines };
  }
}
