// The conversions that C makes without being asked, and the casts that it allows.

import type { Warnings } from "../../preprocess/c_warnings.ts";
import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { isCompatibleUnqualified, promotedArgument } from "../tree/compatible.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression } from "../tree/tree.ts";
import {
  ATOMIC,
  CONST,
  INT,
  integerOfSize,
  type IntegerType,
  isArithmetic,
  isBool,
  isComplete,
  isScalar,
  pointerTo,
  type PointerType,
  qualifiersOf,
  type RealType,
  sizeOf,
  type Type,
  UINT,
  ULONG,
  unqualified,
} from "../tree/types.ts";
import { address, binary, cast, convert, integer } from "./build.ts";

/** An operand as a value: an array or a function becomes a pointer. */
export function rvalue(operand: Expression): Expression {
  const { type } = operand;
  if (type.kind === "array") return address(operand, pointerTo(type.element));
  if (type.kind === "function") return address(operand);
  if (type.kind === "record") requireComplete(type, operand.token);
  return operand;
}

export function requireComplete(type: Type, token: Token): void {
  if (isComplete(type)) return;
  const cause = type.kind === "record"
    ? "is declared but not defined; is an #include missing, or its name misspelled?"
    : "has no size";
  throw errorAt(token, `${quoteType(unqualified(type))} ${cause}`);
}

/** The integer promotions. A bit-field counts by its width. */
export function promote(operand: Expression): Expression {
  const { type } = operand;
  if (type.kind !== "integer") return operand;
  const width = widthOf(operand) ?? (type.rank < INT.rank ? 0 : Infinity);
  if (width <= 32) return convert(operand, width < 32 || type.signed ? INT : UINT);
  return type.enumeration ? cast(operand, integerOfSize(type.size, type.signed)) : operand;
}

/** Cuts the result of arithmetic on wide bit-fields down to the width of the widest. */
export function withPrecisionOf(operands: Expression[], result: Expression): Expression {
  const { type, token } = result;
  if (type.kind !== "integer" || type.size < 8) return result;
  const precision = Math.max(
    ...operands.map((each) =>
      widthOf(each) ??
        (each.type.kind === "integer" && each.type.precision || 8 * sizeOf(each.type))
    ),
  );
  if (precision === 64) {
    return type.precision ? cast(result, { ...type, precision: undefined }) : result;
  }
  const spare = integer(token, 64 - precision);
  return cast(binary(">>", binary("<<", result, spare), spare), { ...type, precision });
}

function widthOf(operand: Expression): number | undefined {
  if (operand.kind === "assign" || operand.kind === "update") return widthOf(operand.target);
  if (operand.kind === "sequence") return widthOf(operand.value);
  if (operand.kind === "let") return widthOf(operand.body);
  return operand.kind === "member" ? operand.member.bits?.count : undefined;
}

export function promoteArgument(operand: Expression): Expression {
  const promoted = promote(operand);
  return convert(promoted, promotedArgument(promoted.type));
}

/** The usual arithmetic conversions. */
export function balance(left: Expression, right: Expression): [Expression, Expression] {
  const [a, b] = [promote(left), promote(right)];
  const type = commonType(a.type as IntegerType | RealType, b.type as IntegerType | RealType);
  return [convert(a, type), convert(b, type)];
}

function commonType(a: IntegerType | RealType, b: IntegerType | RealType): Type {
  const [low, high] = a.rank < b.rank ? [a, b] : [b, a];
  if (high.kind === "real" || low.kind === "real" || low.signed || !high.signed) return high;
  if (high.size > low.size) return high;
  return high.rank === low.rank ? low : ULONG;
}

export function isNullPointer(operand: Expression): boolean {
  const { type } = operand;
  return operand.kind === "integer" && operand.value === 0n &&
    (type.kind !== "pointer" || (type.target.kind === "void" && type.target.qualifiers === 0));
}

/** Converts as an assignment does. `subject` names what receives the value, for messages. */
export function assignable(
  operand: Expression,
  to: Type,
  subject: string,
  warnings: Warnings,
): Expression {
  const value = rvalue(operand);
  const { type: from, token } = value;
  const mismatch = (): string =>
    `${subject} is ${quoteType(unqualified(to))}, but this is ${quoteType(unqualified(from))}`;
  if (to.kind === "pointer" && from.kind === "pointer") {
    checkPointers(to, from, token, mismatch, warnings);
  } else if (to.kind === "pointer" && from.kind === "integer") {
    const advice = isCompatibleUnqualified(to.target, from) ? "is an `&` missing?" : CAST_ADVICE;
    if (!isNullPointer(value)) warnings.warn("int-conversion", token, `${mismatch()}; ${advice}`);
  } else if (to.kind === "integer" && from.kind === "pointer") {
    const advice = isCompatibleUnqualified(to, from.target) ? "is a `*` missing?" : CAST_ADVICE;
    if (!isBool(to)) warnings.warn("int-conversion", token, `${mismatch()}; ${advice}`);
  } else if (isArithmetic(to) && isArithmetic(from)) {
    checkFit(value, to, warnings);
  } else if (to.kind !== "record" || !isCompatibleUnqualified(to, from)) {
    throw errorAt(token, mismatch() + indirectionAdvice(to, from));
  }
  return convert(value, to);
}

const CAST_ADVICE = "mixing pointers and integers takes a cast";

function indirectionAdvice(to: Type, from: Type): string {
  if (to.kind === "pointer" && isCompatibleUnqualified(to.target, from)) {
    return "; is an `&` missing?";
  }
  const isPointed = from.kind === "pointer" && isCompatibleUnqualified(to, from.target);
  return isPointed ? "; is a `*` missing?" : "";
}

function checkPointers(
  to: PointerType,
  from: PointerType,
  token: Token,
  mismatch: () => string,
  warnings: Warnings,
): void {
  const lost = qualifiersOf(from.target) & ~qualifiersOf(to.target) & ~ATOMIC;
  if (!pointToAlike(to, from)) {
    warnings.warn("incompatible-pointer-types", token, mismatch() + indirectionAdvice(to, from));
  } else if (lost) {
    const word = lost & CONST ? "const" : "volatile";
    warnings.warn("discarded-qualifiers", token, `${mismatch()}, so its \`${word}\` is lost`);
  }
}

/** Whether one pointer may stand for the other, leaving aside qualifiers and sign. */
export function pointToAlike({ target: a }: PointerType, { target: b }: PointerType): boolean {
  while (
    a.kind === "array" && b.kind === "array" && (a.length ?? b.length) === (b.length ?? a.length)
  ) {
    [a, b] = [a.element, b.element];
  }
  if (a.kind === "void" || b.kind === "void" || isCompatibleUnqualified(a, b)) return true;
  return a.kind === "integer" && b.kind === "integer" && a.rank === b.rank;
}

function checkFit(value: Expression, to: Type, warnings: Warnings): void {
  if (value.kind !== "integer" || to.kind !== "integer" || isBool(to)) return;
  const limit = 1n << BigInt(8 * to.size);
  if (value.value < limit && value.value >= -limit) return;
  const message = `${value.value} does not fit in ${quoteType(unqualified(to))}`;
  warnings.warn("overflow", value.token, message);
}

export function explicitCast(operand: Expression, to: Type, token: Token): Expression {
  const value = rvalue(operand);
  const { type: from } = value;
  const kinds = [from.kind, to.kind];
  const isAllowed = isScalar(to) && isScalar(from)
    ? !(kinds.includes("pointer") && kinds.includes("real"))
    : to.kind === "void" || (to.kind === "record" && isCompatibleUnqualified(to, from));
  if (!isAllowed) throw errorAt(token, `${quoteType(from)} cannot be cast to ${quoteType(to)}`);
  return { ...cast(value, to), token };
}

/** What `if`, `?` and the logical operators test. */
export function condition(operand: Expression): Expression {
  const value = rvalue(operand);
  if (isScalar(value.type)) return value;
  throw errorAt(value.token, `a condition is a number or a pointer, not ${quoteType(value.type)}`);
}
