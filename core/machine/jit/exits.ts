// A side exit stores only the dirty registers, and names its record in this table. The record says how
// to make the rest of the state exact, which runtime/dispatch.ts does. That keeps exits short, and
// they are most of a region's code.

import { Slot } from "../cpu/state.ts";
import { BEFORE, type Flags, type Operand, STORED } from "./compiler/flags.ts";
import { NO_REGISTER, type Step } from "./compiler/step.ts";
import type { Span } from "./guards.ts";
import { EXIT_SIZE, type Layout, MAX_EXITS, RegionField, Shared, slotAddress } from "./layout.ts";

/** What is to happen at the exit's ip. */
export const enum Action {
  /** The interpreter executes the instruction there. */
  interpret,
  /** The turn is nearly over. */
  refuel,
  /** Another region goes on, if one starts there. */
  jump,
}

/** The words of a record. An operand takes two: the address of a word, and a constant to add to it. */
export const enum Field {
  action,
  debt,
  set,
  rule,
  /** The address of the region's record. */
  region,
  ip,
  x = ip + 2,
  y = x + 2,
  equalX = y + 2,
  equalY = equalX + 2,
}

/** A guard, and the register that has its pointer. */
export interface Tested extends Span {
  base: number;
  /** The instructions that rely on it, its own first. */
  members: Step[];
}

export interface Exit {
  action: Action;
  /** Without one, the exit's code stores ip. */
  ip: number | undefined;
  set: number;
  debt: number;
  flags: Flags;
  slot: number;
  /** The guard that has failed, or the address of the jump that has missed. */
  cause: Tested | number | undefined;
}

export class ExitTable {
  readonly #causes: Exit["cause"][] = [];

  constructor(private readonly layout: Layout) {}

  get room(): number {
    return MAX_EXITS - this.#causes.length;
  }

  /** Returns the record's address, which is the exit's name. */
  add({ action, ip, set, debt, flags: { equal, result }, slot, cause }: Exit): number {
    const { words, exits, regions } = this.layout;
    const exit = exits + EXIT_SIZE * (this.#causes.push(cause) - 1);
    const at = exit >> 2;
    words[at + Field.action] = action;
    words[at + Field.debt] = debt;
    words[at + Field.set] = set;
    words[at + Field.rule] = result.rule;
    words[at + Field.region] = regions + RegionField.size * slot;
    words[at + Field.ip] = ip === undefined ? slotAddress(Slot.ip) : Shared.zero;
    words[at + Field.ip + 1] = ip ?? 0;
    this.#put(at + Field.x, result.x);
    this.#put(at + Field.y, result.y);
    this.#put(at + Field.equalX, equal.x);
    this.#put(at + Field.equalY, equal.y);
    if (equal === STORED) words[at + Field.equalX] = slotAddress(Slot.difference);
    return exit;
  }

  actionOf(exit: number): Action {
    return this.layout.get(exit + 4 * Field.action);
  }

  slotOf(exit: number): number {
    return (this.layout.get(exit + 4 * Field.region) - this.layout.regions) / RegionField.size;
  }

  causeOf(exit: number): Exit["cause"] {
    return this.#causes[(exit - this.layout.exits) / EXIT_SIZE];
  }

  clear(): void {
    this.#causes.length = 0;
  }

  #put(at: number, { register, constant }: Operand): void {
    const { words } = this.layout;
    if (register === NO_REGISTER) words[at] = Shared.zero;
    else words[at] = register === BEFORE ? Shared.spilled : slotAddress(register);
    words[at + 1] = constant;
  }
}
