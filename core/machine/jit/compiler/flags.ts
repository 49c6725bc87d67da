// Lazy flags. An instruction computes none. The compiler only notes how they follow from its operands,
// so that a branch is one comparison. They are worked out where paths meet or leave the region.

import { Test } from "../../../isa/instructions.ts";
import { Slot } from "../../cpu/state.ts";
import { slotAddress } from "../layout.ts";
import { i32, i64, select, setWord, type Value, wordAt } from "../wasm/assembler.ts";
import { NO_REGISTER } from "./step.ts";

/** How Z, S and O follow from two operands, x and y. */
export const enum Rule {
  /** They do not: they are in the core's state. */
  stored,
  /** x is the result, and O is clear. */
  result,
  /** x is the result, and y was added to get it. */
  sum,
  product,
  shift,
  /** x was compared with y. So was it for E. */
  signed,
  unsigned,
  count,
}

/** A register's present value, or with none a constant. */
export interface Operand {
  register: number;
  constant: number;
}

/** Stands for a register, and holds what one was before `mul` or `shiftl` overwrote it. */
export const BEFORE = 32;

export interface Lazy {
  rule: Rule;
  x: Operand;
  y: Operand;
}

export const inRegister = (register: number): Operand => ({ register, constant: 0 });
export const constant = (value: number): Operand => ({ register: NO_REGISTER, constant: value });

export const ZERO = constant(0);
export const STORED: Lazy = { rule: Rule.stored, x: ZERO, y: ZERO };
const EQUAL: Lazy = { rule: Rule.signed, x: ZERO, y: ZERO };
const UNEQUAL: Lazy = { rule: Rule.signed, x: constant(1), y: ZERO };
const LESS: Lazy = { rule: Rule.result, x: constant(-1), y: ZERO };
const GREATER: Lazy = { rule: Rule.result, x: constant(1), y: ZERO };

/** E, which unless it is stored says whether x equals y, and then Z, S and O. */
export interface Flags {
  equal: Lazy;
  result: Lazy;
}

/** Writes the code that gives an operand. */
export type Read = (operand: Operand) => Value;

/** Puts in what a branch has shown. Constants are cheaper to store, and keep no register busy. */
export function learn(flags: Flags, test: Test, outcome: boolean): void {
  const isOrdered = outcome && (test === Test.Less || test === Test.Greater);
  if (flags.equal !== STORED && (isOrdered || test === Test.Equal)) {
    flags.equal = outcome && !isOrdered ? EQUAL : UNEQUAL;
  }
  if (isOrdered && isComparison(flags.result)) flags.result = test === Test.Less ? LESS : GREATER;
}

function isComparison({ rule }: Lazy): boolean {
  return rule === Rule.signed || rule === Rule.unsigned;
}

/** 1 if the test holds, else 0. */
export function emitTest(flags: Flags, test: Test, read: Read): Value {
  const { equal, result } = flags;
  const { x, y } = result;
  const zero = (): Value => i32.const(0);
  if (isComparison(result)) {
    const less = result.rule === Rule.signed ? i32.ltS : i32.ltU;
    if (test === Test.Equal) return i32.eq(read(x), read(y));
    if (test === Test.Less || test === Test.Sign) return less(read(x), read(y));
    if (test === Test.Greater) return less(read(y), read(x));
  }
  const isNegative = (): Value => i32.ltS(sign(result, read), zero());
  const isUnequal = (): Value => i32.ne(difference(equal, read), zero());
  // deno-fmt-ignore
  switch (test) {
    case Test.Equal: return i32.eqz(difference(equal, read));
    case Test.Zero: return i32.eqz(magnitude(result, read));
    case Test.Overflow: return i32.ne(overflow(result, read), zero());
    case Test.Sign: return isNegative();
    case Test.Less: return i32.and(isNegative(), isUnequal());
    case Test.Greater: return i32.and(i32.eqz(isNegative()), isUnequal());
    default: return zero();
  }
}

export function storeEqual(equal: Lazy, read: Read): void {
  setWord(slotAddress(Slot.difference), () => difference(equal, read));
}

export function storeResult(result: Lazy, read: Read): void {
  setWord(slotAddress(Slot.magnitude), () => magnitude(result, read));
  if (result.rule === Rule.result || isComparison(result)) {
    // The overflow's slot is the next one, so this clears it too.
    i64.store(i32.const(0), i64.extendU(sign(result, read)), slotAddress(Slot.sign));
  } else {
    setWord(slotAddress(Slot.sign), () => sign(result, read));
    setWord(slotAddress(Slot.overflow), () => overflow(result, read));
  }
}

// Each of these gives a value for the slot of that name; see cpu/state.ts.

function difference({ rule, x, y }: Lazy, read: Read): Value {
  if (rule === Rule.stored) return wordAt(slotAddress(Slot.difference));
  return y === ZERO ? read(x) : i32.xor(read(x), read(y));
}

function magnitude({ rule, x, y }: Lazy, read: Read): Value {
  // deno-fmt-ignore
  switch (rule) {
    case Rule.stored: return wordAt(slotAddress(Slot.magnitude));
    case Rule.result: case Rule.sum: return read(x);
    case Rule.product: return i32.mul(read(x), read(y));
    case Rule.shift:
      return select(i32.shl(read(x), read(y)), i32.const(0), i32.ltU(read(y), i32.const(32)));
    default: return i32.or(read(x), read(y));
  }
}

function sign(result: Lazy, read: Read): Value {
  if (result.rule === Rule.stored) return wordAt(slotAddress(Slot.sign));
  if (!isComparison(result)) return magnitude(result, read);
  return i32.sub(i32.const(0), emitTest({ equal: STORED, result }, Test.Less, read));
}

function overflow(result: Lazy, read: Read): Value {
  const { rule, x, y } = result;
  switch (rule) {
    case Rule.stored:
      return wordAt(slotAddress(Slot.overflow));
    case Rule.sum:
      return i32.ltU(read(x), read(y));
    case Rule.product:
      return i64.gtS(
        i64.mul(i64.extendS(read(x)), i64.extendS(read(y))),
        i64.extendU(i32.const(-1)),
      );
    case Rule.shift:
      // Shifting by 32 or more gives 0, and then any bit at all is a lost one.
      return i32.xor(i32.shrU(magnitude(result, read), read(y)), read(x));
    default:
      return i32.const(0);
  }
}
