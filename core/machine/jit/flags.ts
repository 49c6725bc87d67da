// Lazy flags. An instruction only leaves its operands in locals, and the compiler remembers how each
// flag follows from them. A branch turns that into one comparison. Flags are worked out and stored
// only where compiled code is left, or where paths meet that disagree and someone may yet look.

import { Op, Test } from "../../isa/instructions.ts";
import { Slot } from "../cpu/state.ts";
import type { Frame } from "./frame.ts";
import { baseOpcode, type Step } from "./graph.ts";
import { type Code, i32, i64, ONE, ZERO } from "./wasm.ts";

export type Flag = Test.Equal | Test.Zero | Test.Overflow | Test.Sign;
export const ALL_FLAGS: Flag[] = [Test.Equal, Test.Zero, Test.Overflow, Test.Sign];

/** Which locals of the `Frame` a flag follows from, and how. */
export const enum Source {
  /** It is in the core's state. */
  stored,
  /** `left` and `right`, compared. */
  signed,
  unsigned,
  /** `result` alone. It means no overflow. */
  result,
  /** Overflow, from `result`, `before` and `operand`. */
  sum,
  product,
  shift,
}

/** For each flag: where it comes from, and its value if the branches taken so far have shown it. */
export type Flags = readonly { source: Source; known?: boolean }[];

export const STORED: Flags = ALL_FLAGS.map(() => ({ source: Source.stored }));

const SLOTS = [Slot.difference, Slot.magnitude, Slot.overflow, Slot.sign];

const OVERFLOWS: Partial<Record<Op, Source>> = {
  [Op.add]: Source.sum,
  [Op.inc]: Source.sum,
  [Op.mul]: Source.product,
  [Op.shiftl]: Source.shift,
};

// deno-fmt-ignore
const WITH_RESULT = new Set([
  Op.lw, Op.ls, Op.lb, Op.la, Op.li, Op.liu, Op.pop, Op.inc, Op.dec, Op.add, Op.sub, Op.mul, Op.div,
  Op.udiv, Op.mod, Op.and, Op.or, Op.xor, Op.not, Op.shiftl, Op.shiftr, Op.shiftrs, Op.set, Op.sel,
]);

export function flagsAfter(step: Step, flags: Flags): Flags {
  const opcode = baseOpcode(step)!;
  const [equal, ...others] = flags;
  const result = { source: Source.result };
  const noOverflow = { source: Source.result, known: false };
  if (opcode === Op.cas) return [{ source: Source.stored }, ...others];
  if (opcode === Op.cmp || opcode === Op.cmpu) {
    const compared = { source: opcode === Op.cmp ? Source.signed : Source.unsigned };
    return [{ source: Source.signed }, compared, noOverflow, compared];
  }
  if (!WITH_RESULT.has(opcode)) return flags;
  const overflow = OVERFLOWS[opcode];
  return [equal, result, overflow ? { source: overflow } : noOverflow, result];
}

/** The flags that a step looks at, and those that it replaces, as bit masks. */
export function flagUse(step: Step): { reads: number; writes: number } {
  const { form } = step.definition;
  const tested = step.cond < Test.Less ? 1 << step.cond : 1 << Test.Equal | 1 << Test.Sign;
  const after = flagsAfter(step, STORED);
  return {
    reads: form === "C" || form === "S" ? tested : 0,
    writes: ALL_FLAGS.reduce(
      (mask, flag) => after[flag] === STORED[flag] ? mask : mask | 1 << flag,
      0,
    ),
  };
}

/** What is known on the way that a branch takes when its condition `holds`, or does not. */
export function flagsGiven(flags: Flags, { cond: test, want }: Step, holds: boolean): Flags {
  if (test > Test.Greater) return flags;
  const outcome = holds === Boolean(want);
  const known: (boolean | undefined)[] = flags.map((flag) => flag.known);
  if (test < Test.Less) known[test] = outcome;
  else if (outcome) [known[Test.Equal], known[Test.Sign]] = [false, test === Test.Less];
  if (isComparison(flags)) {
    if (test === Test.Less && !outcome) known[Test.Sign] = false;
    if (known[Test.Sign]) known[Test.Equal] = false;
    if (known[Test.Equal]) known[Test.Sign] = false;
    if (known[Test.Equal] === false) known[Test.Zero] = false;
  } else if (
    flags[Test.Zero].source === Source.result && flags[Test.Sign].source === Source.result
  ) {
    if (known[Test.Zero]) known[Test.Sign] = false;
  }
  return flags.map(({ source }, flag) => ({ source, known: known[flag] }));
}

/** What holds where these paths meet. A flag on which they disagree has to be stored by each. */
export function flagsInCommon(paths: Flags[]): Flags {
  return paths[0].map(({ source, known }, flag) => ({
    source: paths.every((path) => path[flag].source === source) ? source : Source.stored,
    known: paths.every((path) => path[flag].known === known) ? known : undefined,
  }));
}

/** Whether E, Z and S all come from the latest comparison. */
function isComparison([equal, zero, , sign]: Flags): boolean {
  const compares = (source: Source): boolean =>
    source === Source.signed || source === Source.unsigned;
  return compares(equal.source) && compares(zero.source) && compares(sign.source);
}

/** 1 if the step's condition holds, else 0. */
export function emitCondition(frame: Frame, flags: Flags, { cond, want }: Step): Code {
  if (cond > Test.Greater) return ZERO;
  const test = emitTest(frame, flags, cond);
  return want ? test : i32.eqz(test);
}

function emitTest(frame: Frame, flags: Flags, test: Test): Code {
  if (test !== Test.Less && test !== Test.Greater) return emitFlag(frame, flags, test);
  if (isComparison(flags)) {
    const { left, right } = frame;
    const less = flags[Test.Sign].source === Source.signed ? i32.ltS : i32.ltU;
    return test === Test.Less ? less(left.get, right.get) : less(right.get, left.get);
  }
  const sign = emitFlag(frame, flags, Test.Sign);
  const unequal = i32.eqz(emitFlag(frame, flags, Test.Equal));
  return i32.and(test === Test.Less ? sign : i32.eqz(sign), unequal);
}

function emitFlag(frame: Frame, flags: Flags, flag: Flag): Code {
  const { source, known } = flags[flag];
  if (known !== undefined) return known ? ONE : ZERO;
  if (flag === Test.Sign && source === Source.signed) {
    return i32.ltS(frame.left.get, frame.right.get);
  }
  if (flag === Test.Sign && source === Source.unsigned) {
    return i32.ltU(frame.left.get, frame.right.get);
  }
  if (flag === Test.Equal && source !== Source.stored) {
    return i32.eq(frame.left.get, frame.right.get);
  }
  const value = emitStoredForm(frame, flags, flag);
  if (flag === Test.Sign) return i32.ltS(value, ZERO);
  return flag === Test.Overflow ? i32.ne(value, ZERO) : i32.eqz(value);
}

/** Stores those of the flags in `mask` that are not stored yet. */
export function emitStoreFlags(frame: Frame, flags: Flags, mask: number = -1): Code {
  return ALL_FLAGS.filter((flag) => mask & 1 << flag && flags[flag].source !== Source.stored)
    .map((flag) => frame.slot(SLOTS[flag]).set(emitStoredForm(frame, flags, flag)));
}

/** A value for the flag's slot; see cpu/state.ts. */
function emitStoredForm(frame: Frame, flags: Flags, flag: Flag): Code {
  const { source, known } = flags[flag];
  const { left, right, result, before, operand } = frame;
  if (known !== undefined) {
    const isSetWhenZero = flag === Test.Equal || flag === Test.Zero;
    return known === isSetWhenZero ? ZERO : i32.const(-1);
  }
  switch (source) {
    case Source.stored:
      return frame.slot(SLOTS[flag]).get;
    case Source.result:
      return flag === Test.Overflow ? ZERO : result.get;
    case Source.signed:
    case Source.unsigned:
      if (flag === Test.Sign) return i32.sub(ZERO, emitFlag(frame, flags, flag));
      return (flag === Test.Equal ? i32.xor : i32.or)(left.get, right.get);
    case Source.sum:
      return i32.ltU(result.get, operand.get);
    case Source.product:
      return i64.gtS(
        i64.mul(i64.extendS(before.get), i64.extendS(operand.get)),
        i64.extendU(i32.const(-1)),
      );
    case Source.shift:
      // Shifting by 32 or more gives 0, and then any bit at all is a lost one.
      return i32.xor(i32.shrU(result.get, operand.get), before.get);
  }
}
