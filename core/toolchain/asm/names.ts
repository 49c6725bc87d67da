// What the names of one source stand for: labels, and the values given by `.set`.

import type { ObjectSymbol, SymbolType } from "../../object/model.ts";
import { MAX_NAME_BYTES } from "../../object/records.ts";
import { errorAt, type Log, quote } from "../preprocess/diagnostics.ts";
import { evaluate, type Measure } from "../preprocess/evaluate.ts";
import {
  type Binding,
  type Expression,
  forEachToken,
  type Value,
} from "../preprocess/expression.ts";
import type { Token } from "../preprocess/token.ts";
import type { Lines } from "./lines.ts";
import { isReservedRegister } from "./registers.ts";
import type { Sections } from "./sections.ts";

interface Setting extends Binding {
  token: Token;
  /** An earlier `.set` had the same name. */
  isRepeated: boolean;
}

/** Starts the label made for `.`, in a way that only backquotes can. */
const HERE = ".@";
const MAX_ALIAS_CHAIN = 100;

export class Names {
  /** Their addresses count from the start of their section. */
  readonly labels = new Map<string, { token: Token; symbol: ObjectSymbol }>();
  readonly #settings = new Map<string, Setting>();
  readonly #unsettled: { binding: Binding; expression: Expression }[] = [];
  readonly #globals = new Map<string, Token>();
  readonly #weak = new Set<string>();
  /** What `.type` and `.size` say, which may come before or after the label. */
  readonly #declared: { token: Token; size?: Expression }[] = [];
  /** Labels that wait for the next statement to say what they label. */
  #fresh: ObjectSymbol[] = [];
  #isComplete = false;

  constructor(
    private readonly sections: Sections,
    private readonly lines: Lines,
    private readonly log: Log,
  ) {}

  defineLabel(token: Token): void {
    const name = nameOf(token);
    this.#checkNew(token, (this.labels.get(name) ?? this.#settings.get(name))?.token);
    this.#fresh.push(this.#addLabel(name, token));
  }

  /** Says what the labels at `offset` in the current section are labels of. */
  describe(offset: number, type: SymbolType, size: number): void {
    if (this.#fresh.length === 0) return;
    for (const symbol of this.#fresh) {
      const isHere = symbol.section === this.sections.current.index && symbol.address === offset;
      if (isHere) Object.assign(symbol, { type, size }, this.lines.location);
    }
    this.#fresh = [];
  }

  set(token: Token, expression: Expression): void {
    const name = nameOf(token);
    this.#checkNew(token, this.labels.get(name)?.token);
    const isRepeated = this.#settings.has(name);
    const binding = { token, isRepeated, value: this.evaluate(expression) };
    if (!isRepeated) this.log.keep(token);
    if (!binding.value) {
      forEachToken(expression, (each) => this.log.keep(each));
      this.#unsettled.push({ binding, expression });
    }
    this.#settings.set(name, binding);
  }

  makeGlobal(token: Token, isWeak: boolean): void {
    this.log.keep(token);
    this.#globals.set(nameOf(token), token);
    if (isWeak) this.#weak.add(nameOf(token));
  }

  /** Gives a label its size, or without one says that it is a function. */
  declare(token: Token, size?: Expression): void {
    this.log.keep(token);
    if (size) forEachToken(size, (each) => this.log.keep(each));
    this.#declared.push({ token, size });
  }

  isWeak(name: string): boolean {
    return this.#weak.has(name);
  }

  has(name: string): boolean {
    return this.labels.has(name) || this.#settings.has(name);
  }

  /** What a name in an expression means at this moment. Any unknown one is taken for a label. */
  readonly bind = (token: Token): Binding => {
    const name = nameOf(token);
    const setting = this.#settings.get(name);
    if (setting) return setting;
    if (isReservedRegister(token.text)) {
      throw errorAt(token, `expected a number or a label, not the register ${token.text}`);
    }
    checkLength(token, name);
    return { value: { label: token.text === "." ? this.#addHere(token) : name, number: 0n } };
  };

  /** Undefined if the value depends on labels yet to come, or on a `.set` that was in error. */
  evaluate(expression: Expression): Value | undefined {
    return evaluate(expression, this.#measure);
  }

  /** At the end: follows `value`, which is used at `at`, through names that a later `.set` gave. */
  resolve(value: Value, at: Token): Value {
    for (let steps = 0; value.label && this.#settings.has(value.label); steps++) {
      const { token, isRepeated, value: alias } = this.#settings.get(value.label)!;
      if (isRepeated || !alias?.label || steps === MAX_ALIAS_CHAIN) {
        throw errorAt(at, `${value.label} is used before .set gives it a value`, token);
      }
      value = { label: alias.label, number: value.number + alias.number };
    }
    return value;
  }

  /** Call at the end of the source: works out what had to wait for later labels. */
  complete(): void {
    this.#isComplete = true;
    for (const { binding, expression } of this.#unsettled) {
      this.log.attempt(() => binding.value = this.evaluate(expression));
    }
    for (const { token, size } of this.#declared) this.log.attempt(() => this.#apply(token, size));
    for (const [name, token] of this.#globals) {
      if (this.#settings.has(name)) this.log.attempt(() => this.#addAlias(name, token));
      const symbol = this.labels.get(name)?.symbol;
      if (symbol) symbol.global = true;
      if (symbol && this.isWeak(name)) symbol.weak = true;
    }
  }

  /**
   * The object's symbols. A label made for `.` is among them only if it is `needed` by a relocation.
   * With `hidesLocals` the same goes for `.L` names, and the linker then drops those too.
   */
  symbols(needed: Set<string>, hidesLocals: boolean): ObjectSymbol[] {
    const symbols: ObjectSymbol[] = [];
    for (const { token, symbol } of this.labels.values()) {
      const isTemporary = hidesLocals && !symbol.global && symbol.name.startsWith(".L");
      if (isTemporary) symbol.temporary = true;
      if (needed.has(symbol.name) || !(isTemporary || token.text === ".")) symbols.push(symbol);
    }
    return symbols;
  }

  #apply(token: Token, size?: Expression): void {
    const symbol = this.labels.get(nameOf(token))?.symbol;
    // An alias is like its label, and another file's label is described there.
    if (!symbol) return;
    if (!size) return void (symbol.type = "function");
    const value = this.evaluate(size);
    if (!value || value.label || value.number !== BigInt.asUintN(32, value.number)) {
      throw errorAt(size.token, "a size must be a number of bytes");
    }
    symbol.size = Number(value.number);
  }

  /** Makes a `.set` name a label in its own right. */
  #addAlias(name: string, token: Token): void {
    const setting = this.#settings.get(name)!;
    if (!setting.value) return;
    const { label = "", number } = this.resolve(setting.value, setting.token);
    const original = this.labels.get(label)?.symbol;
    if (!original) {
      throw errorAt(token, `only a label can be global, and .set gives ${name} none of this file`);
    }
    const address = original.address + Number(number);
    if (address < 0 || address > this.sections.sizeOf(original.section)) {
      throw errorAt(setting.token, `${name} lies outside the section of ${label}`);
    }
    const { section, type, file, line } = original;
    const size = number === 0n ? original.size : 0;
    const symbol = { name, global: true, section, address, size, type, file, line };
    this.labels.set(name, { token: setting.token, symbol });
    this.#settings.delete(name);
    // Earlier uses hold this binding, and must go to whichever definition the linker chooses.
    setting.value = { label: name, number: 0n };
  }

  readonly #measure: Measure = (from, to, at) => {
    const [start, end] = [this.labels.get(from)?.symbol, this.labels.get(to)?.symbol];
    if (start && end && start.section === end.section) return BigInt(end.address - start.address);
    if (!this.#isComplete) return undefined;
    const cause = start && end
      ? "they are in different sections"
      : `${end ? from : to} is not a label of this file`;
    throw errorAt(at, `cannot subtract ${from} from ${to}: ${cause}`);
  };

  #checkNew(token: Token, earlier?: Token): void {
    if (earlier) throw errorAt(token, `${nameOf(token)} is already defined`, earlier);
    if (isReservedRegister(token.text) || token.text === ".") {
      const what = token.text === "." ? "the current address" : "a register";
      throw errorAt(token, `${quote(token)} is ${what}, so it cannot be defined`);
    }
    checkLength(token, nameOf(token));
  }

  #addHere(token: Token): string {
    let name = HERE + this.labels.size;
    while (this.has(name)) name += "@";
    return this.#addLabel(name, token).name;
  }

  #addLabel(name: string, token: Token): ObjectSymbol {
    this.log.keep(token);
    const { file, line } = this.lines.placeOf(token);
    const symbol: ObjectSymbol = {
      name,
      global: false,
      section: this.sections.current.index,
      address: this.sections.current.size,
      size: 0,
      type: "unknown",
      file,
      line,
    };
    this.labels.set(name, { token, symbol });
    return symbol;
  }
}

/** The name that a token spells, without any backquotes. */
export function nameOf({ kind, text }: Token): string {
  return kind === "quoted" ? text.slice(1, -1) : text;
}

export function checkLength(token: Token, name: string): void {
  const isShort = 3 * name.length <= MAX_NAME_BYTES;
  if (isShort || new TextEncoder().encode(name).length <= MAX_NAME_BYTES) return;
  throw errorAt(token, `${quote(token)} is too long; a name may have ${MAX_NAME_BYTES} bytes`);
}
