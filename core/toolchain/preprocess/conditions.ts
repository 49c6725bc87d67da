// `#if` and its kin, for one file: which lines count.

import { Cursor, readList } from "./cursor.ts";
import { errorAt, type Log } from "./diagnostics.ts";
import { Expander } from "./expander.ts";
import { type Binding, type Expression, ExpressionParser } from "./expression.ts";
import { MAX_CONDITION_DEPTH } from "./limits.ts";
import type { MacroTable } from "./macro_table.ts";
import type { Token } from "./token.ts";

/** How a language works out a condition. */
export interface Arithmetic {
  literal?: (token: Token) => bigint;
  isTrue(test: Expression): boolean;
}

interface Group {
  opening: Token;
  /** `waiting` for a branch that holds, `inside` it, or `done`: past it, or skipped as a whole. */
  state: "waiting" | "inside" | "done";
  hasElse: boolean;
}

export class Conditions {
  readonly #groups: Group[] = [];

  constructor(
    private readonly macros: MacroTable,
    private readonly arithmetic: Arithmetic,
    private readonly log: Log,
  ) {}

  get skipping(): boolean {
    return this.#groups.length > 0 && this.#groups.at(-1)!.state !== "inside";
  }

  /** Carries out a directive and returns true, if it is a conditional one. */
  handle(directive: Token, rest: Token[]): boolean {
    switch (directive.text) {
      case "if":
      case "ifdef":
      case "ifndef":
        if (this.#groups.length === MAX_CONDITION_DEPTH) {
          this.log.stop(directive, `conditions are nested more than ${MAX_CONDITION_DEPTH} deep`);
        }
        this.#groups.push({
          opening: directive,
          state: this.skipping ? "done" : "waiting",
          hasElse: false,
        });
        this.#branch(directive, rest);
        return true;
      case "elif":
      case "elifdef":
      case "elifndef":
      case "else":
        this.#branch(directive, rest);
        return true;
      case "endif":
        if (!this.#groups.pop()) throw errorAt(directive, "this #endif has no #if");
        return true;
      default:
        return false;
    }
  }

  endOfFile(): void {
    for (const { opening } of this.#groups.splice(0)) {
      this.log.error(opening, `this #${opening.text} has no #endif`);
    }
  }

  #branch(directive: Token, rest: Token[]): void {
    const group = this.#groups.at(-1);
    if (!group) throw errorAt(directive, `this #${directive.text} has no #if`);
    if (group.hasElse) throw errorAt(directive, `#${directive.text} cannot come after #else`);
    group.hasElse = directive.text === "else";
    const isCandidate = group.state === "waiting";
    // If the test is in error, no branch is taken, which spares the errors that would follow.
    group.state = "done";
    if (isCandidate) group.state = this.#holds(directive, rest) ? "inside" : "waiting";
  }

  #holds(directive: Token, rest: Token[]): boolean {
    if (directive.text === "else") return true;
    if (directive.text === "if" || directive.text === "elif") return this.#isTrue(directive, rest);
    return this.macros.isDefined(macroName(directive, rest)) !== directive.text.endsWith("ndef");
  }

  #isTrue(directive: Token, rest: Token[]): boolean {
    const expander = new Expander(readList(rest, directive), this.macros, this.log);
    const tokens: Token[] = [];
    for (let token = expander.next(); token.kind !== "end"; token = expander.next()) {
      const answer = token.text === "defined"
        ? this.#defined(token, expander)
        : this.macros.queries.get(token.text)?.(token, expander);
      tokens.push(answer === undefined ? token : { ...token, kind: "number", text: `${+answer}` });
      this.log.limitLine(directive, tokens);
    }
    const cursor = new Cursor(readList(tokens, directive), directive);
    // As in C, a name that is no macro is 0. So there are no labels to measure between.
    const zero = (name: Token): Binding => {
      if (cursor.next.text !== "(") return { value: { number: 0n } };
      throw errorAt(name, `${name.text} is not a macro, so #${directive.text} cannot call it`);
    };
    const test = new ExpressionParser(cursor, zero, this.arithmetic.literal).parse();
    if (cursor.next.kind !== "end") cursor.refuse("an operator");
    return this.arithmetic.isTrue(test);
  }

  #defined(operator: Token, expander: Expander): boolean {
    const first = expander.nextUnexpanded();
    const name = first.text === "(" ? expander.nextUnexpanded() : first;
    if (name.kind !== "name" || (name !== first && expander.nextUnexpanded().text !== ")")) {
      this.log.error(operator, "write `defined NAME` or `defined(NAME)`");
    }
    return this.macros.isDefined(name.text);
  }
}

/** The name that follows a directive such as `#ifdef`. */
export function macroName(directive: Token, rest: Token[]): string {
  return new Cursor(readList(rest, directive), directive).expectKind("name", "a macro's name").text;
}
