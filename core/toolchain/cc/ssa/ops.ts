// Facts about operations, for the passes to share.

import type { Arithmetic, Compare, Op, Value } from "./ir.ts";

/**
 * Two words stand in one of five ways: equal, or less or greater when signed and when unsigned.
 * A comparison is the set of ways in which it holds, so one implies another if it is a subset.
 */
const [EQUAL, LESS_BELOW, LESS_ABOVE, GREATER_BELOW, GREATER_ABOVE] = [1, 2, 4, 8, 16];
export const ALL_WAYS = 31;

const STRICT = {
  lt: LESS_BELOW | LESS_ABOVE,
  gt: GREATER_BELOW | GREATER_ABOVE,
  ltu: LESS_BELOW | GREATER_BELOW,
  gtu: LESS_ABOVE | GREATER_ABOVE,
};

export const WAYS: Record<Compare, number> = {
  ...STRICT,
  eq: EQUAL,
  ne: ALL_WAYS - EQUAL,
  le: STRICT.lt | EQUAL,
  ge: STRICT.gt | EQUAL,
  leu: STRICT.ltu | EQUAL,
  geu: STRICT.gtu | EQUAL,
};

const BY_WAYS = new Map(Object.entries(WAYS).map(([op, ways]) => [ways, op as Compare]));
const COMPARES = new Set<string>(Object.keys(WAYS));

export function isCompare(op: string): op is Compare {
  return COMPARES.has(op);
}

/** Holds when `op` does not. */
export function inverse(op: Compare): Compare {
  return BY_WAYS.get(ALL_WAYS - WAYS[op])!;
}

/** The same test, with its operands changed round. */
export function mirror(op: Compare): Compare {
  return op.replace(/^[lg]/, (letter) => letter === "l" ? "g" : "l") as Compare;
}

/** What `op` gives if its operands stand in one of these ways, if that settles it. */
export function decide(op: Compare, ways: number): boolean | undefined {
  if ((ways & ~WAYS[op]) === 0) return true;
  return (ways & WAYS[op]) === 0 ? false : undefined;
}

function wayOf(a: number, b: number): number {
  if (a === b) return EQUAL;
  const isBelow = a >>> 0 < b >>> 0;
  return a < b ? (isBelow ? LESS_BELOW : LESS_ABOVE) : isBelow ? GREATER_BELOW : GREATER_ABOVE;
}

/** As the machine does them. A divisor is never 0. */
const ARITHMETIC: Record<Arithmetic, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  udiv: (a, b) => (a >>> 0) / (b >>> 0),
  urem: (a, b) => (a >>> 0) % (b >>> 0),
  mod: (a, b) => (a % b + b) % b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => b >>> 0 < 32 ? a << b : 0,
  shr: (a, b) => b >>> 0 < 32 ? a >>> b : 0,
  sar: (a, b) => a >> Math.min(b >>> 0, 31),
};

const BINARY = new Set([...COMPARES, ...Object.keys(ARITHMETIC)]);
const DIVISIONS = new Set<Op>(["div", "rem", "udiv", "urem", "mod"]);

export function isBinary(op: Op): op is Arithmetic | Compare {
  return BINARY.has(op);
}

function isDivision(op: Op): boolean {
  return DIVISIONS.has(op);
}

export function isCommutative(op: string): boolean {
  return op === "add" || op === "mul" || op === "and" || op === "or" || op === "xor";
}

/** Gives nothing for a division by zero, which is left to fault. */
export function compute(op: Arithmetic | Compare, a: number, b: number): number | undefined {
  if (isCompare(op)) return Number((WAYS[op] & wayOf(a, b)) !== 0);
  return b === 0 && isDivision(op) ? undefined : ARITHMETIC[op](a, b) | 0;
}

/** Whether its result depends on its arguments alone. */
export function isPure({ op, isVolatile }: Value): boolean {
  return !isVolatile && (BINARY.has(op) || op === "extend" || op === "select");
}

/** Whether it may run where the program would not have run it. */
export function isSpeculable(value: Value): boolean {
  return isPure(value) &&
    (!isDivision(value.op) || (value.args[1].op === "const" && !value.args[1].is(0)));
}

/** Whether it can go if nothing uses its result. */
export function isRemovable(value: Value): boolean {
  switch (value.op) {
    case "phi":
    case "copy":
    case "parameter":
    case "result":
    case "getsp":
      return true;
    case "load":
      return !value.isVolatile;
    case "call":
      return value.args[0].global?.effects === "none";
    default:
      return isPure(value);
  }
}
