// Guest loads and stores. Each is a plain Wasm access behind a guard, which exits if the memory is not
// RAM that the core may use without telling anyone. See guard.ts.

import { SP } from "../../../isa/instructions.ts";
import { RAM_OFFSET } from "../../memory/memory.ts";
import { missesCache, physicalOf } from "../guards.ts";
import { Shared, slotAddress, Tlb } from "../layout.ts";
import {
  block,
  br,
  brRarely,
  call,
  end,
  i32,
  type Load,
  type Local,
  newLocal,
  plus,
  rarely,
  type Store,
  type Value,
  wordAt,
} from "../wasm/assembler.ts";
import { Care, type Context, Import } from "./context.ts";
import type { Block } from "./graph.ts";
import { Guard } from "./guard.ts";
import type { Step } from "./step.ts";

/** An address in the Wasm memory. */
export interface Place {
  base: Local;
  offset: number;
}

const LOADS: Load[] = [i32.load8, i32.load16, i32.load];
const STORES: Store[] = [i32.store8, i32.store16, i32.store];

export class Accesses {
  readonly #guards: Guard[] = [];
  readonly #address = newLocal();
  /** By base register. */
  readonly #physical: Local[] = [];

  constructor(private readonly context: Context) {}

  load(step: Step, within: Block): Value {
    const load = LOADS[step.access!.size >> 1];
    if (this.context.environment.careOf(step) !== Care.careful) {
      const { base, offset } = this.locate(step, within);
      return load(base.get(), offset);
    }
    const { scratch } = this.context.frame;
    this.#carefully(
      step,
      ({ base, offset }) => scratch.set(load(base.get(), offset)),
      () => scratch.set(wordAt(slotAddress(step.a))),
    );
    return scratch.get();
  }

  store(step: Step, within: Block, value: () => Value): void {
    const store = ({ base, offset }: Place): void =>
      STORES[step.access!.size >> 1](base.get(), value(), offset);
    if (this.context.environment.careOf(step) !== Care.careful) store(this.locate(step, within));
    else this.#carefully(step, store, () => {});
  }

  /** Makes sure that the step's access is plain, or else exits. */
  locate(step: Step, within: Block): Place {
    const { context } = this;
    const { frame, environment } = context;
    const { base, offset, writes } = step.access!;
    const care = environment.careOf(step);
    frame.load(1 << base);
    this.#checkAlignment(step, (fails) => context.exitIf(fails));
    const known = care === Care.shared && this.#share(step);
    if (known) return known;

    const tlb = care === Care.careful && writes
      ? Tlb.nearCode
      : writes || care === Care.shared && this.#expectsWrite(step, within)
      ? Tlb.write
      : Tlb.read;
    const guard = new Guard(environment.guards.add(), tlb, step);
    const isShared = care === Care.shared && this.#extend(guard, step, 0);
    const place = this.#check(guard, isShared, (fails) => context.exitIf(fails, guard));
    if (isShared) {
      frame.path.pointers = [...frame.path.pointers, { register: base, guard, delta: 0 }];
    }
    return isShared && !guard.physical ? { base: place.base, offset: RAM_OFFSET + offset } : place;
  }

  finish(): void {
    for (const guard of this.#guards) this.context.environment.guards.describe(guard.cache, guard);
  }

  /** Finds a guard that has passed and can vouch for the step too. */
  #share(step: Step): Place | undefined {
    const { frame } = this.context;
    const { base, offset, writes } = step.access!;
    for (const { register, guard, delta } of frame.path.pointers) {
      if (register !== base || writes && guard.tlb === Tlb.read) continue;
      if (!this.#extend(guard, step, delta)) continue;
      guard.members.push(step);
      if (!guard.physical) return { base: frame.local(base), offset: RAM_OFFSET + offset };
      const first = guard.members[0].access!.offset;
      return { base: guard.physical, offset: RAM_OFFSET + delta + offset - first };
    }
  }

  /** Wasm adds an offset without wrapping, so the register itself must not lie below the span. */
  #extend(guard: Guard, { access }: Step, delta: number): boolean {
    const { offset, size } = access!;
    if (offset < -RAM_OFFSET) return false;
    const { translated } = this.context.environment.mode;
    const lowest = translated ? offset : Math.min(offset, 0);
    return guard.extend(delta + lowest, delta + offset + size, translated);
  }

  /** If so, a load's guard is made to do for the store as well. */
  #expectsWrite(step: Step, { steps }: Block): boolean {
    const { base } = step.access!;
    if (base === SP && !this.context.environment.mode.translated) return true;
    for (let index = steps.indexOf(step); index < steps.length; index++) {
      const { access, writes } = steps[index];
      if (access?.writes && access.base === base) return true;
      if (writes & 1 << base) break;
    }
    return false;
  }

  #check(guard: Guard, isShared: boolean, leaveIf: (fails: Value) => void): Place {
    const { frame, environment: { layout, mode } } = this.context;
    const { offset, size } = guard.members[0].access!;
    const origin = frame.local(guard.base);
    this.#guards.push(guard);
    rarely(missesCache(origin.get(), guard.cache));
    leaveIf(call(Import.refill, i32.const(guard.cache), origin.get(), wordAt(Shared.space)));
    end();
    let base = isShared ? origin : this.#address;
    if (mode.translated) {
      if (isShared) base = guard.physical = this.#reusePhysical(guard.base);
      base.set(physicalOf(plus(origin.get(), offset), guard.cache));
    } else if (!isShared) base.set(plus(origin.get(), offset));

    if (guard.tlb === Tlb.nearCode) {
      const isCode = (at: number): Value =>
        i32.load8(i32.shrU(plus(base.get(), at), i32.const(2)), layout.codeMap);
      let touchesCode = isCode(size - 1);
      for (let at = 0; at < size - 1; at += 4) touchesCode = i32.or(touchesCode, isCode(at));
      leaveIf(touchesCode);
    }
    return { base, offset: RAM_OFFSET };
  }

  #reusePhysical(register: number): Local {
    const { path } = this.context.frame;
    const local = this.#physical[register] ??= newLocal();
    path.pointers = path.pointers.filter(({ guard }) => guard.physical !== local);
    return local;
  }

  #checkAlignment({ access }: Step, leaveIf: (fails: Value) => void): void {
    const { frame, environment: { mode } } = this.context;
    const { base, offset, size } = access!;
    if (!mode.aligned || size === 1) return;
    const low = Math.min(size, 4) - 1;
    leaveIf(i32.and(plus(frame.get(base), offset & low), i32.const(low)));
  }

  /** Makes the access if it is plain. If not, the interpreter does, and `afterwards` follows. */
  #carefully(step: Step, access: (place: Place) => void, afterwards: () => void): void {
    const { context } = this;
    const tlb = step.access!.writes ? Tlb.nearCode : Tlb.read;
    const guard = new Guard(context.environment.guards.add(), tlb, step);
    context.frame.load(step.reads);
    const done = block();
    const slow = block();
    const leaveIf = (fails: Value): void => brRarely(fails, slow);
    this.#checkAlignment(step, leaveIf);
    access(this.#check(guard, false, leaveIf));
    br(done);
    end();
    context.interpret(guard);
    afterwards();
    end();
  }
}
