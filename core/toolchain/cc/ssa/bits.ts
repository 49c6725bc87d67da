// What is known of a value's bits, from the few instructions that lead to it.

import type { Value } from "./ir.ts";
import { isCompare } from "./ops.ts";

const MAX_DEPTH = 4;
const MAX_PHI_ARGUMENTS = 4;

/** A mask of the bits that may be 1. */
export function possibleBits(given: Value, depth: number = MAX_DEPTH): number {
  const value = given.actual;
  const { op, args } = value;
  if (op === "const") return value.imm;
  if (op === "load") return value.width === 4 ? -1 : (1 << 8 * value.width) - 1;
  if (isCompare(op)) return 1;
  if (depth === 0) return -1;
  const of = (index: number): number => possibleBits(args[index], depth - 1);
  const count = args[1]?.op === "const" && args[1].imm >>> 0 < 32 ? args[1].imm : undefined;
  switch (op) {
    case "and":
      return of(0) & of(1);
    case "or":
    case "xor":
      return of(0) | of(1);
    case "select":
      return of(1) | of(2);
    case "phi":
      return args.length > MAX_PHI_ARGUMENTS
        ? -1
        : args.reduce((all, _, at) => all === -1 ? all : all | of(at), 0);
    case "shl":
      return count === undefined ? -1 : of(0) << count;
    case "shr":
      return count === undefined ? upTo(of(0) >>> 0) : of(0) >>> count | 0;
    case "sar":
      return count === undefined ? upTo(of(0) >>> 0) : of(0) >> count;
    case "add":
      return upTo((of(0) >>> 0) + (of(1) >>> 0));
    case "mul":
      return upTo((of(0) >>> 0) * (of(1) >>> 0));
    case "udiv":
      return upTo((of(0) >>> 0) / (args[1].op === "const" ? args[1].imm >>> 0 || 1 : 1));
    case "urem":
    case "mod":
      return upTo(of(1) >>> 0);
    default:
      return -1;
  }
}

/** The bits of all numbers from 0 to `most`. */
function upTo(most: number): number {
  return most >= 2 ** 31 ? -1 : most < 1 ? 0 : -1 >>> Math.clz32(most);
}

export function isNonNegative(value: Value): boolean {
  return possibleBits(value) >= 0;
}

/** Whether the value is a signed number of that many bits. */
export function fitsSigned(given: Value, bits: number, depth: number = 2): boolean {
  const { op, args, imm } = given.actual;
  if (op === "extend") return imm <= bits;
  if (op === "const") return imm << 32 - bits >> 32 - bits === imm;
  if (op === "sar" && args[1].op === "const" && args[1].imm >= 32 - bits) return true;
  const merges = op === "phi" || op === "and" || op === "or" || op === "xor";
  if (
    merges && depth > 0 && args.length <= MAX_PHI_ARGUMENTS &&
    args.every((arg) => fitsSigned(arg, bits, depth - 1))
  ) {
    return true;
  }
  return possibleBits(given) >>> bits - 1 === 0;
}
