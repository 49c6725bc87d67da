// A region's locals, and what they hold at the point that the compiler has reached.
//
// The core's state in memory is the home of every register, and locals are a cache of it. A register
// is loaded when it is first read, and stored after its last write in a block. So at most points the
// state is nearly exact, and a side exit or a call has little to store. Only a loop that makes no
// calls keeps registers dirty for longer.

import { slotAddress } from "../layout.ts";
import { i32, type Local, newLocal, plus, Type, type Value, wordAt } from "../wasm/assembler.ts";
import {
  BEFORE,
  type Flags,
  type Lazy,
  type Operand,
  STORED,
  storeEqual,
  storeResult,
} from "./flags.ts";
import type { Guard } from "./guard.ts";
import { FlagGroup, NO_REGISTER, type Step } from "./step.ts";

/** A register that is known to point `delta` bytes from the origin of a guard that has passed. */
export interface Pointer {
  register: number;
  guard: Guard;
  delta: number;
}

export class Path implements Flags {
  /** The registers whose locals are valid, and those of them that are newer than the state. */
  cached = 0;
  dirty = 0;
  /** Instructions that have run, and have not been taken from the fuel yet. */
  debt = 0;
  equal: Lazy = STORED;
  result: Lazy = STORED;
  pointers: readonly Pointer[] = [];

  clone(): Path {
    const copy = new Path();
    copy.cached = this.cached;
    copy.dirty = this.dirty;
    copy.debt = this.debt;
    copy.equal = this.equal;
    copy.result = this.result;
    copy.pointers = this.pointers;
    return copy;
  }
}

export class Frame {
  path = new Path();
  /** The step that is being compiled. */
  step!: Step;
  readonly scratch = newLocal();
  readonly wide = newLocal(Type.i64);
  readonly #registers: Local[] = [];

  constructor(
    readonly ip: Local,
    readonly route: Local,
    readonly fuel: Local,
    readonly depth: Local,
  ) {}

  /** Where a register is while it is cached. */
  local(register: number): Local {
    return this.#registers[register] ??= newLocal();
  }

  get(register: number): Value {
    const local = this.local(register);
    if (this.path.cached & 1 << register) return local.get();
    this.path.cached |= 1 << register;
    return local.tee(wordAt(slotAddress(register)));
  }

  /** Flags that follow from the old value are stored first, unless nobody will look at them. */
  set(register: number, value: Value): void {
    const { path, step } = this;
    const stale = (mentions(path.equal, register) ? FlagGroup.equal : 0) |
      (mentions(path.result, register) ? FlagGroup.result : 0);
    this.storeFlags(stale & step.liveFlagsAfter & ~step.setsFlags, stale);
    this.local(register).set(value);
    path.cached |= 1 << register;
    path.dirty |= 1 << register;
    if (path.pointers.some((pointer) => pointer.register === register)) {
      path.pointers = path.pointers.filter((pointer) => pointer.register !== register);
    }
  }

  /** Sets a register to another plus a constant, and so passes on what guards have shown. */
  setOffset(register: number, from: number, addend: number): void {
    const { path } = this;
    const moved = path.pointers.filter((pointer) => pointer.register === from)
      .map(({ guard, delta }) => ({ register, guard, delta: delta + addend }));
    this.set(register, plus(this.get(from), addend));
    if (moved.length > 0) path.pointers = path.pointers.concat(moved);
  }

  readonly read = ({ register, constant }: Operand): Value => {
    if (register === NO_REGISTER) return i32.const(constant);
    return register === BEFORE ? this.local(BEFORE).get() : this.get(register);
  };

  load(registers: number): void {
    for (let left = registers & ~this.path.cached; left !== 0; left &= left - 1) {
      const register = lowestOf(left);
      this.local(register).set(wordAt(slotAddress(register)));
    }
    this.path.cached |= registers;
  }

  store(registers: number): void {
    this.copyOut(registers);
    this.path.dirty &= ~registers;
  }

  /** Like `store`, in code that the main path does not run. */
  copyOut(registers: number): void {
    for (let left = registers & this.path.dirty; left !== 0; left &= left - 1) {
      const register = lowestOf(left);
      i32.store(i32.const(0), this.local(register).get(), slotAddress(register));
    }
  }

  /** Stores the groups `wanted`, and takes those `forgotten` for stored from here on. */
  storeFlags(wanted: FlagGroup, forgotten: FlagGroup = FlagGroup.all): void {
    const { path, read } = this;
    if (wanted & FlagGroup.equal && path.equal !== STORED) storeEqual(path.equal, read);
    if (wanted & FlagGroup.result && path.result !== STORED) storeResult(path.result, read);
    if (forgotten & FlagGroup.equal) path.equal = STORED;
    if (forgotten & FlagGroup.result) path.result = STORED;
  }

  /** Changes the fuel so that `debt` is left to pay. */
  pay(debt: number): void {
    if (debt !== this.path.debt) this.fuel.set(plus(this.fuel.get(), debt - this.path.debt));
    this.path.debt = debt;
  }

  /** Makes the state and the fuel exact, and forgets what the locals hold. */
  settle(): void {
    this.store(-1);
    this.storeFlags(FlagGroup.all);
    this.pay(0);
    this.path = new Path();
  }
}

function mentions({ x, y }: Lazy, register: number): boolean {
  return x.register === register || y.register === register;
}

function lowestOf(registers: number): number {
  return 31 - Math.clz32(registers & -registers);
}
