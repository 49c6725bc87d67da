// What the parts of the compiler share while they work on one region, and its ways out.

import { BASE_SET } from "../../../isa/instructions.ts";
import { Slot } from "../../cpu/state.ts";
import { Action, type Exit, type ExitTable, type Tested } from "../exits.ts";
import { type Layout, type Mode, Shared, slotAddress, UNWIND } from "../layout.ts";
import type { GuardTable } from "../guards.ts";
import { call, end, i32, rarely, ret, setWord, tailCall, type Value } from "../wasm/assembler.ts";
import { BEFORE } from "./flags.ts";
import type { Frame } from "./frame.ts";
import type { Step } from "./step.ts";

/** The functions of the runtime that every region imports, in this order. */
// deno-fmt-ignore
export const enum Import { forward, refill, leave, step, interrupt, returnFromInterrupt, count }

/** How an access is guarded. It moves down this list when its guard keeps failing. */
export const enum Care {
  /** One guard may do for it and for others through the same pointer. */
  shared,
  alone,
  /** It may be among code, or reach a device or a watched page, without leaving the region. */
  careful,
}

export interface Environment {
  layout: Layout;
  exits: ExitTable;
  guards: GuardTable;
  mode: Mode;
  /** How many of them `ctr` and `ctw` can reach. */
  controlRegisters: number;
  careOf(step: Step): Care;
  isFunction(address: number): boolean;
  /** Whether code outside the region is known to lead to an address. */
  needsEntry(address: number): boolean;
  /** The slot of the table by which an address is called. */
  callSlot(address: number): number;
}

/** Where a region will be: its slot of the table, and its place among its module's functions. */
export interface Position {
  slot: number;
  index: number;
}

export class Context {
  /** The instruction set at this point. */
  set = BASE_SET;
  /** In the math set: writes the code that stores its stack. */
  storeMath?: () => void = undefined;

  /** `start` is the address whose route is 0. */
  constructor(
    readonly environment: Environment,
    readonly position: Position,
    readonly start: number,
    readonly frame: Frame,
  ) {}

  /** Leaves the region. With no `ip`, that is in the local. */
  exit(action: Action, ip: number | undefined, cause?: Exit["cause"]): void {
    const { fuel, depth } = this.frame;
    const exit = this.#prepare(action, ip, cause);
    const isJump = action === Action.jump;
    tailCall(Import.leave, i32.const(exit), fuel.get(), isJump ? depth.get() : i32.const(0));
  }

  /** Leaves the step to the interpreter if `condition` holds. Use it before changing anything. */
  exitIf(condition: Value, guard?: Tested): void {
    rarely(condition);
    this.exit(Action.interpret, this.frame.step.address, guard);
    end();
  }

  /** Has the interpreter execute the step. The region goes on, unless that has disturbed it. */
  interpret(guard?: Tested): void {
    const { step, fuel } = this.frame;
    const exit = this.#prepare(Action.interpret, step.address, guard);
    rarely(i32.eqz(call(Import.step, i32.const(exit), fuel.get(), i32.const(step.word))));
    ret(i32.const(UNWIND), i32.const(0));
    end();
  }

  #prepare(action: Action, ip: number | undefined, cause: Exit["cause"]): number {
    const { frame, set, position: { slot } } = this;
    const { path } = frame;
    frame.copyOut(-1);
    this.storeMath?.();
    if (path.result.x.register === BEFORE || path.result.y.register === BEFORE) {
      setWord(Shared.spilled, () => frame.local(BEFORE).get());
    }
    if (ip === undefined) setWord(slotAddress(Slot.ip), () => frame.ip.get());
    return this.environment.exits.add({
      action,
      ip,
      set,
      debt: path.debt,
      flags: path,
      slot,
      cause,
    });
  }
}
