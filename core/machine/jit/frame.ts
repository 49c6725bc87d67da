// The locals of a region's function. Guest registers live in them from entry to exit.

import type { Guard } from "./accesses.ts";
import { type Code, type FixedWord, I64, type Local, Locals, wordAt } from "./wasm.ts";
import type { Workspace } from "./workspace.ts";

export class Frame {
  readonly locals: Locals = new Locals();
  /** The function's parameter: the label of the block to go to; see control.ts. */
  readonly route: Local = this.locals.add();
  /** Fuel left beyond the region's longest path, as of the last place where it was paid. */
  readonly fuel: Local = this.locals.add();
  /** The target of an indirect jump, or where the guest goes on after an exit. */
  readonly ip: Local = this.locals.add();

  // What lazy flags are made from; see flags.ts.
  readonly left: Local = this.locals.add();
  readonly right: Local = this.locals.add();
  readonly result: Local = this.locals.add();
  readonly before: Local = this.locals.add();
  readonly operand: Local = this.locals.add();

  // These hold nothing from one step to the next.
  readonly scratch: Local = this.locals.add();
  readonly x: Local = this.locals.add(I64);
  readonly y: Local = this.locals.add(I64);

  readonly #cached = new Map<number, Local>();
  readonly #written = new Set<number>();
  readonly #guards: Local[] = [];

  constructor(readonly workspace: Workspace) {}

  /** A word of the core's state, where it lies in memory. */
  slot(slot: number): FixedWord {
    return wordAt(this.workspace.state + 4 * slot);
  }

  /** A register, or another word of the state that is kept in a local. */
  get(slot: number): Code {
    return this.#local(slot).get;
  }

  set(slot: number, value: Code): Code {
    this.#written.add(slot);
    return this.#local(slot).set(value);
  }

  /** Holds the first address that a guard covers. */
  guarded({ number }: Guard): Local {
    return this.#guards[number] ??= this.locals.add();
  }

  /** Call these two last, when it is known which registers the region uses. */
  loadRegisters(): Code {
    return [...this.#cached].map(([slot, local]) => local.set(this.slot(slot).get));
  }

  storeRegisters(): Code {
    return [...this.#written].map((slot) => this.slot(slot).set(this.get(slot)));
  }

  #local(slot: number): Local {
    if (!this.#cached.has(slot)) this.#cached.set(slot, this.locals.add());
    return this.#cached.get(slot)!;
  }
}
