// The privileged instructions that compiled code executes by itself; cpu/control.ts has them in full.

import { CONTROL_REGISTERS, SYSTEM_REGISTERS } from "../../../isa/architecture.ts";
import { Slot } from "../../cpu/state.ts";
import { HORIZON, Shared, slotAddress, TIMER_DUE } from "../layout.ts";
import {
  doubleAt,
  end,
  f64,
  i32,
  otherwise,
  plus,
  rarely,
  select,
  setDouble,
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

const OVERTIME = slotAddress(Slot.overtime);

const isUser = (): Value => i32.eqz(wordAt(slotAddress(Slot.privileged)));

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

/** With what `Core.stopAtTimer` does. */
function setTimer(context: Context, { fuelNeeded }: Block): void {
  const { frame, frame: { fuel, scratch, step } } = context;
  const count = (): Value => frame.get(step.b);
  const left = (): Value => plus(fuel.get(), -frame.path.debt - 1);
  const before = (instructions: () => Value): Value =>
    f64.sub(doubleAt(HORIZON), f64.convertU(instructions()));
  frame.load(step.reads);
  // The old count may run out here, or the new one before the fuel is next checked.
  rarely(i32.or(i32.or(isUser(), i32.eqz(left())), i32.ltU(count(), i32.const(fuelNeeded))));
  context.interpret();
  otherwise();
  setDouble(TIMER_DUE, () => f64.add(before(left), f64.convertU(count())));
  scratch.set(select(i32.sub(left(), count()), i32.const(0), i32.gtU(left(), count())));
  setDouble(HORIZON, () => before(() => scratch.get()));
  setWord(OVERTIME, () => i32.add(wordAt(OVERTIME), scratch.get()));
  fuel.set(i32.sub(fuel.get(), scratch.get()));
  end();
}
