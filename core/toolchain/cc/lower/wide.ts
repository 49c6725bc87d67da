// 64-bit integers, as pairs of words.

import type { Compare, Value } from "../ssa/ir.ts";
import type { Lowering, Words } from "./lowering.ts";

export function addWide(to: Lowering, [low, high]: Words, [otherLow, otherHigh]: Words): Words {
  if (otherHigh.is(-1) && otherLow.op === "const" && !otherLow.is(0)) {
    return subtractWide(to, [low, high], [to.word(-otherLow.imm), to.word(0)]);
  }
  const sum = to.emit("add", low, otherLow);
  return [sum, to.emit("add", to.emit("add", high, otherHigh), to.emit("ltu", sum, otherLow))];
}

export function subtractWide(
  to: Lowering,
  [low, high]: Words,
  [otherLow, otherHigh]: Words,
): Words {
  const borrow = to.emit("ltu", low, otherLow);
  return [to.emit("sub", low, otherLow), to.emit("sub", to.emit("sub", high, otherHigh), borrow)];
}

export function multiplyWide(to: Lowering, left: Words, right: Words): Words {
  const [a, b] = isConstant(left) ? [right, left] : [left, right];
  const power = powerOfTwo(b);
  if (power !== undefined) return shiftWide(to, "shl", a, to.word(power));
  if (to.settings.forSize) return to.callRuntime("__muldi3", [...a, ...b], 2, "none");
  const crossed = to.emit("add", to.emit("mul", a[0], b[1]), to.emit("mul", a[1], b[0]));
  return [to.emit("mul", a[0], b[0]), to.emit("add", multiplyHigh(to, a[0], b[0]), crossed)];
}

/** The high word of an unsigned product, from the products of halves. No sum here can carry. */
function multiplyHigh(to: Lowering, a: Value, b: Value): Value {
  const low = (value: Value): Value => to.emit("and", value, 0xFFFF);
  const high = (value: Value): Value => to.emit("shr", value, 16);
  const first = to.emit(
    "add",
    to.emit("mul", high(a), low(b)),
    high(to.emit("mul", low(a), low(b))),
  );
  const second = to.emit("add", to.emit("mul", low(a), high(b)), low(first));
  return to.emit(
    "add",
    to.emit("add", to.emit("mul", high(a), high(b)), high(first)),
    high(second),
  );
}

export function divideWide(
  to: Lowering,
  operator: "/" | "%",
  isSigned: boolean,
  a: Words,
  b: Words,
): Words {
  const power = isSigned ? undefined : powerOfTwo(b);
  if (power === undefined) {
    const name = `__${isSigned ? "" : "u"}${operator === "/" ? "div" : "mod"}di3`;
    return to.callRuntime(name, [...a, ...b], 2, to.settings.optimizes ? "none" : undefined);
  }
  if (operator === "/") return shiftWide(to, "shr", a, to.word(power));
  const mask = power < 32 ? [2 ** power - 1, 0] : [-1, 2 ** (power - 32) - 1];
  return a.map((word, index) => to.emit("and", word, mask[index]));
}

export function shiftWide(
  to: Lowering,
  op: "shl" | "shr" | "sar",
  [low, high]: Words,
  count: Value,
): Words {
  if (count.op !== "const" && (op === "sar" || to.settings.forSize)) {
    const name = { shl: "__ashldi3", shr: "__lshrdi3", sar: "__ashrdi3" }[op];
    return to.callRuntime(name, [low, high, count], 2, "none");
  }
  // The machine shifts everything out when a count is over 31 or negative, so no test is needed.
  const [from, into, back] = op === "shl"
    ? [low, high, "shr"] as const
    : [high, low, "shl"] as const;
  const within = to.emit(op === "shl" ? op : "shr", into, count);
  const carried = to.emit(back, from, to.emit("sub", 32, count));
  const isShort = count.op === "const" && count.imm < 32;
  const beyond = isShort ? to.word(0) : to.emit(op, from, to.emit("sub", count, 32));
  const words = [to.emit(op, from, count), to.emit("or", to.emit("or", within, carried), beyond)];
  return op === "shl" ? words : words.reverse();
}

export function compareWide(to: Lowering, op: Compare, a: Words, b: Words): Value {
  if (op === "eq" || op === "ne") {
    return to.emit(op, to.emit("or", to.emit("xor", a[0], b[0]), to.emit("xor", a[1], b[1])), 0);
  }
  if ((op === "lt" || op === "ge") && b[0].is(0)) return to.emit(op, a[1], b[1]);
  return to.emit(
    "select",
    to.emit("eq", a[1], b[1]),
    to.emit(unsigned(op), a[0], b[0]),
    to.emit(op, a[1], b[1]),
  );
}

export function unsigned(op: Compare): Compare {
  return op === "eq" || op === "ne" ? op : `${op.slice(0, 2)}u` as Compare;
}

function isConstant(words: Words): boolean {
  return words.every(({ op }) => op === "const");
}

function powerOfTwo(words: Words): number | undefined {
  if (!isConstant(words)) return undefined;
  const digits = words.toReversed().map(({ imm }) => (imm >>> 0).toString(2).padStart(32, "0"))
    .join("");
  return /^0*10*$/.test(digits) ? 63 - digits.indexOf("1") : undefined;
}
