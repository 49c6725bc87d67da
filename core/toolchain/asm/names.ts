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
import { lineOf, originOf, type Token } from "../preprocess/token.ts";
import { isReservedRegister } from "./registers.ts";
import type { Sections } from "./sections.ts";

/** Starts the label made for `.`, in a way that no source can. */
const HERE = ".@";

export class Names {
  /** Their addresses count from the start of their section. */
  readonly labels = new Map<string, { token: Token; symbol: ObjectSymbol }>();
  /** What `.file` calls each source. */
  readonly fileNames = new Map<string, string>();
  readonly #settings = new Map<string, Binding & { token: Token }>();
  readonly #unsettled: { binding: Binding; expression: Expression }[] = [];
  readonly #globals = new Map<string, Token>();
  /** Labels that wait for the next statement to say what they label. */
  #fresh: ObjectSymbol[] = [];
  #isComplete = false;

  constructor(private readonly sections: Sections, private readonly log: Log) {}

  defineLabel(token: Token): void {
    const earlier = this.labels.get(token.text) ?? this.#settings.get(token.text);
    this.#checkNew(token, earlier?.token);
    this.#fresh.push(this.#addLabel(token.text, token));
  }

  /** Says what the labels at `offset` in the current section are labels of. */
  describe(offset: number, type: SymbolType, size: number): void {
    if (this.#fresh.length === 0) return;
    for (const symbol of this.#fresh) {
      const isHere = symbol.section === this.sections.current.index && symbol.address === offset;
      if (isHere) Object.assign(symbol, { type, size });
    }
    this.#fresh = [];
  }

  set(token: Token, expression: Expression): void {
    this.#checkNew(token, this.labels.get(token.text)?.token);
    const binding = { token, value: this.evaluate(expression) };
    if (!this.#settings.has(token.text)) this.log.keep(token);
    if (!binding.value) {
      forEachToken(expression, (each) => this.log.keep(each));
      this.#unsettled.push({ binding, expression });
    }
    this.#settings.set(token.text, binding);
  }

  makeGlobal(token: Token): void {
    this.log.keep(token);
    this.#globals.set(token.text, token);
  }

  has(name: string): boolean {
    return this.labels.has(name) || this.#settings.has(name);
  }

  /** What a name in an expression means at this moment. Any unknown one is taken for a label. */
  readonly bind = (token: Token): Binding => {
    const setting = this.#settings.get(token.text);
    if (setting) return setting;
    if (isReservedRegister(token.text)) {
      throw errorAt(token, `expected a number or a label, not the register ${token.text}`);
    }
    checkLength(token, token.text);
    const label = token.text === "."
      ? this.#addLabel(HERE + this.labels.size, token).name
      : token.text;
    return { value: { label, number: 0n } };
  };

  /** Undefined if the value depends on labels yet to come, or on a `.set` that was in error. */
  evaluate(expression: Expression): Value | undefined {
    return evaluate(expression, this.#measure);
  }

  /** Throws if `label`, which is used at `at`, is in truth the name of a later `.set`. */
  checkIsNotSetting(label: string, at: Token): void {
    const setting = this.#settings.get(label);
    if (setting) throw errorAt(at, `${label} is used before .set gives it a value`, setting.token);
  }

  /** Call at the end of the source: works out what had to wait for later labels. */
  complete(): void {
    this.#isComplete = true;
    for (const { binding, expression } of this.#unsettled) {
      this.log.attempt(() => binding.value = this.evaluate(expression));
    }
    for (const [name, token] of this.#globals) {
      const label = this.labels.get(name);
      if (label) label.symbol.global = true;
      if (this.#settings.has(name)) {
        this.log.error(token, `only a label can be global, and ${name} comes from .set`);
      }
    }
  }

  /** The labels that the source wrote, and those made for `.` that the linker is to look up. */
  symbols(needed: Set<string>): ObjectSymbol[] {
    return [...this.labels.values()].map(({ symbol }) => symbol)
      .filter(({ name }) => !name.startsWith(HERE) || needed.has(name));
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
    if (earlier) throw errorAt(token, `${token.text} is already defined`, earlier);
    if (isReservedRegister(token.text) || token.text === ".") {
      const what = token.text === "." ? "the current address" : "a register";
      throw errorAt(token, `${quote(token)} is ${what}, so it cannot be defined`);
    }
    checkLength(token, token.text);
  }

  #addLabel(name: string, token: Token): ObjectSymbol {
    this.log.keep(token);
    const origin = originOf(token);
    const symbol: ObjectSymbol = {
      name,
      global: false,
      section: this.sections.current.index,
      address: this.sections.current.size,
      size: 0,
      type: "unknown",
      file: this.fileNames.get(origin.source.name) ?? origin.source.name,
      line: lineOf(origin),
    };
    this.labels.set(name, { token, symbol });
    return symbol;
  }
}

export function checkLength(token: Token, name: string): void {
  const isShort = 3 * name.length <= MAX_NAME_BYTES;
  if (isShort || new TextEncoder().encode(name).length <= MAX_NAME_BYTES) return;
  throw errorAt(token, `${quote(token)} is too long; a name may have ${MAX_NAME_BYTES} bytes`);
}
