// `#if` and its kin, for one file: which lines count.

import { Cursor, readList } from "./cursor.ts";
import { errorAt, type Log } from "./diagnostics.ts";
import { evaluate } from "./evaluate.ts";
import { Expander, type MacroTable } from "./expander.ts";
import { ExpressionParser } from "./expression.ts";
import { MAX_CONDITION_DEPTH } from "./limits.ts";
import type { Token } from "./token.ts";

interface Group {
  opening: Token;
  /** `waiting` for a branch that holds, `inside` it, or `done`: past it, or skipped as a whole. */
  state: "waiting" | "inside" | "done";
  hasElse: boolean;
}

export class Conditions {
  readonly #groups: Group[] = [];

  constructor(private readonly macros: MacroTable, private readonly log: Log) {}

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
    return this.macros.isDefined(macroName(directive, rest)) === (directive.text === "ifdef");
  }

  #isTrue(directive: Token, rest: Token[]): boolean {
    const expander = new Expander(readList(rest, directive), this.macros, this.log);
    const tokens: Token[] = [];
    for (let token = expander.next(); token.kind !== "end"; token = expander.next()) {
      tokens.push(token.text === "defined" ? this.#defined(token, expander) : token);
      this.log.limitLine(directive, tokens);
    }
    const cursor = new Cursor(readList(tokens, directive), directive);
    // As in C, a name that is no macro is 0. So there are no labels to measure between.
    const test = new ExpressionParser(cursor, () => ({ value: { number: 0n } })).parse();
    if (cursor.next.kind !== "end") cursor.refuse("an operator");
    return evaluate(test, () => undefined)?.number !== 0n;
  }

  #defined(operator: Token, expander: Expander): Token {
    const first = expander.nextUnexpanded();
    const name = first.text === "(" ? expander.nextUnexpanded() : first;
    if (name.kind !== "name" || (name !== first && expander.nextUnexpanded().text !== ")")) {
      this.log.error(operator, "write `defined NAME` or `defined(NAME)`");
    }
    return { ...operator, kind: "number", text: this.macros.isDefined(name.text) ? "1" : "0" };
  }
}

/** The name that follows a directive such as `#ifdef`. */
export function macroName(directive: Token, rest: Token[]): string {
  return new Cursor(readList(rest, directive), directive).expectKind("name", "a macro's name").text;
}
