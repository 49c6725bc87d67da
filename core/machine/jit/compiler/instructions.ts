// What each instruction of the base set does to registers, flags and memory. Where it jumps to is the
// business of edges.ts.

import { FP, Op, SP, Test } from "../../../isa/instructions.ts";
import { Slot } from "../../cpu/state.ts";
import { slotAddress } from "../layout.ts";
import {
  end,
  highConstant,
  i32,
  i64,
  select,
  setWord,
  type Value,
  when,
} from "../wasm/assembler.ts";
import type { Accesses } from "./accesses.ts";
import type { Context } from "./context.ts";
import { readControl, setInterrupts, writeControl } from "./control.ts";
import {
  BEFORE,
  constant,
  emitTest,
  inRegister,
  type Operand,
  Rule,
  STORED,
  ZERO,
} from "./flags.ts";
import type { Frame } from "./frame.ts";
import type { Block } from "./graph.ts";
import { FlagGroup, NO_REGISTER, type Step } from "./step.ts";

export function emitStep(context: Context, accesses: Accesses, block: Block, step: Step): void {
  const { frame } = context;
  const { a, b, imm } = step;
  const { scratch } = frame;
  // deno-fmt-ignore
  switch (step.op) {
    case Op.lw: case Op.ls: case Op.lb: return give(frame, accesses.load(step, block));
    case Op.stw: case Op.sts: case Op.stb: return accesses.store(step, block, () => frame.get(b));
    case Op.push:
      accesses.store(step, block, () => v(frame));
      return frame.setOffset(SP, SP, -4);
    case Op.pop: {
      const value = accesses.load(step, block);
      frame.setOffset(SP, SP, 4);
      return give(frame, value);
    }
    case Op.cas: return compareAndSwap(frame, accesses, block);
    case Op.call: {
      const { base, offset } = accesses.locate(step, block);
      i64.store(base.get(), i64.or(i64.extendU(frame.get(FP)), highConstant(step.address + 4)), offset);
      frame.setOffset(SP, SP, -8);
      return frame.setOffset(FP, SP, 0);
    }
    case Op.ret: {
      const { base, offset } = accesses.locate(step, block);
      frame.set(FP, i32.wrap(frame.wide.tee(i64.load(base.get(), offset))));
      frame.ip.set(i32.wrap(i64.shrU(frame.wide.get(), i64.const(32))));
      return frame.setOffset(SP, SP, 8);
    }

    case Op.la: case Op.li:
      frame.set(a, i32.const(imm));
      return follow(frame, Rule.result, constant(imm));
    case Op.liu: return give(frame, i32.or(i32.and(frame.get(a), i32.const(0xFFFF)), i32.const(imm << 16)));
    case Op.mov: return frame.setOffset(a, b, 0);
    case Op.swp:
      scratch.set(frame.get(a));
      frame.set(a, frame.get(b));
      return frame.set(b, scratch.get());

    case Op.inc: return addConstant(frame, 1, Rule.sum);
    case Op.dec: return addConstant(frame, -1, Rule.result);
    case Op.add: return step.source === NO_REGISTER ? addConstant(frame, imm, Rule.sum) : add(frame);
    case Op.sub:
      if (step.source === NO_REGISTER) return addConstant(frame, -imm, Rule.result);
      return give(frame, i32.sub(frame.get(a), v(frame)));
    case Op.mul: return overflowing(frame, Rule.product, () => i32.mul(frame.get(a), v(frame)));
    case Op.div: checkDivisor(context); return give(frame, quotient(frame));
    case Op.udiv: checkDivisor(context); return give(frame, i32.divU(frame.get(a), v(frame)));
    case Op.mod: checkDivisor(context); return give(frame, remainder(frame));
    case Op.and: return give(frame, i32.and(frame.get(a), v(frame)));
    case Op.or: return give(frame, i32.or(frame.get(a), v(frame)));
    case Op.xor: return give(frame, i32.xor(frame.get(a), v(frame)));
    case Op.not: return give(frame, i32.xor(frame.get(a), i32.const(-1)));
    case Op.shiftl: return overflowing(frame, Rule.shift, () => shift(frame, i32.shl));
    case Op.shiftr: return give(frame, shift(frame, i32.shrU));
    case Op.shiftrs: return give(frame, i32.shrS(frame.get(a), clampedCount(frame)));

    case Op.cmp: return compare(frame, Rule.signed);
    case Op.cmpu: return compare(frame, Rule.unsigned);
    case Op.set: return give(frame, emitCondition(frame));
    case Op.sel: return give(frame, select(frame.get(a), v(frame), emitCondition(frame)));

    case Op.cli: case Op.sti: return setInterrupts(context, step.op === Op.sti);
    case Op.ctr: return give(frame, readControl(context));
    case Op.ctw: return writeControl(context, block);
    // The rest have no effect but on the flow of control, or none at all.
  }
}

/** 1 if the step's condition holds, else 0. */
export function emitCondition({ step, path, read }: Frame): Value {
  if (step.cond > Test.Greater) return i32.const(0);
  const test = emitTest(path, step.cond, read);
  return step.want ? test : i32.eqz(test);
}

/** The step's immediate, or its source register. */
export function v(frame: Frame): Value {
  const { source, imm } = frame.step;
  return source === NO_REGISTER ? i32.const(imm) : frame.get(source);
}

function operandOf({ source, imm }: Step): Operand {
  return source !== NO_REGISTER ? inRegister(source) : imm === 0 ? ZERO : constant(imm);
}

function follow({ path }: Frame, rule: Rule, x: Operand, y: Operand = ZERO): void {
  path.result = { rule, x, y };
}

/** Puts a result in register a, with the flags that follow it. */
function give(frame: Frame, result: Value): void {
  frame.set(frame.step.a, result);
  follow(frame, Rule.result, inRegister(frame.step.a));
}

function addConstant(frame: Frame, addend: number, rule: Rule): void {
  const { a } = frame.step;
  frame.setOffset(a, a, addend);
  follow(frame, rule, inRegister(a), constant(addend));
}

function add(frame: Frame): void {
  const { a, source } = frame.step;
  if (source === a) frame.local(BEFORE).set(frame.get(a));
  frame.set(a, i32.add(frame.get(a), frame.get(source)));
  follow(frame, Rule.sum, inRegister(a), inRegister(source === a ? BEFORE : source));
}

/** For an operation whose overflow cannot be told from its result. */
function overflowing(frame: Frame, rule: Rule, result: () => Value): void {
  const { step } = frame;
  if (!(step.liveFlagsAfter & FlagGroup.result)) return give(frame, result());
  const before = inRegister(BEFORE);
  frame.local(BEFORE).set(frame.get(step.a));
  frame.set(step.a, result());
  follow(frame, rule, before, step.source === step.a ? before : operandOf(step));
}

function compare(frame: Frame, rule: Rule): void {
  const { step, path } = frame;
  frame.load(step.reads);
  path.equal = path.result = { rule, x: inRegister(step.a), y: operandOf(step) };
}

/** By 32 or more it gives 0, where Wasm would take the count modulo 32. */
function shift(frame: Frame, operation: (x: Value, y: Value) => Value): Value {
  const { a, source, imm } = frame.step;
  if (source === NO_REGISTER && imm >>> 5) return i32.const(0);
  const shifted = operation(frame.get(a), v(frame));
  if (source === NO_REGISTER) return shifted;
  return select(shifted, i32.const(0), i32.ltU(v(frame), i32.const(32)));
}

function clampedCount(frame: Frame): Value {
  const { source, imm } = frame.step;
  if (source === NO_REGISTER) return i32.const(Math.min(imm >>> 0, 31));
  return select(v(frame), i32.const(31), i32.ltU(v(frame), i32.const(32)));
}

function checkDivisor(context: Context): void {
  const { frame } = context;
  if (frame.step.source !== NO_REGISTER || frame.step.imm === 0) context.exitIf(i32.eqz(v(frame)));
}

/** Rounded down, except that a fraction between -1 and 0 gives 0. */
function quotient(frame: Frame): Value {
  const { scratch, step: { a } } = frame;
  // WebAssembly traps on the one quotient that overflows, so x / -1 is worked out as -x / 1.
  const negates = (): Value => i32.eq(v(frame), i32.const(-1));
  const truncated = scratch.tee(i32.divS(
    select(i32.sub(i32.const(0), frame.get(a)), frame.get(a), negates()),
    select(i32.const(1), v(frame), negates()),
  ));
  const isInexact = i32.ne(i32.mul(scratch.get(), v(frame)), frame.get(a));
  return i32.sub(truncated, i32.and(isInexact, i32.ltS(scratch.get(), i32.const(0))));
}

/** With the sign of the divisor. */
function remainder(frame: Frame): Value {
  const { scratch, step: { a } } = frame;
  const truncated = scratch.tee(i32.remS(frame.get(a), v(frame)));
  const hasOtherSign = (): Value =>
    i32.and(
      i32.ltS(i32.xor(scratch.get(), v(frame)), i32.const(0)),
      i32.ne(scratch.get(), i32.const(0)),
    );
  return i32.add(truncated, select(v(frame), i32.const(0), hasOtherSign()));
}

function compareAndSwap(frame: Frame, accesses: Accesses, block: Block): void {
  const { step, scratch: found, path } = frame;
  const { base, offset } = accesses.locate(step, block);
  frame.load(step.reads);
  // A comparison's rule speaks for E too, so it cannot outlive this.
  frame.storeFlags(FlagGroup.result);
  when(i32.eq(found.tee(i32.load(base.get(), offset)), frame.get(step.b)));
  i32.store(base.get(), frame.get(step.c), offset);
  end();
  setWord(slotAddress(Slot.difference), () => i32.xor(found.get(), frame.get(step.b)));
  path.equal = STORED;
  frame.set(step.b, found.get());
}
