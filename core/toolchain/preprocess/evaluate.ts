// Works out expressions exactly: a result beyond 64 bits is an error, and never wraps around.

import { errorAt } from "./diagnostics.ts";
import type { Expression, Value } from "./expression.ts";
import type { Token } from "./token.ts";

/** The bytes from label `from` to label `to`, or undefined if that is not known yet. */
export type Measure = (from: string, to: string, at: Token) => bigint | undefined;

const LIMIT = 1n << 64n;

export const UNARY: Record<string, (a: bigint) => bigint | boolean> = {
  "-": (a) => -a,
  "+": (a) => a,
  "~": (a) => ~a,
  "!": (a) => a === 0n,
};

export const BINARY: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  "||": (a, b) => a !== 0n || b !== 0n,
  "&&": (a, b) => a !== 0n && b !== 0n,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

/** The value, or undefined if it depends on something that is not known yet. */
export function evaluate(expression: Expression, measure: Measure): Value | undefined {
  switch (expression.kind) {
    case "leaf":
      return expression.binding.value;
    case "unary": {
      const { token } = expression;
      const operand = evaluate(expression.operand, measure);
      return operand && { number: BigInt(UNARY[token.text](numberOf(operand, token))) };
    }
    case "choice": {
      const test = evaluate(expression.test, measure);
      if (!test) return undefined;
      return evaluate(numberOf(test, expression.token) ? expression.yes : expression.no, measure);
    }
    case "binary": {
      const { operator } = expression;
      const left = evaluate(expression.left, measure);
      if (!left) return undefined;
      if (operator.text === "&&" && !numberOf(left, operator)) return { number: 0n };
      if (operator.text === "||" && numberOf(left, operator)) return { number: 1n };
      const right = evaluate(expression.right, measure);
      return right && combine(operator, left, right, measure);
    }
  }
}

function combine(operator: Token, left: Value, right: Value, measure: Measure): Value | undefined {
  if (operator.text === "-" && left.label && right.label) {
    const distance = measure(right.label, left.label, operator);
    return distance === undefined ? undefined : { number: distance + left.number - right.number };
  }
  const movesLabel = operator.text === "+" ? !left.label || !right.label : operator.text === "-";
  if (!movesLabel) {
    return { number: apply(operator, numberOf(left, operator), numberOf(right, operator)) };
  }
  if (operator.text === "-") numberOf(right, operator);
  return { label: left.label ?? right.label, number: apply(operator, left.number, right.number) };
}

function apply(operator: Token, a: bigint, b: bigint): bigint {
  const { text } = operator;
  if ((text === "/" || text === "%") && b === 0n) throw errorAt(operator, "division by zero");
  if ((text === "<<" || text === ">>") && (b < 0n || b > 63n)) {
    throw errorAt(operator, `cannot shift by ${b}; the count runs from 0 to 63`);
  }
  const result = BigInt(BINARY[text](a, b));
  if (result >= LIMIT || result <= -LIMIT) throw errorAt(operator, "the result exceeds 64 bits");
  return result;
}

function numberOf({ label, number }: Value, at: Token): bigint {
  if (label === undefined) return number;
  throw errorAt(
    at,
    `${label} is not a constant, so it is taken for a label; ` +
      "a label can only have a number added, or a number or another label subtracted",
  );
}
