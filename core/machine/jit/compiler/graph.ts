// A region's control-flow graph.

import { BASE_SET } from "../../../isa/instructions.ts";
import { FlagGroup, type Step } from "./step.ts";

/** Where an edge leads: to a block, or out of the region to an address. */
export type Target = Block | number;

/** How a block passes control on. */
export const enum End {
  /** To `next`. It may end in `j`, or in a call that has been inlined. */
  next,
  /** To `taken` or `next`. With no `taken`, the target is in a register. */
  branch,
  /** A `call` or an `int`, which is expected to come back to `next`. */
  call,
  /** `ret` or `retint`. */
  return,
  /** The `ret` of an inlined function, which is expected to go to `next`. */
  inlinedReturn,
  /** To the address in a register, by way of `next` if any target is known. */
  jump,
  /** It has no steps, and picks the one of its `cases` that such a jump is for. */
  dispatch,
}

export class Block {
  readonly steps: Step[] = [];
  end = End.next;
  taken?: Target = undefined;
  next?: Target = undefined;
  cases: Block[] = [];
  /** Where edges to it lead if the fuel is short; see unroll.ts. */
  remainder?: Block = undefined;
  isRemainder = false;
  /** The instruction set at its end. Only a block that leaves the region ends in the math set. */
  set = BASE_SET;
  /** Whether other regions, and the interpreter, can come in here. */
  isEntry = false;
  /** With one for each edge. */
  readonly successors: Block[] = [];
  readonly predecessors: Block[] = [];

  // Filled in by loops.ts.
  /** Its place in the code. Only edges to the header of an enclosing loop go backwards. */
  index = 0;
  loop?: Loop = undefined;

  // Filled in by liveness.ts.
  liveRegisters = 0;
  liveFlags = FlagGroup.none;
  /** The most instructions that can run from its start before the fuel is next checked. */
  fuelNeeded = 0;

  /** `weight` is roughly how often it has run. A copy, by inlining or unrolling, is no entry. */
  constructor(readonly address: number, readonly weight: number, readonly isCopy: boolean) {}

  get isHeader(): boolean {
    return this.loop?.header === this;
  }

  connect(): void {
    for (const target of [this.taken, this.next, ...this.cases]) this.#connectTo(target);
  }

  #connectTo(target: Target | undefined): void {
    if (typeof target !== "object") return;
    this.successors.push(target);
    target.predecessors.push(this);
    this.#connectTo(target.remainder);
  }
}

export class Loop {
  /** What follows the header: blocks, and the loops inside this one. */
  body: Item[] = [];
  /** The index of its last block. */
  last = 0;
  /** The registers that stay in locals from one round to the next; see liveness.ts. */
  cached = 0;
  /** Those of them that are not stored until the loop is left. */
  dirty = 0;

  constructor(readonly header: Block, readonly parent?: Loop) {}
}

export type Item = Block | Loop;

export function firstBlockOf(item: Item): Block {
  return item instanceof Loop ? item.header : item;
}

/** The outermost loop that an edge enters elsewhere than at its header, if there is one. */
export function sideEnteredLoop(from: Block, to: Block): Loop | undefined {
  let entered: Loop | undefined;
  for (let loop = to.loop; loop && loop.header.index > from.index; loop = loop.parent) {
    entered = loop;
  }
  return entered?.header === to ? undefined : entered;
}
