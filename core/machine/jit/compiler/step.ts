// A guest instruction, with what the compiler needs to know of it.

import { decode } from "../../../isa/encoding.ts";
import { BASE_SET, FP, MathOp, Op, SP } from "../../../isa/instructions.ts";

/** Added to the opcodes of the math set. */
export const MATH = 64;
export const NO_REGISTER = -1;

/** Flags come in two groups: E, which few instructions change, and Z, S and O. */
export const enum FlagGroup {
  none = 0,
  equal = 1,
  result = 2,
  all = 3,
}

export interface Access {
  base: number;
  offset: number;
  size: number;
  writes: boolean;
}

export interface Step {
  address: number;
  word: number;
  op: number;
  a: number;
  b: number;
  c: number;
  cond: number;
  want: number;
  /** The register that holds `v` or the target. If there is none, that is `imm`. */
  source: number;
  /** A target, or the result of `la`, is already an address here. */
  imm: number;
  access: Access | undefined;
  /** Sets of registers, a bit each. */
  reads: number;
  writes: number;
  setsFlags: FlagGroup;
  // These two are filled in by liveness.ts.
  liveFlagsAfter: FlagGroup;
  /** The registers that later steps of its block write, or the block that is likely to follow. */
  writtenLater: number;
}

/** They end the turn or change the mode, so compiled code could not go on after them. */
const INTERPRETED = [Op.rst, Op.hlt, Op.idle, Op.lpm, Op.ipi];
const FRAME = 1 << FP | 1 << SP;

/** Undefined for an instruction that is left to the interpreter. */
export function decodeStep(
  address: number,
  word: number,
  set: number,
  hasMath: boolean,
): Step | undefined {
  const instruction = decode(word, set);
  if (!instruction) return undefined;
  const { definition: { opcode, form, operands }, a, b, c, cond, want, i } = instruction;
  const op = set === BASE_SET || opcode === Op.sis ? opcode : MATH + opcode;
  if (INTERPRETED.includes(op)) return undefined;
  let { imm } = instruction;
  if (op === Op.sis && !(i && imm >= 0 && imm <= Number(hasMath))) return undefined;
  const last = operands.at(-1);
  if (last === "target") imm = address + 4 + 4 * imm | 0;
  else if (op === Op.la) imm = address + 4 + imm | 0;
  else if (op === Op.cmpu) imm &= 0x7FFF;
  const hasSource = !i && (last === "v" || last === "target");
  const source = !hasSource ? NO_REGISTER : form === "I" || form === "C" ? a : b;
  const step: Step = {
    address,
    word,
    op,
    a,
    b,
    c,
    cond,
    want,
    source,
    imm,
    access: undefined,
    reads: hasSource ? 1 << source : 0,
    writes: 0,
    setsFlags: FlagGroup.none,
    liveFlagsAfter: FlagGroup.all,
    writtenLater: 0,
  };
  describe(step, i ? imm : 0);
  return step;
}

function describe(step: Step, offset: number): void {
  const { op, a, b, c } = step;
  // deno-fmt-ignore
  switch (op) {
    case Op.lw: case Op.ls: case Op.lb:
      accesses(step, b, offset, 4 >> op - Op.lw, false);
      return uses(step, 0, 1 << a, FlagGroup.result);
    case Op.stw: case Op.sts: case Op.stb:
      accesses(step, a, offset, 4 >> op - Op.stw, true);
      return uses(step, 1 << b, 0);
    case Op.cas:
      accesses(step, a, 0, 4, true);
      return uses(step, 1 << b | 1 << c, 1 << b, FlagGroup.equal);
    case Op.push: case MATH + MathOp.pushw: return pushes(step, 4);
    case MATH + MathOp.pushl: return pushes(step, 8);
    case MATH + MathOp.popw: case MATH + MathOp.popuw: return pops(step, 4);
    case MATH + MathOp.popl: return pops(step, 8);
    case Op.pop: pops(step, 4); return uses(step, 0, 1 << a, FlagGroup.result);
    case Op.call: pushes(step, 8); return uses(step, FRAME, FRAME);
    case Op.ret: pops(step, 8); return uses(step, 0, FRAME);

    case Op.la: case Op.li: case Op.set: case Op.ctr: return uses(step, 0, 1 << a, FlagGroup.result);
    case Op.mov: return uses(step, 1 << b, 1 << a);
    case Op.swp: return uses(step, 1 << a | 1 << b, 1 << a | 1 << b);
    case Op.cmp: case Op.cmpu: return uses(step, 1 << a, 0, FlagGroup.all);
    case MATH + MathOp.loadw: case MATH + MathOp.loaduw: return uses(step, 1 << a, 0);
    case MATH + MathOp.load: return uses(step, 1 << a | 1 << b, 0);
    case MATH + MathOp.savew: return uses(step, 0, 1 << a);
    case MATH + MathOp.save: return uses(step, 0, 1 << a | 1 << b);
  }
  const isArithmetic = op >= Op.inc && op <= Op.shiftrs || op === Op.liu || op === Op.sel;
  if (isArithmetic) uses(step, 1 << a, 1 << a, FlagGroup.result);
}

function uses(step: Step, reads: number, writes: number, flags: FlagGroup = FlagGroup.none): void {
  step.reads |= reads;
  step.writes |= writes;
  step.setsFlags = flags;
}

function accesses(step: Step, base: number, offset: number, size: number, writes: boolean): void {
  step.access = { base, offset, size, writes };
  step.reads |= 1 << base;
}

function pushes(step: Step, size: number): void {
  accesses(step, SP, -size, size, true);
  step.writes |= 1 << SP;
}

function pops(step: Step, size: number): void {
  accesses(step, SP, 0, size, false);
  step.writes |= 1 << SP;
}

/** Whether the step tests the flags, or may leave by a side exit, which must know them. */
export function needsFlags({ op, access }: Step): boolean {
  // deno-fmt-ignore
  switch (op) {
    case Op.b: case Op.set: case Op.sel: case Op.div: case Op.udiv: case Op.mod:
    case Op.cli: case Op.sti: case Op.ctr: case Op.ctw: case Op.sis:
      return true;
  }
  return access !== undefined || op >= MATH;
}
