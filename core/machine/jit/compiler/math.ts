// The math coprocessor's instructions, as i64 operations. From `sis 1` to `sis 0` the depth of its stack
// moves by known steps, so it is checked once, and the values are in locals until the end.

import { MathOp, Op, SP } from "../../../isa/instructions.ts";
import { STACK_EFFECTS } from "../../cpu/math.ts";
import { MATH_STACK_DEPTH, MATH_STACK_OFFSET, Slot } from "../../cpu/state.ts";
import { slotAddress } from "../layout.ts";
import {
  end,
  i32,
  i64,
  type Local,
  newLocal,
  plus,
  select,
  setWord,
  Type,
  type Value,
  when,
  wordAt,
} from "../wasm/assembler.ts";
import type { Accesses } from "./accesses.ts";
import type { Context } from "./context.ts";
import type { Block } from "./graph.ts";
import { MATH, type Step } from "./step.ts";

export class MathStack {
  /** How many values lie below those that this run of instructions touches. */
  #floor?: Local;
  /** The values above those, bottom first. */
  readonly #values: Local[] = [];
  #count = 0;

  constructor(private readonly context: Context, private readonly accesses: Accesses) {}

  emit(block: Block, step: Step): void {
    if (!this.context.storeMath) this.#open(block.steps.slice(block.steps.indexOf(step)));
    const { pops, pushes } = STACK_EFFECTS[step.op - MATH];
    this.#operate(block, step, this.#count - pops);
    this.#count += pushes - pops;
    const { access } = step;
    if (access) this.context.frame.setOffset(SP, SP, access.writes ? -access.size : access.size);
  }

  /** Puts the stack back into the state. */
  close(): void {
    this.context.storeMath?.();
    this.context.storeMath = undefined;
  }

  #open(steps: Step[]): void {
    let [depth, lowest, highest] = [0, 0, 0];
    for (const { op } of steps) {
      if (op === Op.sis) break;
      const { pops, pushes } = STACK_EFFECTS[op - MATH];
      lowest = Math.min(lowest, depth -= pops);
      highest = Math.max(highest, depth += pushes);
    }
    const floor = this.#floor ??= newLocal();
    const room = MATH_STACK_DEPTH - (highest - lowest);
    floor.set(plus(wordAt(slotAddress(Slot.mathDepth)), lowest));
    this.context.exitIf(room < 0 ? i32.const(1) : i32.gtU(floor.get(), i32.const(room)));

    const bottom = (): Value => i32.shl(floor.get(), i32.const(3));
    this.#count = -lowest;
    for (let index = 0; index < this.#count; index++) {
      this.#value(index).set(i64.load(bottom(), MATH_STACK_OFFSET + 8 * index));
    }
    this.context.storeMath = () => {
      for (let index = 0; index < this.#count; index++) {
        i64.store(bottom(), this.#value(index).get(), MATH_STACK_OFFSET + 8 * index);
      }
      if (this.#count === -lowest) return;
      setWord(slotAddress(Slot.mathDepth), () => plus(floor.get(), this.#count));
    };
  }

  #value(index: number): Local {
    return this.#values[index] ??= newLocal(Type.i64);
  }

  /** `first` is the index of the lowest value that the step pops, or of where it pushes. */
  #operate(block: Block, step: Step, first: number): void {
    const { frame } = this.context;
    const { a, b } = step;
    const [x, y] = [this.#value(first), this.#value(first + 1)];
    const place = step.access && this.accesses.locate(step, block);
    const [at, offset] = [(): Value => place!.base.get(), place?.offset];
    const half = (): Value => i64.const(32);
    // On the memory stack, the high word comes first.
    const swapHalves = (value: Value): Value => i64.rotl(value, half());

    // deno-fmt-ignore
    switch (step.op - MATH) {
      case MathOp.popw: return x.set(i64.extendS(i32.load(at(), offset)));
      case MathOp.popuw: return x.set(i64.extendU(i32.load(at(), offset)));
      case MathOp.popl: return x.set(swapHalves(i64.load(at(), offset)));
      case MathOp.loadw: return x.set(i64.extendS(frame.get(a)));
      case MathOp.loaduw: return x.set(i64.extendU(frame.get(a)));
      case MathOp.load: return x.set(i64.or(i64.shl(i64.extendU(frame.get(a)), half()), i64.extendU(frame.get(b))));
      case MathOp.pushw: return i32.store(at(), i32.wrap(x.get()), offset);
      case MathOp.pushl: return i64.store(at(), swapHalves(x.get()), offset);
      case MathOp.savew: return frame.set(a, i32.wrap(x.get()));
      case MathOp.save:
        frame.set(a, i32.wrap(i64.shrU(x.get(), half())));
        return frame.set(b, i32.wrap(x.get()));
      case MathOp.drop: return;
      case MathOp.dup: return y.set(x.get());
      case MathOp.dup2:
        this.#value(first + 2).set(x.get());
        return this.#value(first + 3).set(y.get());
      case MathOp.swpl: {
        const [below, above] = [x.get(), y.get()];
        x.set(above);
        return y.set(below);
      }
      case MathOp.incl: return x.set(i64.add(x.get(), i64.const(1)));
      case MathOp.decl: return x.set(i64.sub(x.get(), i64.const(1)));
      case MathOp.addl: return x.set(i64.add(x.get(), y.get()));
      case MathOp.mull: return x.set(i64.mul(x.get(), y.get()));
    }
    this.context.exitIf(i64.eqz(y.get()));
    x.set(divide(step.op - MATH, x, y));
  }
}

function divide(opcode: MathOp, x: Local, y: Local): Value {
  if (opcode === MathOp.udivl) return i64.divU(x.get(), y.get());
  if (opcode === MathOp.umodl) return i64.remU(x.get(), y.get());
  // WebAssembly traps on the one quotient that overflows, so x / -1 is worked out as -x / 1.
  when(i64.eq(y.get(), i64.const(-1)));
  x.set(i64.sub(i64.const(0), x.get()));
  y.set(i64.const(1));
  end();
  const quotient = (): Value => i64.divS(x.get(), y.get());
  const rest = (): Value => i64.remS(x.get(), y.get());
  const wasRoundedUp = (): Value =>
    i32.and(i64.ne(rest(), i64.const(0)), i64.ltS(i64.xor(x.get(), y.get()), i64.const(0)));
  if (opcode === MathOp.symdivl) return quotient();
  if (opcode === MathOp.symmodl) return rest();
  if (opcode === MathOp.divl) return i64.sub(quotient(), i64.extendU(wasRoundedUp()));
  return i64.add(rest(), select(y.get(), i64.const(0), wasRoundedUp()));
}
