// Algebra: for one pure operation, a simpler one that gives the same word.

import { fitsSigned, isNonNegative, possibleBits } from "../ssa/bits.ts";
import type { Operand } from "../ssa/builder.ts";
import type { Arithmetic, Compare, Op, Value } from "../ssa/ir.ts";
import { compute, inverse, isBinary, isCommutative, isCompare, mirror } from "../ssa/ops.ts";

/** Makes an operation, which is folded in its turn. */
export type Make = (op: Op, ...operands: Operand[]) => Value;

type Folded = Operand | undefined;

/** It may also just put the operands in their usual order, with a constant last. */
export function fold(value: Value, make: Make): Folded {
  const { op, args } = value;
  if (op === "extend") return foldExtend(value, make);
  if (op === "select") return foldSelect(args[0], args[1], args[2], make);
  if (!isBinary(op)) return undefined;
  const [a, b] = args;
  if (a.op === "const" && b.op === "const") return compute(op, a.imm, b.imm);
  if (a.op === "const" && (isCommutative(op) || isCompare(op))) {
    value.op = isCompare(op) ? mirror(op) : op;
    args.reverse();
    return fold(value, make);
  }
  if (isCompare(op)) return foldCompare(op, a, b, make);
  if (possibleBits(value) === 0 && !/div|rem|mod/.test(op)) return 0;
  return (b.op === "const"
    ? foldWithConstant(op, a, b.imm, make)
    : foldArithmetic(op, a, b, make)) ??
    foldSign(op, a, b, make);
}

/** The constant, if `value` is `op` of something and a constant. */
export function constantOf(value: Value, op: Op): number | undefined {
  return value.op === op && value.args[1].op === "const" ? value.args[1].imm : undefined;
}

function log2(number: number): number | undefined {
  return number !== 0 && (number & number - 1) === 0 ? 31 - Math.clz32(number) : undefined;
}

function foldWithConstant(op: Arithmetic, a: Value, k: number, make: Make): Folded {
  const [inner] = a.args;
  const same = constantOf(a, op);
  const power = log2(k);
  switch (op) {
    case "sub":
      return make("add", a, -k);
    case "add":
      if (a.op === "sub" && inner.op === "const") return make("sub", inner.imm + k, a.args[1]);
      return k === 0 ? a : same !== undefined ? make(op, inner, same + k) : undefined;
    case "mul": {
      const shift = constantOf(a, "shl");
      if (power !== undefined) return make("shl", a, power);
      if (shift !== undefined) return make(op, inner, compute("shl", k, shift)!);
      return same !== undefined ? make(op, inner, Math.imul(same, k)) : undefined;
    }
    case "udiv":
      return power !== undefined ? make("shr", a, power) : undefined;
    case "urem":
      return power !== undefined ? make("and", a, k - 1) : undefined;
    case "div":
      return k === 1 ? a : k === -1 ? make("sub", 0, a) : undefined;
    case "rem":
      return k === 1 || k === -1 ? 0 : undefined;
    case "and":
      return foldMask(a, k, make);
    case "or":
    case "xor":
      if (k === 0) return a;
      if (op === "or" && k === -1) return -1;
      if (op === "xor" && k === 1 && isCompare(a.op)) return make(inverse(a.op), ...a.args);
      return same !== undefined ? make(op, inner, compute(op, same, k)!) : undefined;
    case "shl":
    case "shr":
    case "sar":
      return foldShift(op, a, k >>> 0, make);
  }
}

function foldMask(a: Value, mask: number, make: Make): Folded {
  if ((possibleBits(a) & ~mask) === 0) return a;
  const plain = withoutUnusedBits(a, mask);
  if (plain !== a) return make("and", plain, mask);
  const earlier = constantOf(a, "and");
  return earlier !== undefined ? make("and", a.args[0], earlier & mask) : undefined;
}

/** A simpler value that has the same bits under `mask`. */
export function withoutUnusedBits(value: Value, mask: number): Value {
  const { op, args, imm } = value;
  const isIdle = (op === "extend" && mask >>> imm === 0) ||
    (~(constantOf(value, "and") ?? 0) & mask) === 0 && op === "and" ||
    ((op === "or" || op === "xor") && (possibleBits(args[1]) & mask) === 0);
  if (isIdle) return withoutUnusedBits(args[0], mask);
  return op === "or" && (possibleBits(args[0]) & mask) === 0
    ? withoutUnusedBits(args[1], mask)
    : value;
}

function foldShift(op: "shl" | "shr" | "sar", a: Value, count: number, make: Make): Folded {
  if (count === 0) return a;
  if (count >= 32) return op === "sar" ? make(op, a, 31) : 0;
  const [inner] = a.args;
  const earlier = constantOf(a, op);
  if (earlier !== undefined) return make(op, inner, Math.min((earlier >>> 0) + count, 32));
  if (op === "shl") {
    const factor = constantOf(a, "mul");
    if (factor !== undefined && a.uses === 1) return make("mul", inner, factor << count);
    if ((constantOf(a, "shr") ?? constantOf(a, "sar")) === count) {
      return make("and", inner, -1 << count);
    }
  }
  if (op === "shr" && constantOf(a, "shl") === count && count >= 18) {
    return make("and", inner, -1 >>> count);
  }
  const plain = op === "sar" ? a : withoutUnusedBits(a, op === "shl" ? -1 >>> count : -1 << count);
  return plain !== a ? make(op, plain, count) : undefined;
}

function foldArithmetic(op: Arithmetic, a: Value, b: Value, make: Make): Folded {
  if (a === b && (op === "sub" || op === "xor")) return 0;
  if (a === b && (op === "and" || op === "or")) return a;
  if (a.is(0) && (op === "shl" || op === "shr" || op === "sar")) return 0;
  if (op !== "add" && op !== "sub") return undefined;
  if (b.op === "sub" && b.args[0].is(0)) return make(op === "add" ? "sub" : "add", a, b.args[1]);
  if (op === "add" && a.op === "sub" && a.args[0].is(0)) return make("sub", b, a.args[1]);
  if (op === "sub" && a.op === "add" && a.args.includes(b)) return a.args[a.args[0] === b ? 1 : 0];
  if (op === "add" && a.op === "sub" && a.args[1] === b) return a.args[0];
  // Constants move outwards, where they meet each other or become an access's offset.
  const [left, right] = [a, b].map((each) =>
    each.uses === 1 && each.args[0]?.block ? constantOf(each, "add") : undefined
  );
  if (left !== undefined) return make("add", make(op, a.args[0], b), left);
  return right !== undefined
    ? make("add", make(op, a, b.args[0]), op === "add" ? right : -right)
    : undefined;
}

/** Without a sign to mind, the machine does these in one instruction. */
function foldSign(op: Arithmetic, a: Value, b: Value, make: Make): Folded {
  if (op === "sar") return isNonNegative(a) ? make("shr", a, b) : undefined;
  if (op !== "div" && op !== "rem") return undefined;
  return isNonNegative(a) && isNonNegative(b)
    ? make(op === "div" ? "udiv" : "urem", a, b)
    : undefined;
}

function foldExtend(value: Value, make: Make): Folded {
  const { imm: bits, args: [a] } = value;
  if (a.op === "const") return a.imm << 32 - bits >> 32 - bits;
  if (fitsSigned(a, bits)) return a;
  value.args[0] = withoutUnusedBits(a, 2 ** bits - 1 | 0);
  return value.args[0] !== a ? foldExtend(value, make) : undefined;
}

function foldSelect(test: Value, yes: Value, no: Value, make: Make): Folded {
  if (test.op === "const") return test.is(0) ? no : yes;
  if (yes === no || no.op === "undefined") return yes;
  if (yes.op === "undefined") return no;
  if (!isCompare(test.op)) return undefined;
  if (yes.is(1) && no.is(0)) return test;
  return yes.is(0) && no.is(1) ? make(inverse(test.op), ...test.args) : undefined;
}

/** Tests against zero cost nothing after most instructions, so others are turned into those. */
const TO_ZERO: Record<string, Compare | undefined> = {
  "gtu 0": "ne",
  "leu 0": "eq",
  "ltu 1": "eq",
  "geu 1": "ne",
  "gt -1": "ge",
  "le -1": "lt",
};

function foldCompare(op: Compare, a: Value, b: Value, make: Make): Folded {
  if (a === b) return compute(op, 0, 0);
  const isEquality = op === "eq" || op === "ne";
  if (
    isEquality && a.op === "extend" && b.op === "extend" && a.imm === b.imm &&
    [a, b].every(isExtendedLoad)
  ) {
    return make(op, a.args[0], b.args[0]);
  }
  if (b.op !== "const") return undefined;
  const k = b.imm;
  const bits = possibleBits(a);
  if (
    isEquality
      ? (k & ~bits) !== 0
      : bits >= 0 && k >= 0 && compute(op, 0, k) === compute(op, bits, k)
  ) {
    return compute(op, 0, k);
  }
  if (k === 0 && (op === "ltu" || op === "geu")) return Number(op === "geu");
  const simpler = TO_ZERO[`${op} ${k}`];
  if (simpler) return make(simpler, a, 0);
  return isEquality ? foldEquality(op, a, k, make) : undefined;
}

function foldEquality(op: "eq" | "ne", a: Value, k: number, make: Make): Folded {
  const [inner, other] = a.args;
  if (isCompare(a.op)) return (op === "ne") === (k === 0) ? a : make(inverse(a.op), inner, other);
  if (k === 0 && (a.op === "slot" || (a.op === "global" && !a.global!.isWeak))) {
    return Number(op === "ne");
  }
  if (a.op === "select" && other.op === "const" && a.args[2].op === "const") {
    return make("select", inner, compute(op, other.imm, k)!, compute(op, a.args[2].imm, k)!);
  }
  if (a.op === "extend" && isExtendedLoad(a)) {
    return k << 32 - a.imm >> 32 - a.imm === k
      ? make(op, inner, k & 2 ** a.imm - 1)
      : Number(op === "ne");
  }
  if (a.uses > 1) return undefined;
  if (k === 0 && (a.op === "sub" || a.op === "xor")) return make(op, inner, other);
  const added = constantOf(a, "add");
  return added !== undefined && k !== 0 ? make(op, inner, k - added) : undefined;
}

/** Whether the value before extension has no bits but those that are extended. */
function isExtendedLoad({ args: [inner], imm }: Value): boolean {
  return possibleBits(inner) >>> imm === 0;
}
