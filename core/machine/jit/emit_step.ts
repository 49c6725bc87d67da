// What each instruction of the base set does to registers and memory. Its accesses have been tested
// already, and where it jumps to is the business of emit_region.ts.

import { FP, Op, SP } from "../../isa/instructions.ts";
import { Slot } from "../cpu/state.ts";
import { emitCondition, type Flags } from "./flags.ts";
import type { Frame } from "./frame.ts";
import { baseOpcode, type Step } from "./graph.ts";
import { type Code, i32, ONE, plus, select, when, ZERO } from "./wasm.ts";
import { Shared } from "./workspace.ts";

export interface StepContext {
  frame: Frame;
  step: Step;
  /** As they are before the step. */
  flags: Flags;
  /** The step's access is at `address` + `offset`. */
  address: Code;
  offset: number;
  /** Leaves the step to the interpreter if `condition` holds. Use it before changing anything. */
  bailIf(condition: Code): Code;
}

const MAY_BAIL = [Op.div, Op.udiv, Op.mod, Op.cli, Op.sti];

/** Whether the step's own code may leave the region. */
export function mayBail(step: Step): boolean {
  const opcode = baseOpcode(step);
  return opcode === undefined || step.reachesDevice || MAY_BAIL.includes(opcode);
}

export function emitStep(context: StepContext): Code {
  const { frame, step, flags, address, offset } = context;
  const { a, b, c, i, imm } = step;
  const { left, right, result, before, operand, scratch } = frame;
  const next = step.address + 4;
  // Registers are fetched on demand, since each one that is named is loaded on entry.
  const x = (): Code => frame.get(a);
  const v = (): Code => i ? i32.const(imm) : frame.get(step.definition.form === "I" ? a : b);
  const gives = (value: Code): Code => frame.set(a, result.tee(value));
  const moveSp = (by: number): Code => frame.set(SP, plus(frame.get(SP), by));
  const isShort = (count: Code): Code => i32.ltU(count, i32.const(32));

  // deno-fmt-ignore
  switch (step.definition.opcode) {
    case Op.lw: return gives(i32.load(address, offset));
    case Op.ls: return gives(i32.load16(address, offset));
    case Op.lb: return gives(i32.load8(address, offset));
    case Op.stw: return i32.store(address, offset, frame.get(b));
    case Op.sts: return i32.store16(address, offset, frame.get(b));
    case Op.stb: return i32.store8(address, offset, frame.get(b));
    case Op.push: return [i32.store(address, offset, v()), moveSp(-4)];
    case Op.pop: return [scratch.set(i32.load(address, offset)), moveSp(4), gives(scratch.get)];
    case Op.cas: return [
      scratch.set(i32.load(address, offset)),
      when(i32.eq(scratch.get, frame.get(b)), i32.store(address, offset, frame.get(c))),
      frame.slot(Slot.difference).set(i32.xor(scratch.get, frame.get(b))),
      frame.set(b, scratch.get),
    ];
    case Op.call: return [
      i32.store(address, offset + 4, i32.const(next)),
      i32.store(address, offset, frame.get(FP)),
      moveSp(-8),
      frame.set(FP, frame.get(SP)),
    ];
    case Op.ret: return [
      frame.set(FP, i32.load(address, offset)),
      frame.ip.set(i32.load(address, offset + 4)),
      moveSp(8),
    ];

    case Op.la: return gives(i32.const(next + imm));
    case Op.li: return gives(i32.const(imm));
    case Op.liu: return gives(i32.or(i32.and(x(), i32.const(0xFFFF)), i32.const(imm << 16)));
    case Op.mov: return frame.set(a, frame.get(b));
    case Op.swp: return [scratch.set(x()), frame.set(a, frame.get(b)), frame.set(b, scratch.get)];

    case Op.inc: return gives(i32.add(x(), operand.tee(ONE)));
    case Op.dec: return gives(i32.sub(x(), ONE));
    case Op.add: return gives(i32.add(x(), operand.tee(v())));
    case Op.sub: return gives(i32.sub(x(), v()));
    case Op.mul: return gives(i32.mul(before.tee(x()), operand.tee(v())));
    case Op.div: return [context.bailIf(i32.eqz(v())), gives(quotient(frame, x(), v()))];
    case Op.udiv: return [context.bailIf(i32.eqz(v())), gives(i32.divU(x(), v()))];
    case Op.mod: return [context.bailIf(i32.eqz(v())), gives(remainder(frame, x(), v()))];
    case Op.and: return gives(i32.and(x(), v()));
    case Op.or: return gives(i32.or(x(), v()));
    case Op.xor: return gives(i32.xor(x(), v()));
    case Op.not: return gives(i32.xor(x(), i32.const(-1)));
    case Op.shiftl: return gives(select(isShort(v()), i32.shl(before.tee(x()), operand.tee(v())), ZERO));
    case Op.shiftr: return gives(select(isShort(v()), i32.shrU(x(), v()), ZERO));
    case Op.shiftrs: return gives(i32.shrS(x(), select(isShort(v()), v(), i32.const(31))));

    case Op.cmp: return [left.set(x()), right.set(v())];
    case Op.cmpu: return [left.set(x()), right.set(i ? i32.const(imm & 0x7FFF) : v())];
    case Op.set: return gives(emitCondition(frame, flags, step));
    case Op.sel: return gives(select(emitCondition(frame, flags, step), x(), v()));

    case Op.cli: return setInterrupts(context, ZERO, ZERO);
    case Op.sti: return setInterrupts(context, ONE, frame.workspace.sharedWord(Shared.pending).get);
    // These have no effect but on the flow of control, or none at all.
    case Op.j: case Op.b: case Op.sis: case Op.nop: case Op.fptc: return [];
    default: throw new Error(`${step.definition.name} cannot be compiled`);
  }
}

/** Rounded down, except that a fraction between -1 and 0 gives 0. */
function quotient({ scratch }: Frame, x: Code, v: Code): Code {
  // WebAssembly traps on the one quotient that overflows, so x / -1 is worked out as -x / 1.
  const negates = i32.eq(v, i32.const(-1));
  const truncated = i32.divS(select(negates, i32.sub(ZERO, x), x), select(negates, ONE, v));
  const isInexact = i32.ne(i32.mul(scratch.get, v), x);
  return i32.sub(scratch.tee(truncated), i32.and(i32.ltS(scratch.get, ZERO), isInexact));
}

/** With the sign of the divisor. */
function remainder({ scratch }: Frame, x: Code, v: Code): Code {
  const hasOtherSign = i32.and(i32.ltS(i32.xor(scratch.get, v), ZERO), i32.ne(scratch.get, ZERO));
  return i32.add(scratch.tee(i32.remS(x, v)), select(hasOtherSign, v, ZERO));
}

function setInterrupts({ frame, bailIf }: StepContext, allowed: Code, awaited: Code): Code {
  return [
    bailIf(i32.or(i32.eqz(frame.slot(Slot.privileged).get), awaited)),
    frame.slot(Slot.interrupts).set(allowed),
  ];
}
