// The state of one run of the assembler, which directives and instructions act on.

import { BASE_SET } from "../../isa/instructions.ts";
import { type LineRange, MAX_RECORDS, type ObjectFile } from "../../object/model.ts";
import type { AssemblyReader } from "../preprocess/assembly.ts";
import { Cursor } from "../preprocess/cursor.ts";
import { errorAt, type Log } from "../preprocess/diagnostics.ts";
import { type Expression, ExpressionParser } from "../preprocess/expression.ts";
import { lineOf, originOf, type Source, type Token } from "../preprocess/token.ts";
import { Names } from "./names.ts";
import { Sections } from "./sections.ts";
import { Slots } from "./slots.ts";

export class Assembly {
  readonly cursor: Cursor;
  readonly sections: Sections;
  readonly names: Names;
  readonly slots: Slots;
  /** The instruction set whose mnemonics are accepted. */
  set = BASE_SET;
  /** Operands like `R0` that were taken for registers, though a label may have that name. */
  readonly doubtfulRegisters = new Map<string, Token>();
  readonly #expressions: ExpressionParser;
  readonly #lines: LineRange[] = [];
  #lastSource?: Source;

  constructor(
    readonly preprocessor: AssemblyReader,
    readonly log: Log,
    private readonly keepsLines: boolean,
    private readonly isKeyword: (name: string) => boolean,
  ) {
    this.cursor = new Cursor(preprocessor.next);
    this.sections = new Sections(log);
    this.names = new Names(this.sections, log);
    this.slots = new Slots(this.sections, this.names, log);
    this.#expressions = new ExpressionParser(this.cursor, this.names.bind);
  }

  /** A line break is only white space, but a forgotten operand must not swallow the next line. */
  get atNextStatement(): boolean {
    const { next } = this.cursor;
    if (!next.startsLine || next.kind !== "name") return false;
    return this.cursor.afterNext.text === ":" ||
      (this.isKeyword(next.text) && !this.names.has(next.text));
  }

  name(wanted: string): Token {
    if (this.atNextStatement) this.cursor.refuse(wanted);
    return this.cursor.expectKind("name", wanted);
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

  /** Notes that the instruction at `address` in the current section came from `mnemonic`. */
  addLine(mnemonic: Token, address: number): void {
    if (!this.keepsLines) return;
    const origin = originOf(mnemonic);
    const [section, line] = [this.sections.current.index, lineOf(origin)];
    const last = this.#lines.at(-1);
    const continues = this.#lastSource === origin.source && last?.line === line &&
      last.section === section && last.address + last.size === address;
    if (continues) last.size += 4;
    else this.#lines.push({ section, address, size: 4, file: origin.source.name, line });
    this.#lastSource = origin.source;
    if (this.#lines.length > MAX_RECORDS) {
      this.log.stop(mnemonic, `line numbers are kept for at most ${MAX_RECORDS} lines`);
    }
  }

  /** Settles what waited for the end of the source, and makes the object. */
  finish(): ObjectFile {
    this.names.complete();
    this.slots.complete();
    for (const [name, token] of this.doubtfulRegisters) {
      if (this.names.has(name)) {
        this.log.error(token, `${name} could be the register or the label; rename the label`);
      }
    }
    const sections = this.sections.finish();
    const relocations = this.slots.relocations.map(({ relocation }) => relocation);
    const symbols = this.names.symbols(new Set(relocations.map(({ symbol }) => symbol)));
    for (const items of [symbols, relocations, this.#lines]) {
      for (const item of items) item.address += sections[item.section].base;
    }
    return { kind: "object", sections, symbols, relocations, absolutes: [], lines: this.#lines };
  }
}
