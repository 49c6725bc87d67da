// Parses C's integer expressions, for operands and for `#if`.

import type { Cursor } from "./cursor.ts";
import { errorAt } from "./diagnostics.ts";
import { MAX_OPERATORS } from "./limits.ts";
import { literalValue } from "./literals.ts";
import type { Token } from "./token.ts";

/** A number, or the address of a label plus a number. */
export interface Value {
  label?: string;
  number: bigint;
}

/** What a name stands for. A `.set` that needs later labels has no value until the end. */
export interface Binding {
  value?: Value;
}

/** `token` is where the expression starts. */
export type Expression =
  | { kind: "leaf"; token: Token; binding: Binding }
  | { kind: "unary"; token: Token; operand: Expression }
  | { kind: "binary"; token: Token; operator: Token; left: Expression; right: Expression }
  | { kind: "choice"; token: Token; test: Expression; yes: Expression; no: Expression };

/** Visits one token for each operator and each operand. */
export function forEachToken(expression: Expression, visit: (token: Token) => void): void {
  visit(expression.kind === "binary" ? expression.operator : expression.token);
  for (const operand of operandsOf(expression)) forEachToken(operand, visit);
}

function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "leaf":
      return [];
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "choice":
      return [expression.test, expression.yes, expression.no];
  }
}

const LOOSEST_FIRST = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(
  LOOSEST_FIRST.flatMap((group, level) => group.split(" ").map((mark) => [mark, level])),
);
const UNARY = new Set(["-", "+", "~", "!"]);

export class ExpressionParser {
  #operators = 0;

  /** `bind` says what a name means at this moment, and `literal` what a number or character does. */
  constructor(
    private readonly cursor: Cursor,
    private readonly bind: (name: Token) => Binding,
    private readonly literal: (token: Token) => bigint = literalValue,
  ) {}

  parse(): Expression {
    this.#operators = 0;
    return this.#choice();
  }

  #choice(): Expression {
    const test = this.#binary(0);
    if (this.cursor.next.text !== "?") return test;
    this.#takeOperator();
    const yes = this.#choice();
    this.cursor.expect(":");
    return { kind: "choice", token: test.token, test, yes, no: this.#choice() };
  }

  #binary(loosest: number): Expression {
    let left = this.#unary();
    while (this.cursor.next.kind === "mark") {
      const level = PRECEDENCE.get(this.cursor.next.text) ?? -1;
      if (level < loosest) break;
      const operator = this.#takeOperator();
      left = { kind: "binary", token: left.token, operator, left, right: this.#binary(level + 1) };
    }
    return left;
  }

  #unary(): Expression {
    if (!UNARY.has(this.cursor.next.text)) return this.#primary();
    return { kind: "unary", token: this.#takeOperator(), operand: this.#unary() };
  }

  #primary(): Expression {
    const { kind, text } = this.cursor.next;
    if (text === "(") {
      this.#takeOperator();
      const inner = this.#choice();
      this.cursor.expect(")");
      return inner;
    }
    if (kind === "mark" || kind === "string" || kind === "end") this.cursor.refuse("a value");
    const token = this.cursor.take();
    const isName = kind === "name" || kind === "quoted";
    const binding = isName ? this.bind(token) : { value: { number: this.literal(token) } };
    return { kind: "leaf", token, binding };
  }

  #takeOperator(): Token {
    const operator = this.cursor.take();
    if (++this.#operators <= MAX_OPERATORS) return operator;
    throw errorAt(operator, `an expression may have ${MAX_OPERATORS} operators and parentheses`);
  }
}
