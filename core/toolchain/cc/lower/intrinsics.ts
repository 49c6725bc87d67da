// The builtins that no other node of the tree can express.

import type { Value } from "../ssa/ir.ts";
import type { Expression, ExpressionOf } from "../tree/tree.ts";
import { isSigned, LLONG, type PointerType, sizeOf, type Type } from "../tree/types.ts";
import { cast } from "./arithmetic.ts";
import { compareAndSwap } from "./atomics.ts";
import type { Lowering, Words } from "./lowering.ts";
import { placeAt, store } from "./memory.ts";
import { addWide, compareWide, divideWide, multiplyWide, subtractWide } from "./wide.ts";

/** The arguments start above the caller's fp and the return address. */
export const FIRST_ARGUMENT = 8;

export function intrinsic(to: Lowering, { name, args }: ExpressionOf<"intrinsic">): Words {
  const { procedure } = to;
  const values = args.map((arg) => to.value(arg));
  switch (name) {
    case "bits":
    case "likely":
    case "unlikely":
      return values[0];
    case "va_start":
      procedure.spreadsArguments = procedure.needsOwnFrame = true;
      return [to.emit("add", procedure.frame, FIRST_ARGUMENT + 4 * to.parameterWords)];
    case "frame":
      procedure.needsOwnFrame = true;
      return [procedure.frame];
    case "alloca":
      procedure.needsOwnFrame = true;
      return [to.emit("alloca", values[0][0])];
    case "trap":
    case "unreachable":
      to.end(name);
      return [];
    case "fence":
      to.emit("asm").asm = { template: [], outputs: [], inputs: [], clobbers: [] };
      return [];
    case "compare_and_swap":
      return compareAndSwap(
        to,
        placeAt(values[0][0], (args[0].type as PointerType).target),
        values[1],
        values[2],
      );
    default:
      return [overflow(to, name, args, values)];
  }
}

/** A number of 96 bits, which is enough for any sum. */
interface Exact {
  words: Words;
  top: Value;
}

function exact(to: Lowering, type: Type, words: Words): Exact {
  const wide = cast(to, type, LLONG, words);
  return { words: wide, top: isSigned(type) ? to.emit("sar", wide[1], 31) : to.word(0) };
}

function overflow(to: Lowering, name: string, args: Expression[], values: Words[]): Value {
  const [a, b] = [0, 1].map((index) => exact(to, args[index].type, values[index]));
  const { target } = args[2].type as PointerType;
  const areShort = sizeOf(args[0].type) < 8 && sizeOf(args[1].type) < 8;
  const whole = name === "mul_overflow"
    ? product(to, a, b, areShort)
    : sum(to, name === "add_overflow", a, b);
  const result = cast(to, LLONG, target, whole.words);
  const [address] = values[2];
  if (!address.is(0)) store(to, placeAt(address, target), result);
  const kept = exact(to, target, result);
  return to.emit(
    "or",
    compareWide(to, "ne", kept.words, whole.words),
    to.emit("ne", kept.top, whole.top),
  );
}

function sum(to: Lowering, adds: boolean, a: Exact, b: Exact): Exact {
  const op = adds ? "add" : "sub";
  const words = (adds ? addWide : subtractWide)(to, a.words, b.words);
  const carry = compareWide(to, "ltu", adds ? words : a.words, b.words);
  return { words, top: to.emit(op, to.emit(op, a.top, b.top), carry) };
}

/** If it is beyond 64 bits, its top is only some number that no type's extension gives. */
function product(to: Lowering, a: Exact, b: Exact, areShort: boolean): Exact {
  const signed = (words: Words, sign: Value): Words =>
    subtractWide(to, words.map((word) => to.emit("xor", word, sign)), [sign, sign]);
  const zero = [to.word(0), to.word(0)];
  const [x, y] = [signed(a.words, a.top), signed(b.words, b.top)];
  const magnitude = multiplyWide(to, x, y);
  const sign = to.emit("xor", a.top, b.top);
  let top = to.emit("select", compareWide(to, "ne", magnitude, zero), sign, 0);
  if (!areShort) {
    const isZero = compareWide(to, "eq", x, zero);
    const back = divideWide(to, "/", false, magnitude, [to.emit("or", x[0], isZero), x[1]]);
    const isRight = to.emit("or", isZero, compareWide(to, "eq", back, y));
    top = to.emit("select", to.emit("ne", isRight, 0), top, 1);
  }
  return { words: signed(magnitude, sign), top };
}
