// Plans the tests that guard memory accesses. Along a trace (blocks that can only be reached one from
// the other) it follows each register as some earlier value plus a constant, so that a run of pushes,
// the fields of a record or the rounds of an unrolled loop share one test, made before the first.
//
// A test may cover an access that is never reached. If that makes it fail, the interpreter takes
// over early, which the guest cannot tell.

import type { Instruction } from "../../isa/encoding.ts";
import { FP, MathOp, Op, SP } from "../../isa/instructions.ts";
import type { Width } from "../memory/memory.ts";
import { baseOpcode, type Block, type Step, successors } from "./graph.ts";
import { MAX_SPAN } from "./window.ts";

/** One test. Its bytes run from `start` to `end`, counted from what `register` holds at the test. */
export interface Guard {
  access: "read" | "write";
  register: number;
  /** What the register holds, if that is known. */
  constant?: number;
  start: number;
  end: number;
  /** What `start` must be a multiple of. */
  alignment: number;
  /** Guards that are alive at once have different numbers. */
  number: number;
}

export interface PlannedAccess {
  /** The tests to make before this step. */
  tests: Guard[];
  /** The access is `offset` bytes from what the guard's register held at the test. */
  guard: Guard;
  offset: number;
  /** A register that holds just the address, which saves keeping the guard's. */
  direct?: number;
}

export interface Access {
  kinds: Guard["access"][];
  register: number;
  offset: number;
  width: Width;
  size: number;
}

/** An earlier value, told apart by identity, plus a constant. */
interface Value {
  root: Root;
  delta: number;
  /** The whole value, if it is known. */
  constant?: number;
}

/** The guards on addresses near one unknown value, with each one's register as a `delta`. */
type Root = { guard: Guard; delta: number }[];

export type AccessPlan = Map<Block, (PlannedAccess | undefined)[]>;

/** `blocks` are in the order of their code. With `aligned`, accesses must be on their boundaries. */
export function planAccesses(blocks: Block[], aligned: boolean): AccessPlan {
  const ways = new Map<Block, number>();
  for (const next of blocks.flatMap(successors)) ways.set(next, (ways.get(next) ?? 0) + 1);
  const plan: AccessPlan = new Map();
  for (const first of blocks) {
    const trace = new Trace(aligned);
    for (let block: Block | undefined = first; block && !plan.has(block);) {
      plan.set(block, block.steps.map((step) => trace.follow(step)));
      const next: Block | undefined = block.edges.find(({ share }) => share >= 0.5)?.to;
      block = next && !next.isEntry && ways.get(next) === 1 ? next : undefined;
    }
  }
  return plan;
}

class Trace {
  readonly #values: (Value | undefined)[] = [];
  #guards = 0;

  constructor(private readonly aligned: boolean) {}

  follow(step: Step): PlannedAccess | undefined {
    const access = accessOf(step);
    const planned = access && this.#plan(access);
    this.#update(step);
    return planned;
  }

  #plan({ kinds, register, offset, width, size }: Access): PlannedAccess {
    const { root, delta, constant } = this.#valueOf(register);
    const alignment = this.aligned ? width : 1;
    const tests: Guard[] = [];
    const [planned] = kinds.map((access) => {
      for (const { guard, delta: atTest } of root) {
        const start = delta - atTest + offset;
        if (guard.access === access && stretch(guard, start, size, alignment)) {
          return { tests, guard, offset: start };
        }
      }
      const number = this.#guards++;
      const guard = {
        access,
        register,
        constant,
        start: offset,
        end: offset + size,
        alignment,
        number,
      };
      root.push({ guard, delta });
      tests.push(guard);
      return { tests, guard, offset };
    });
    const isDirect = offset === 0 && constant === undefined && size === width;
    return { ...planned, direct: isDirect ? register : undefined };
  }

  #update(step: Step): void {
    const values = this.#values;
    const { a, b, i, imm } = step;
    const moved = stackMotion(step);
    if (moved !== 0) this.#shift(SP, moved);
    // deno-fmt-ignore
    switch (baseOpcode(step)) {
      case Op.la: values[a] = known(step.address + 4 + imm); break;
      case Op.li: values[a] = known(imm); break;
      case Op.mov: values[a] = this.#valueOf(b); break;
      case Op.swp: [values[a], values[b]] = [values[b], values[a]]; break;
      case Op.call: values[FP] = values[SP]; break;
      case Op.ret: values[FP] = undefined; break;
      case Op.cas: values[b] = undefined; break;
      case Op.inc: this.#shift(a, 1); break;
      case Op.dec: this.#shift(a, -1); break;
      case Op.add: this.#shift(a, i ? imm : undefined); break;
      case Op.sub: this.#shift(a, i ? -imm : undefined); break;
      case Op.cmp: case Op.cmpu: break;
      default:
        // Forgetting is always safe, and an instruction writes only the registers that it names.
        if (step.definition.operands[0] === "a") values[a] = undefined;
        if (step.definition.operands[1] === "b" && baseOpcode(step) === undefined) values[b] = undefined;
    }
  }

  #valueOf(register: number): Value {
    return this.#values[register] ??= { root: [], delta: 0 };
  }

  #shift(register: number, by: number | undefined): void {
    const { root, delta } = this.#valueOf(register);
    this.#values[register] = by === undefined ? undefined : { root, delta: delta + by };
  }
}

function known(constant: number): Value {
  return { root: [], delta: 0, constant };
}

/** Makes `guard` cover another access too, if it can. */
function stretch(guard: Guard, start: number, size: number, alignment: number): boolean {
  const from = Math.min(guard.start, start);
  const to = Math.max(guard.end, start + size);
  const staysAligned = alignment === guard.alignment && (start - guard.start) % alignment === 0;
  if (!staysAligned || to - from > MAX_SPAN) return false;
  guard.start = from;
  guard.end = to;
  return true;
}

/** What the step adds to sp by pushing or popping. */
export function stackMotion(step: Step): number {
  const { opcode } = step.definition;
  return (baseOpcode(step) === undefined ? MATH_STACK_MOTION : STACK_MOTION)[opcode] ?? 0;
}

const STACK_MOTION: Record<number, number> = {
  [Op.push]: -4,
  [Op.pop]: 4,
  [Op.call]: -8,
  [Op.ret]: 8,
};
const MATH_STACK_MOTION: Record<number, number> = {
  [MathOp.pushw]: -4,
  [MathOp.pushl]: -8,
  [MathOp.popw]: 4,
  [MathOp.popuw]: 4,
  [MathOp.popl]: 8,
};

function accessOf(step: Step): Access | undefined {
  const moved = stackMotion(step);
  if (moved > 0) return { kinds: ["read"], register: SP, offset: 0, width: 4, size: moved };
  if (moved < 0) return { kinds: ["write"], register: SP, offset: moved, width: 4, size: -moved };
  if (baseOpcode(step) === Op.cas) {
    return { kinds: ["read", "write"], register: step.a, offset: 0, width: 4, size: 4 };
  }
  return step.reachesDevice ? undefined : loadOrStoreOf(step);
}

const LOADS: Record<number, Width> = { [Op.lw]: 4, [Op.ls]: 2, [Op.lb]: 1 };
const STORES: Record<number, Width> = { [Op.stw]: 4, [Op.sts]: 2, [Op.stb]: 1 };

export function loadOrStoreOf(instruction: Instruction): Access | undefined {
  const { a, b, i, imm } = instruction;
  const opcode = baseOpcode(instruction) ?? Op.nop;
  const width = LOADS[opcode] ?? STORES[opcode];
  if (!width) return undefined;
  const isLoad = opcode in LOADS;
  return {
    kinds: [isLoad ? "read" : "write"],
    register: isLoad ? b : a,
    offset: i ? imm : 0,
    width,
    size: width,
  };
}
