// `#if` in C, where every value is an `intmax_t` or a `uintmax_t`, and wraps around.

import type { Arithmetic } from "./conditions.ts";
import { errorAt } from "./diagnostics.ts";
import { BINARY, UNARY } from "./evaluate.ts";
import type { Expression } from "./expression.ts";
import { numberValue, stringBytes, stringText } from "./literals.ts";
import type { Token } from "./token.ts";

interface Integer {
  number: bigint;
  unsigned: boolean;
}

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

export const C_ARITHMETIC: Arithmetic = {
  literal: (token) => token.kind === "number" ? numberValue(token) : characterValue(token),
  isTrue: (test) => valueOf(test, true).number !== 0n,
};

/** An operand that is not `evaluated` still has a type, but cannot be in error. */
function valueOf(expression: Expression, evaluated: boolean): Integer {
  switch (expression.kind) {
    case "leaf": {
      const { token: { kind, text }, binding } = expression;
      const { number } = binding.value!;
      if (number >= 1n << 64n) throw errorAt(expression.token, `${text} exceeds 64 bits`);
      const hasU = kind === "number" ? /u/i.test(text) : kind === "character" && /^u/i.test(text);
      return { number, unsigned: hasU || number >= 1n << 63n };
    }
    case "unary": {
      const { number, unsigned } = valueOf(expression.operand, evaluated);
      const { text } = expression.token;
      return wrap(UNARY[text](number), unsigned && text !== "!");
    }
    case "choice": {
      const holds = valueOf(expression.test, evaluated).number !== 0n;
      const yes = valueOf(expression.yes, evaluated && holds);
      const no = valueOf(expression.no, evaluated && !holds);
      return wrap((holds ? yes : no).number, yes.unsigned || no.unsigned);
    }
    case "binary": {
      const { operator } = expression;
      const left = valueOf(expression.left, evaluated);
      const isDecided = operator.text === (left.number === 0n ? "&&" : "||");
      return combine(operator, left, valueOf(expression.right, evaluated && !isDecided), evaluated);
    }
  }
}

function combine(operator: Token, left: Integer, right: Integer, evaluated: boolean): Integer {
  const { text } = operator;
  if (text === "<<" || text === ">>") {
    const count = BigInt(Math.max(-64, Math.min(64, Number(right.number))));
    return wrap(BINARY[text](left.number, count), left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  const [a, b] = [left, right].map(({ number }) => wrap(number, unsigned).number);
  if ((text === "/" || text === "%") && b === 0n) {
    if (evaluated) throw errorAt(operator, "division by zero");
    return { number: 0n, unsigned };
  }
  const isTruth = COMPARISONS.has(text) || text === "&&" || text === "||";
  return wrap(BINARY[text](a, b), unsigned && !isTruth);
}

function wrap(value: bigint | boolean, unsigned: boolean): Integer {
  return { number: (unsigned ? BigInt.asUintN : BigInt.asIntN)(64, BigInt(value)), unsigned };
}

function characterValue(token: Token): bigint {
  const opening = token.text.indexOf("'");
  const plain = { ...token, text: token.text.slice(opening), offset: token.offset + opening };
  if (plain.text === "''") throw errorAt(token, "there is no character between these quotes");
  if (opening === 0) {
    const bytes = stringBytes(plain);
    const number = bytes.subarray(-4).reduce((sum, byte) => sum << 8 | byte, 0);
    return BigInt.asIntN(bytes.length === 1 ? 8 : 32, BigInt(number));
  }
  const [, hex, octal] = /^'\\(?:x([\da-fA-F]{1,8})|([0-7]{1,3}))'$/.exec(plain.text) ?? [];
  const code = hex ? `0x${hex}` : octal ? `0o${octal}` : stringText(plain).codePointAt(0) ?? 0;
  return token.text[0] === "L" ? BigInt.asIntN(32, BigInt(code)) : BigInt(code);
}
