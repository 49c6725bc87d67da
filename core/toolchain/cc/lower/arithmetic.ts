// Operators and casts, on words. A value narrower than a word is always extended to fill it.

import type { Arithmetic, Compare, Value } from "../ssa/ir.ts";
import type { Comparison, Operator } from "../tree/tree.ts";
import { INT, isBool, isSigned, sizeOf, type Type } from "../tree/types.ts";
import { isComparison } from "../check/build.ts";
import { type Lowering, wordCount, type Words } from "./lowering.ts";
import * as wide from "./wide.ts";

const COMPARES: Record<Comparison, Compare> = {
  "==": "eq",
  "!=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

/** For signed operands, and then for unsigned ones if that differs. */
const OPS: Record<string, Arithmetic[]> = {
  "+": ["add"],
  "-": ["sub"],
  "*": ["mul"],
  "/": ["div", "udiv"],
  "%": ["rem", "urem"],
  "&": ["and"],
  "|": ["or"],
  "^": ["xor"],
  "<<": ["shl"],
  ">>": ["sar", "shr"],
};

export function compareOf(operator: Comparison, type: Type): Compare {
  return isSigned(type) ? COMPARES[operator] : wide.unsigned(COMPARES[operator]);
}

/** `type` is that of the left operand. */
export function binary(to: Lowering, operator: Operator, type: Type, a: Words, b: Words): Words {
  if (type.kind === "real") return onReals(to, operator, type, a, b);
  if (isComparison(operator)) {
    const op = compareOf(operator, type);
    return [a.length === 2 ? wide.compareWide(to, op, a, b) : to.emit(op, a[0], b[0])];
  }
  if (operator === "exact/") return [divideExactly(to, a[0], b[0])];
  const op = OPS[operator].at(isSigned(type) ? 0 : -1)!;
  if (a.length === 1) {
    const value = to.emit(op, a[0], b[0]);
    // Without optimisation, dividing by zero stops the program even if the result is not used.
    value.isVolatile = !to.settings.optimizes && "/%".includes(operator) &&
      (b[0].op !== "const" || b[0].is(0));
    return [value];
  }
  if (op === "add") return wide.addWide(to, a, b);
  if (op === "sub") return wide.subtractWide(to, a, b);
  if (op === "mul") return wide.multiplyWide(to, a, b);
  if (op === "shl" || op === "shr" || op === "sar") return wide.shiftWide(to, op, a, b[0]);
  if (operator === "/" || operator === "%") {
    return wide.divideWide(to, operator, isSigned(type), a, b);
  }
  return a.map((word, index) => to.emit(op, word, b[index]));
}

/** An odd number has an inverse modulo 2^32, which Newton's method finds. */
function divideExactly(to: Lowering, value: Value, divisor: Value): Value {
  if (divisor.op !== "const" || divisor.is(0)) return to.emit("div", value, divisor);
  const zeros = 31 - Math.clz32(divisor.imm & -divisor.imm);
  const odd = divisor.imm >> zeros;
  let inverse = odd;
  while (Math.imul(inverse, odd) !== 1) inverse = Math.imul(inverse, 2 - Math.imul(inverse, odd));
  return to.emit("mul", to.emit("sar", value, zeros), inverse);
}

function onReals(to: Lowering, operator: Operator, type: Type, a: Words, b: Words): Words {
  if (!isComparison(operator)) {
    return to.callRuntime(`__${OPS[operator][0]}${modeOf(type)}3`, [...a, ...b], a.length, "none");
  }
  const op = COMPARES[operator];
  if ((op === "eq" || op === "ne") && b.every((word) => word.is(0))) {
    return [to.emit(op, anyBits(to, type, a), 0)];
  }
  const [order] = to.callRuntime(`__${op}${modeOf(type)}2`, [...a, ...b], 1, "none");
  return [to.emit(op, order, 0)];
}

/** A word that is 0 just when the scalar is. */
export function anyBits(to: Lowering, type: Type, words: Words): Value {
  const last = type.kind === "real" ? to.emit("shl", words.at(-1)!, 1) : words.at(-1)!;
  return words.length === 2 ? to.emit("or", last, words[0]) : last;
}

/** gcc's name for a type's size and kind, which the library's routines are named by. */
function modeOf(type: Type): string {
  return (sizeOf(type) === 8 ? "d" : "s") + (type.kind === "real" ? "f" : "i");
}

export function cast(to: Lowering, from: Type, type: Type, words: Words): Words {
  if (type.kind === "void") return [];
  if (type.kind === "record") return words;
  if (isBool(type)) return isBool(from) ? words : [to.emit("ne", anyBits(to, from, words), 0)];
  const convert = (name: string): Words => to.callRuntime(name, words, wordCount(type), "none");
  const modes = modeOf(from) + modeOf(type);
  if (from.kind === "real" && type.kind === "real") {
    return from.size === type.size
      ? words
      : convert(`__${type.size === 8 ? "extend" : "trunc"}${modes}2`);
  }
  if (type.kind === "real") return convert(`__float${isLargeUnsigned(from) ? "un" : ""}${modes}`);
  if (from.kind === "real") {
    const whole = convert(`__fix${isLargeUnsigned(type) ? "uns" : ""}${modes}`);
    return sizeOf(type) < 4 ? cast(to, INT, type, whole) : whole;
  }
  const [low] = words;
  if (sizeOf(type) === 8) {
    return [low, words[1] ?? (isSigned(from) ? to.emit("sar", low, 31) : to.word(0))];
  }
  const fits = isSigned(from) === isSigned(type)
    ? sizeOf(from) <= sizeOf(type)
    : isSigned(type) && sizeOf(from) < sizeOf(type);
  return [fits ? low : narrow(to, low, 8 * sizeOf(type), isSigned(type))];
}

function isLargeUnsigned(type: Type): boolean {
  return !isSigned(type) && sizeOf(type) >= 4;
}

/** Extends the low `bits` of a word over the rest. */
export function narrow(to: Lowering, word: Value, bits: number, signed: boolean): Value {
  if (bits >= 32) return word;
  return signed ? to.emitAll("extend", [word], bits) : to.emit("and", word, 2 ** bits - 1);
}
