// What each operator takes and gives.

import { didYouMean } from "../../../common/text/suggest.ts";
import type { Warnings } from "../../preprocess/c_warnings.ts";
import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { composite, isCompatibleUnqualified } from "../tree/compatible.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression, Operator } from "../tree/tree.ts";
import {
  CONST,
  findMember,
  INT,
  isArithmetic,
  memberNames,
  pointerTo,
  type PointerType,
  qualified,
  qualifiersOf,
  sizeOf,
  type Type,
  VOID,
} from "../tree/types.ts";
import * as build from "./build.ts";
import {
  assignable,
  balance,
  condition,
  isNullPointer,
  pointToAlike,
  promote,
  requireComplete,
  rvalue,
  withPrecisionOf,
} from "./conversions.ts";

export function unary(token: Token, operand: Expression): Expression {
  if (token.text === "&") return addressOf(token, operand);
  if (token.text === "!") return build.isZero("==", promote(condition(operand)), token);
  const value = promote(rvalue(operand));
  const { type } = value;
  if (token.text === "*") {
    if (type.kind === "pointer") return { ...build.dereference(value, type.target), token };
    throw errorAt(token, `\`*\` follows a pointer, but this is ${quoteType(operand.type)}`);
  }
  if (type.kind !== "integer" && (type.kind !== "real" || token.text === "~")) {
    throw errorAt(token, `${quote(token)} cannot be applied to ${quoteType(type)}`);
  }
  if (token.text === "~") return build.binary("^", value, build.integer(token, -1, type), token);
  return { ...token.text === "-" ? build.negate(value) : build.cast(value, type), token };
}

function addressOf(token: Token, operand: Expression): Expression {
  if (operand.kind === "member" && operand.member.bits) {
    throw errorAt(token, "a bit-field has no address");
  }
  if (!isLvalue(operand)) throw errorAt(token, "`&` needs an object, but this is only a value");
  return { ...build.address(operand), token };
}

export function isLvalue(operand: Expression): boolean {
  if (operand.kind === "member") return isLvalue(operand.operand);
  return operand.kind === "variable" || operand.kind === "dereference" ||
    operand.kind === "literal";
}

export function binary(
  operator: Operator,
  token: Token,
  leftOperand: Expression,
  rightOperand: Expression,
  warnings: Warnings,
): Expression {
  const [left, right] = [rvalue(leftOperand), rvalue(rightOperand)];
  const [a, b] = [left.type, right.type];
  const areIntegers = a.kind === "integer" && b.kind === "integer";
  if (operator === "<<" || operator === ">>") {
    if (areIntegers) return shift(operator, token, promote(left), right, warnings);
  } else if (areIntegers || (isArithmetic(a) && isArithmetic(b) && !"%&|^".includes(operator))) {
    const dividesByZero = areIntegers && "/%".includes(operator) && build.truthOf(right) === false;
    if (dividesByZero && !warnings.unevaluated) {
      warnings.warn("div-by-zero", token, "division by zero");
    }
    return withPrecisionOf([left, right], build.binary(operator, ...balance(left, right), token));
  } else if (build.isComparison(operator)) {
    const type = commonPointer(token, left, right, warnings);
    if (type) {
      if ([leftOperand, rightOperand].some(isString) && ![left, right].some(isNullPointer)) {
        warnings.warn("address", token, "this compares addresses, not text; use `strcmp`");
      }
      return build.binary(operator, build.convert(left, type), build.convert(right, type), token);
    }
  } else if (operator === "+" && a.kind === "integer" && b.kind === "pointer") {
    return offset("+", token, right, left);
  } else if ((operator === "+" || operator === "-") && a.kind === "pointer") {
    if (b.kind === "integer") return offset(operator, token, left, right);
    if (operator === "-" && b.kind === "pointer" && pointToAlike(a, b)) {
      const bytes = build.binary("-", build.cast(left, INT), build.cast(right, INT), token);
      return build.binary("exact/", bytes, stride(token, a), token);
    }
  }
  const advice = operator === "%" && isArithmetic(a) && isArithmetic(b) ? "; use `fmod`" : "";
  throw errorAt(
    token,
    `${quote(token)} cannot be applied to ${quoteType(a)} and ${quoteType(b)}${advice}`,
  );
}

export function isString(operand: Expression): boolean {
  return operand.kind === "variable" && operand.variable.literal === "string";
}

function shift(
  operator: Operator,
  token: Token,
  value: Expression,
  count: Expression,
  warnings: Warnings,
): Expression {
  const bits = 8 * sizeOf(value.type);
  const isWild = count.kind === "integer" && (count.value < 0n || count.value >= bits);
  if (isWild && !warnings.unevaluated && !token.expansion) {
    const message = `${quoteType(value.type)} can be shifted by 0 to ${
      bits - 1
    }, not ${count.value}`;
    warnings.warn("shift-count-overflow", token, message);
  }
  return withPrecisionOf([value], build.binary(operator, value, build.convert(count, INT), token));
}

function offset(
  operator: Operator,
  token: Token,
  pointer: Expression,
  count: Expression,
): Expression {
  const size = stride(token, pointer.type as PointerType);
  return build.binary(operator, pointer, build.binary("*", build.convert(count, INT), size), token);
}

function stride(token: Token, { target }: PointerType): Expression {
  if (target.kind !== "void") requireComplete(target, token);
  return build.convert(build.sizeExpression(token, target), INT);
}

/** The type in which two operands meet, if one is a pointer and the other can be. */
function commonPointer(
  token: Token,
  left: Expression,
  right: Expression,
  warnings: Warnings,
): Type | undefined {
  const [pointer, other] = left.type.kind === "pointer" && !isNullPointer(left) ||
      right.type.kind !== "pointer"
    ? [left.type, right]
    : [right.type, left];
  if (pointer.kind !== "pointer") return undefined;
  if (isNullPointer(other)) return pointer;
  const mixed = (): string =>
    `${quote(token)} mixes ${quoteType(left.type)} and ${quoteType(right.type)}`;
  if (other.type.kind === "integer") {
    warnings.warn("int-conversion", token, `${mixed()}; is a \`*\` or a cast missing?`);
    return pointer;
  }
  if (other.type.kind !== "pointer") return undefined;
  if (!pointToAlike(pointer, other.type)) {
    warnings.warn("incompatible-pointer-types", token, mixed());
  }
  const [a, b] = [pointer.target, other.type.target];
  const target = isCompatibleUnqualified(a, b) ? composite(a, b) : VOID;
  return pointerTo(qualified(target, qualifiersOf(a) | qualifiersOf(b)));
}

export function conditional(
  token: Token,
  test: Expression,
  yesOperand: Expression,
  noOperand: Expression,
  warnings: Warnings,
): Expression {
  const [yes, no] = [rvalue(yesOperand), rvalue(noOperand)];
  const [a, b] = [yes.type, no.type];
  if (isArithmetic(a) && isArithmetic(b)) return build.conditional(test, ...balance(yes, no));
  const type = a.kind === "void" || b.kind === "void"
    ? VOID
    : a.kind === "record" && isCompatibleUnqualified(a, b)
    ? a
    : commonPointer(token, yes, no, warnings);
  if (type) return build.conditional(test, build.cast(yes, type), build.cast(no, type));
  throw errorAt(token, `the two results of \`?\` differ: ${quoteType(a)} and ${quoteType(b)}`);
}

export function subscript(
  token: Token,
  array: Expression,
  index: Expression,
  warnings: Warnings,
): Expression {
  const kinds = [rvalue(array).type.kind, rvalue(index).type.kind];
  if (!kinds.includes("pointer")) {
    throw errorAt(token, `only an array or a pointer has elements, not ${quoteType(array.type)}`);
  }
  if (!kinds.includes("integer")) {
    throw errorAt(index.token, `an index is an integer, not ${quoteType(index.type)}`);
  }
  const element = binary("+", token, array, index, warnings);
  return build.dereference(element, (element.type as PointerType).target);
}

/** `mark` is the `.` or `->` before `name`. */
export function member(operand: Expression, mark: Token, name: Token): Expression {
  let whole = operand;
  const { type: given } = operand;
  if (mark.text === "->" && given.kind === "record") {
    throw errorAt(mark, `${quoteType(given)} is not a pointer; use \`.\``);
  } else if (mark.text === "->") {
    const pointer = rvalue(operand);
    if (pointer.type.kind === "pointer") whole = build.dereference(pointer, pointer.type.target);
  } else if (given.kind === "pointer" && given.target.kind === "record") {
    throw errorAt(mark, `${quoteType(given)} is a pointer; use \`->\``);
  }
  const { type } = whole;
  if (type.kind !== "record") {
    throw errorAt(mark, `only a structure or a union has members, not ${quoteType(type)}`);
  }
  requireComplete(type, mark);
  const path = findMember(type.record, name.text);
  if (!path) {
    const advice = didYouMean(name.text, memberNames(type.record));
    throw errorAt(name, `${quoteType(type)} has no member ${quote(name)}${advice}`);
  }
  for (const member of path) {
    const type = qualified(member.type, whole.type.qualifiers);
    whole = { kind: "member", type, token: name, operand: whole, member };
  }
  return whole;
}

export function assignment(
  token: Token,
  target: Expression,
  value: Expression,
  warnings: Warnings,
): Expression {
  requireModifiable(token, target);
  if (token.text === "=") {
    return build.assign(target, assignable(value, target.type, "the left side", warnings), token);
  }
  const operator = token.text.slice(0, -1) as Operator;
  return build.once(promote(rvalue(value)), (operand) =>
    build.update(target, (old) => {
      const result = binary(operator, token, promoteAs(target, old), operand, warnings);
      return assignable(result, target.type, "the left side", warnings);
    }, false));
}

export function increment(
  token: Token,
  target: Expression,
  yieldsOld: boolean,
  warnings: Warnings,
): Expression {
  requireModifiable(token, target);
  const [operator, one] = [token.text[0] as Operator, build.integer(token, 1)];
  return build.update(target, (old) => binary(operator, token, old, one, warnings), yieldsOld);
}

/** A hole has forgotten that it stands for a bit-field. */
function promoteAs(target: Expression, old: Expression): Expression {
  return build.convert(old, promote(target).type);
}

export function requireModifiable(token: Token, target: Expression): void {
  const { type } = target;
  const name = target.kind === "variable" || target.kind === "member"
    ? quote(target.token)
    : "this";
  if (type.kind === "array") {
    throw errorAt(token, `an array cannot be assigned; copy it with \`memcpy\` or \`strcpy\``);
  }
  if (!isLvalue(target) || type.kind === "function" || type.kind === "void") {
    const advice = token.text === "=" && target.kind !== "cast" ? "; to compare, write `==`" : "";
    throw errorAt(token, `${quote(token)} needs an object to change, not a value${advice}`);
  }
  if (type.qualifiers & CONST) throw errorAt(token, `${name} is \`const\`, so it cannot change`);
  requireComplete(type, token);
}
