// Makes nodes from operands that are known to fit, and does arithmetic on constants at once.

import type { Token } from "../../preprocess/token.ts";
import { isCompatibleUnqualified } from "../tree/compatible.ts";
import type { Comparison, Expression, Hole, Intrinsic, Operator, Variable } from "../tree/tree.ts";
import {
  hasVariableSize,
  INT,
  isBool,
  isScalar,
  isSigned,
  pointerTo,
  sizeOf,
  type Type,
  UINT,
  unqualified,
} from "../tree/types.ts";
import { nearest, rounded } from "./floats.ts";

const COMPARISONS: Record<Comparison, (a: bigint | number, b: bigint | number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Each gives nothing where the result is left to the machine. */
const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => b ? a / b : undefined,
  "exact/": (a, b) => b ? a / b : undefined,
  "%": (a, b) => b ? a % b : undefined,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => b < 0n || b > 64n ? 0n : a << b,
  ">>": (a, b) => a >> (b < 0n ? 64n : b),
};

const ON_REALS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

export function isComparison(operator: string): operator is Comparison {
  return operator in COMPARISONS;
}

/** Wraps `value` around into `type`, which is an integer or a pointer. */
export function integer(
  token: Token,
  value: bigint | number | boolean,
  type: Type = INT,
): Expression {
  const wrap = isSigned(type) ? BigInt.asIntN : BigInt.asUintN;
  const wrapped = isBool(type) ? BigInt(Boolean(value)) : wrap(8 * sizeOf(type), BigInt(value));
  return { kind: "integer", type, token, value: wrapped };
}

export function real(token: Token, value: number, type: Type): Expression {
  return { kind: "real", type, token, value: rounded(value, sizeOf(type)) };
}

export function reference(token: Token, variable: Variable): Expression {
  return { kind: "variable", type: variable.type, token, variable };
}

export function dereference(pointer: Expression, type: Type): Expression {
  return { kind: "dereference", type, token: pointer.token, operand: pointer };
}

export function address(operand: Expression, type: Type = pointerTo(operand.type)): Expression {
  if (operand.kind === "dereference") return cast(operand.operand, type);
  let whole: Expression = operand;
  while (whole.kind === "member") whole = whole.operand;
  if (whole.kind === "variable" || whole.kind === "literal") whole.variable.isAddressTaken = true;
  return { kind: "address", type, token: operand.token, operand };
}

/** The result is never an lvalue. */
export function cast(operand: Expression, to: Type): Expression {
  const { token } = operand;
  const type = unqualified(to);
  if (operand.kind === "integer" && isScalar(type)) {
    const { value } = operand;
    if (type.kind !== "real") return integer(token, value, type);
    const magnitude = nearest(value < 0n ? -value : value, 1n, type.size);
    return real(token, value < 0n ? -magnitude : magnitude, type);
  }
  if (operand.kind === "real" && type.kind === "real") {
    return { ...operand, type, value: rounded(operand.value, type.size) };
  }
  if (operand.kind === "real" && type.kind === "integer") {
    if (isBool(type)) return integer(token, operand.value !== 0, type);
    return integer(token, saturated(operand.value, type), type);
  }
  return { kind: "cast", type, token, operand };
}

function saturated(value: number, type: Type): bigint {
  if (Number.isNaN(value)) return 0n;
  const limit = 1n << BigInt(8 * sizeOf(type) - Number(isSigned(type)));
  const least = isSigned(type) ? -limit : 0n;
  return value >= limit ? limit - 1n : value <= least ? least : BigInt(Math.trunc(value));
}

/** A cast, unless the operand has that type already. */
export function convert(operand: Expression, to: Type): Expression {
  const { type } = operand;
  const isSame = isSigned(type) === isSigned(to) && isCompatibleUnqualified(type, to);
  return isSame ? operand : cast(operand, to);
}

export function binary(
  operator: Operator,
  left: Expression,
  right: Expression,
  token: Token = left.token,
): Expression {
  const type = isComparison(operator) ? INT : unqualified(left.type);
  if (left.kind === "integer" && right.kind === "integer") {
    const compute = isComparison(operator) ? COMPARISONS[operator] : ON_INTEGERS[operator];
    const value = compute(left.value, right.value);
    if (value !== undefined) return integer(token, value, type);
  } else if (left.kind === "real" && right.kind === "real") {
    return isComparison(operator)
      ? integer(token, COMPARISONS[operator](left.value, right.value))
      : real(token, ON_REALS[operator](left.value, right.value), type);
  }
  return { kind: "binary", type, token, operator, left, right };
}

export function negate(operand: Expression): Expression {
  const { type, token } = operand;
  if (type.kind !== "real") return binary("-", integer(token, 0, type), operand);
  if (operand.kind !== "real") return { kind: "negate", type: unqualified(type), token, operand };
  return { ...operand, value: -operand.value, isNegativeNan: !operand.isNegativeNan };
}

/** Compares a scalar with zero. */
export function isZero(operator: "==" | "!=", operand: Expression, token?: Token): Expression {
  return binary(operator, operand, cast(integer(operand.token, 0), operand.type), token);
}

/** Whether a scalar is true, if that is known now. */
export function truthOf(operand: Expression): boolean | undefined {
  if (operand.kind === "integer") return operand.value !== 0n;
  return operand.kind === "real" ? operand.value !== 0 : undefined;
}

export function logical(
  operator: "&&" | "||",
  left: Expression,
  right: Expression,
  token: Token = left.token,
): Expression {
  const truth = truthOf(left);
  if (truth === undefined) return { kind: "logical", type: INT, token, operator, left, right };
  return truth === (operator === "||") ? integer(token, truth) : isZero("!=", right, token);
}

/** `yes` and `no` have one type. */
export function conditional(test: Expression, yes: Expression, no: Expression): Expression {
  const truth = truthOf(test);
  const type = unqualified(yes.type);
  if (truth !== undefined) return cast(truth ? yes : no, type);
  return { kind: "conditional", type, token: test.token, test, yes, no };
}

export function sequence(effects: Expression[], value: Expression): Expression {
  if (effects.length === 0) return value;
  return { kind: "sequence", type: unqualified(value.type), token: value.token, effects, value };
}

export function assign(target: Expression, value: Expression, token = target.token): Expression {
  return { kind: "assign", type: unqualified(target.type), token, target, value };
}

/** Stores `compute` of the target's value. It is atomic if the target is, and may then repeat. */
export function update(
  target: Expression,
  compute: (old: Expression) => Expression,
  yieldsOld: boolean,
): Expression {
  const old = holeFor(target);
  const { type, token } = old;
  return { kind: "update", type, token, target, old, value: cast(compute(old), type), yieldsOld };
}

/** Computes `value` once, however often `use` puts it in its result. */
export function once(value: Expression, use: (value: Expression) => Expression): Expression {
  if (value.kind === "integer" || value.kind === "real") return use(value);
  const hole = holeFor(value);
  const body = use(hole);
  return { kind: "let", type: unqualified(body.type), token: body.token, hole, value, body };
}

function holeFor({ type, token }: Expression): Hole {
  return { kind: "hole", type: unqualified(type), token };
}

export function intrinsic(
  token: Token,
  name: Intrinsic,
  type: Type,
  ...args: Expression[]
): Expression {
  return { kind: "intrinsic", type, token, name, args };
}

export function sizeExpression(token: Token, type: Type): Expression {
  if (type.kind !== "array" || !hasVariableSize(type)) return integer(token, sizeOf(type), UINT);
  const length: Expression = type.variableLength
    ? { kind: "length", type: UINT, token, name: type.variableLength }
    : integer(token, type.length ?? 0, UINT);
  return binary("*", length, sizeExpression(token, type.element));
}
