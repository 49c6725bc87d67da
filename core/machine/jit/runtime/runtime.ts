// The table that holds every region's function, and the Wasm that regions rely on.

import type { Memory } from "../../memory/memory.ts";
import { Import } from "../compiler/context.ts";
import { GuardTable } from "../guards.ts";
import { CacheField, type Layout, MAX_REGIONS, type Mode, REGION, TABLE_SIZE } from "../layout.ts";
import type { Body, Signature } from "../wasm/assembler.ts";
import { type Callable, Linker } from "../wasm/module.ts";
import { forward, LEAVE, leave, RUN, run, STEP, step } from "./dispatch.ts";
import {
  INTERRUPT,
  interrupt,
  PREEMPT,
  preempt,
  RETURN_FROM_INTERRUPT,
  returnFromInterrupt,
} from "./interrupts.ts";
import { REFILL, refill } from "./refill.ts";
import { FILL_TLB, fillTlb, TRANSLATE, translate } from "./tlb.ts";

/** What the runtime asks of the interpreter, and waits for. */
export interface Assistant {
  /** Executes the instruction of an exit. Returns 1 if compiled code may go on. */
  takeStep(exit: number, fuel: number, word: number): number;
  /** Goes on from where `retint` has led, towards an entry. Returns the fuel that is left. */
  catchUp(fuel: number): number;
  /** Goes on towards the turn's end, and returns the same. */
  runOut(fuel: number): number;
}

/** What the runtime needs to know of a region. */
export interface Placed {
  slot: number;
  mode: Mode;
  start: number;
}

export interface Loadable extends Placed {
  body: Body;
}

export class Runtime {
  /** Runs compiled code from the core's ip, and returns the fuel that is left. */
  readonly run: (fuel: number) => number;
  readonly guards: GuardTable;

  readonly #table = new WebAssembly.Table({
    element: "anyfunc",
    initial: TABLE_SIZE,
    maximum: TABLE_SIZE,
  });
  readonly #linker: Linker;
  readonly #forward: Callable;
  /** Where the runtime's own guards end. */
  readonly #ownGuards: number;
  readonly #callSlots = new Map<Mode, Map<number, number>>();
  #nextCallSlot = MAX_REGIONS;

  constructor(
    memory: Memory,
    private readonly layout: Layout,
    hasKernelStacks: boolean,
    { takeStep, catchUp, runOut }: Assistant,
  ) {
    const guards = this.guards = new GuardTable(layout);
    const parts = { layout, guards, hasKernelStacks };
    // Both lists are in the order of `Own`.
    const assistants: [Signature, Callable][] = [[STEP, takeStep], [RUN, catchUp], [RUN, runOut]];
    const functions: [Signature, Body][] = [
      [REGION, forward(layout)],
      [REFILL, refill()],
      [LEAVE, leave(layout)],
      [STEP, step()],
      [INTERRUPT, interrupt(parts)],
      [RETURN_FROM_INTERRUPT, returnFromInterrupt(parts)],
      [TRANSLATE, translate(layout)],
      [FILL_TLB, fillTlb()],
      [PREEMPT, preempt(parts)],
      [RUN, run(layout)],
    ];
    const signatures = [...new Set(functions.map(([signature]) => signature))];
    const linker = (imports: [Signature, Callable][]): Linker =>
      new Linker(memory.wasm, this.#table, signatures, imports);
    const made = linker(assistants).instantiate(functions);
    this.run = made.at(-1) as Runtime["run"];
    this.#linker = linker(
      made.slice(0, Import.count).map((callable, at) => [functions[at][0], callable]),
    );
    this.#table.set(0, this.#forward = made[0]);
    this.#ownGuards = guards.next;
  }

  get callSlotsLeft(): number {
    return TABLE_SIZE - this.#nextCallSlot;
  }

  /** Makes one module of these regions. */
  load(regions: Loadable[]): void {
    const functions = this.#linker.instantiate(regions.map(({ body }) => [REGION, body]));
    regions.forEach((region, at) => {
      this.#table.set(region.slot, functions[at]);
      this.aimCalls(region);
    });
  }

  /** It holds a guess at the region for that address. A region checks that it is the right one. */
  callSlot(mode: Mode, address: number): number {
    if (!this.#callSlots.has(mode)) this.#callSlots.set(mode, new Map());
    const slots = this.#callSlots.get(mode)!;
    if (!slots.has(address)) {
      this.#table.set(this.#nextCallSlot, this.#forward);
      slots.set(address, this.#nextCallSlot++);
    }
    return slots.get(address)!;
  }

  /** Makes the region the guess for calls to its start. */
  aimCalls({ slot, mode, start }: Placed): void {
    this.#table.set(this.callSlot(mode, start), this.#table.get(slot));
  }

  /** Of the runtime's own guards, which go by no space's version. */
  emptyCaches(): void {
    const { layout } = this;
    for (let cache = layout.guards; cache < this.#ownGuards; cache += CacheField.size) {
      layout.set(cache + CacheField.limit, 0);
    }
  }

  /** Lets go of every region. */
  clear(): void {
    for (let slot = 1; slot < this.#nextCallSlot; slot++) this.#table.set(slot, null);
    this.#callSlots.clear();
    this.#nextCallSlot = MAX_REGIONS;
    this.guards.next = this.#ownGuards;
  }
}
