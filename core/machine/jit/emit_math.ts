// The math coprocessor's instructions, as i64 operations on its stack in the core's state.

import { MathOp, SP } from "../../isa/instructions.ts";
import { STACK_EFFECTS } from "../cpu/math.ts";
import { MATH_STACK_DEPTH, MATH_STACK_OFFSET, Slot } from "../cpu/state.ts";
import { stackMotion } from "./accesses.ts";
import type { StepContext } from "./emit_step.ts";
import { type Code, i32, i64, plus, select, when } from "./wasm.ts";

export function emitMathStep(context: StepContext): Code {
  const { frame, step, bailIf } = context;
  const effect = STACK_EFFECTS[step.definition.opcode];
  if (!effect) return [];
  const { pops, pushes } = effect;
  const { x, y, scratch: below } = frame;
  const stack = frame.workspace.state + MATH_STACK_OFFSET;
  const top = i32.shl(below.get, i32.const(3));
  const { effects = [], results = [] } = operate(context);
  const moved = stackMotion(step);
  return [
    below.set(plus(frame.get(Slot.mathDepth), -pops)),
    bailIf(i32.gtU(below.get, i32.const(MATH_STACK_DEPTH - Math.max(pops, pushes)))),
    [x, y].slice(0, pops).map((local, index) => local.set(i64.load(top, stack + 8 * index))),
    effects,
    results.map((value, index) => i64.store(top, stack + 8 * index, value)),
    frame.set(Slot.mathDepth, plus(below.get, pushes)),
    moved === 0 ? [] : frame.set(SP, plus(frame.get(SP), moved)),
  ];
}

/** What to do once the popped values are in `x` and `y`, and the values to push then. */
function operate(context: StepContext): { effects?: Code; results?: Code[] } {
  const { frame, step: { definition, a, b }, address, offset, bailIf } = context;
  const [x, y] = [frame.x.get, frame.y.get];
  const half = i64.const(32);
  // On the memory stack, the high word comes first.
  const swapHalves = (value: Code): Code => i64.rotl(value, half);
  const joined = (): Code =>
    i64.or(i64.shl(i64.extendU(frame.get(a)), half), i64.extendU(frame.get(b)));
  const divides = (result: Code, prepare: Code = []): { effects: Code; results: Code[] } => ({
    effects: [bailIf(i64.eqz(y)), prepare],
    results: [result],
  });
  // WebAssembly traps on the one quotient that overflows, so x / -1 is worked out as -x / 1.
  const avoidOverflow = when(i64.eq(y, i64.const(-1)), [
    frame.x.set(i64.sub(i64.const(0), x)),
    frame.y.set(i64.const(1)),
  ]);
  const rest = i64.remS(x, y);
  const wasRoundedUp = i32.and(i64.ne(rest, i64.const(0)), i64.ltS(i64.xor(x, y), i64.const(0)));

  // deno-fmt-ignore
  switch (definition.opcode) {
    case MathOp.popw: return { results: [i64.extendS(i32.load(address, offset))] };
    case MathOp.popuw: return { results: [i64.extendU(i32.load(address, offset))] };
    case MathOp.popl: return { results: [swapHalves(i64.load(address, offset))] };
    case MathOp.loadw: return { results: [i64.extendS(frame.get(a))] };
    case MathOp.loaduw: return { results: [i64.extendU(frame.get(a))] };
    case MathOp.load: return { results: [joined()] };
    case MathOp.pushw: return { effects: i32.store(address, offset, i32.wrap(x)) };
    case MathOp.pushl: return { effects: i64.store(address, offset, swapHalves(x)) };
    case MathOp.savew: return { effects: frame.set(a, i32.wrap(x)) };
    case MathOp.save: return { effects: [frame.set(a, i32.wrap(i64.shrU(x, half))), frame.set(b, i32.wrap(x))] };
    case MathOp.drop: return {};
    case MathOp.dup: return { results: [x, x] };
    case MathOp.dup2: return { results: [x, y, x, y] };
    case MathOp.swpl: return { results: [y, x] };
    case MathOp.incl: return { results: [i64.add(x, i64.const(1))] };
    case MathOp.decl: return { results: [i64.sub(x, i64.const(1))] };
    case MathOp.addl: return { results: [i64.add(x, y)] };
    case MathOp.mull: return { results: [i64.mul(x, y)] };
    case MathOp.udivl: return divides(i64.divU(x, y));
    case MathOp.umodl: return divides(i64.remU(x, y));
    case MathOp.symdivl: return divides(i64.divS(x, y), avoidOverflow);
    case MathOp.symmodl: return divides(rest);
    case MathOp.divl: return divides(i64.sub(i64.divS(x, y), i64.extendU(wasRoundedUp)), avoidOverflow);
    case MathOp.modl: return divides(i64.add(rest, select(wasRoundedUp, y, i64.const(0))));
    default: throw new Error(`${definition.name} cannot be compiled`);
  }
}
