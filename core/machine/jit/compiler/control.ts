// The privileged instructions that compiled code executes by itself; cpu/control.ts has them in full.

import { CONTROL_REGISTERS, SYSTEM_REGISTERS } from "../../../isa/architecture.ts";
import { Count, COUNTS_OFFSET, Slot } from "../../cpu/state.ts";
import { Shared, slotAddress } from "../layout.ts";
import {
  end,
  f64,
  i32,
  otherwise,
  plus,
  rarely,
  select,
  setWord,
  type Value,
  wordAt,
} from "../wasm/assembler.ts";
import type { Context } from "./context.ts";
import type { Block } from "./graph.ts";

/** Those whose values are not words of the state. */
const DERIVED: number[] = [CONTROL_REGISTERS.flags, SYSTEM_REGISTERS.timer];
/** Those that take any value, and choose no space. */
const PLAIN: number[] = [
  CONTROL_REGISTERS.vectorTable,
  SYSTEM_REGISTERS.faultAddress,
  SYSTEM_REGISTERS.faultAccess,
  SYSTEM_REGISTERS.kernelStack,
];

const isUser = (): Value => i32.eqz(wordAt(slotAddress(Slot.privileged)));
const countAddress = (count: number): number => COUNTS_OFFSET + 8 * count;

/** `cli` and `sti`. */
export function setInterrupts(context: Context, allowed: boolean): void {
  context.exitIf(allowed ? i32.or(isUser(), wordAt(Shared.pending)) : isUser());
  setWord(slotAddress(Slot.interrupts), () => i32.const(Number(allowed)));
}

/** `ctr`. */
export function readControl(context: Context): Value {
  const { a, b: number } = context.frame.step;
  if (number >= context.environment.controlRegisters || DERIVED.includes(number)) {
    context.interpret();
    return wordAt(slotAddress(a));
  }
  context.exitIf(isUser());
  return wordAt(slotAddress(Slot.control + number));
}

/** `ctw`. */
export function writeControl(context: Context, block: Block): void {
  const { frame, frame: { step: { a: number, b } } } = context;
  if (number >= context.environment.controlRegisters) return context.interpret();
  if (number === SYSTEM_REGISTERS.timer) return setTimer(context, block);
  if (!PLAIN.includes(number)) return context.interpret();
  context.exitIf(isUser());
  setWord(slotAddress(Slot.control + number), () => frame.get(b));
}

/** A turn ends where the timer runs out, so this may take fuel away. */
function setTimer(context: Context, { fuelNeeded }: Block): void {
  const { frame, frame: { fuel, scratch: left, step } } = context;
  const count = (): Value => frame.get(step.b);
  const horizon = (): Value => f64.load(i32.const(0), countAddress(Count.horizon));
  const spent = frame.path.debt + 1;
  frame.load(step.reads);
  left.set(plus(fuel.get(), -spent));
  // The old count may run out here, or the new one before the fuel is next checked.
  rarely(i32.or(i32.or(isUser(), i32.eqz(left.get())), i32.ltU(count(), i32.const(fuelNeeded))));
  context.interpret();
  otherwise();
  f64.store(
    i32.const(0),
    f64.add(f64.sub(horizon(), f64.convertU(left.get())), f64.convertU(count())),
    countAddress(Count.timerDue),
  );
  // From here, `left` is the fuel that is taken away.
  left.set(select(i32.sub(left.get(), count()), i32.const(0), i32.gtU(left.get(), count())));
  f64.store(
    i32.const(0),
    f64.sub(horizon(), f64.convertU(left.get())),
    countAddress(Count.horizon),
  );
  fuel.set(i32.sub(fuel.get(), left.get()));
  end();
}
