// Lays nested loops out as WebAssembly, which has no goto.
//
// Each item of a sequence follows the end of a `block` that holds all the items before it, so a forward
// edge is a `br`. Nothing can branch into a loop. So an entry has a number, its route, and a landing pad
// just before its code. A `br_table` at the region's start, and one at the start of each loop on the
// way, lead there. All state is in memory on that way, the route too, so it costs the ordinary paths no
// registers.

import { Shared } from "../layout.ts";
import {
  block,
  br,
  brTable,
  end,
  i32,
  Label,
  type Local,
  loop,
  plus,
  rarely,
  select,
  setWord,
  when,
  wordAt,
} from "../wasm/assembler.ts";
import { type Block, firstBlockOf, type Item, Loop, sideEnteredLoop } from "./graph.ts";
import type { Nesting } from "./loops.ts";

export interface Writer {
  pad(block: Block): void;
  block(block: Block): void;
}

export class Structure {
  /** From 1, in the order of the code, for the blocks that have a landing pad. */
  readonly routes = new Map<Block, number>();
  /** By index: where the block's code starts, or its loop if it is a header. */
  readonly #starts: Label[];
  readonly #pads = new Map<Block, Label>();
  readonly #routed = new Map<Loop, Block[]>();
  readonly #repeats = new Map<Loop, Label>();
  readonly #hasInnerPads: boolean;
  /** The entry that only route 0 leads to, with no `br_table` on the way. */
  #direct?: Block;

  constructor(private readonly nesting: Nesting, private readonly route: Local) {
    this.#starts = nesting.blocks.map(() => new Label());
    for (const to of nesting.blocks) {
      if (!to.isEntry && !to.predecessors.some((from) => sideEnteredLoop(from, to))) continue;
      this.routes.set(to, this.routes.size + 1);
      this.#pads.set(to, new Label());
    }
    this.#hasInnerPads = this.routes.keys().some(isInsideLoop);
  }

  /** Whether more than one path leads to the block. */
  isMerge(block: Block): boolean {
    return block.predecessors.length + Number(this.routes.has(block)) > 1;
  }

  /** An edge to a block's start, or without `from` the end of its landing pad. */
  goto(from: Block | undefined, to: Block): void {
    if (!from || this.#isFallenInto(to)) return;
    br(to.index <= from.index ? this.#repeats.get(to.loop!)! : this.#starts[to.index]);
  }

  /** An edge to the landing pad of a block in the middle of `entered`. */
  gotoPad(to: Block, entered: Loop): void {
    setWord(Shared.route, () => i32.const(this.routes.get(to)!));
    br(this.#starts[entered.header.index]);
  }

  /** Route 0 leads to `start`. */
  emit(writer: Writer, start: Block): void {
    const { route, routes, nesting: { items } } = this;
    const isOutermost = !start.loop || start.isHeader && !start.loop.parent;
    if (isOutermost && start.cases.length === 0) this.#direct = start;
    this.#open(items);
    if (!isOutermost) route.set(select(route.get(), i32.const(routes.get(start)!), route.get()));
    if (routes.size > 1 || !isOutermost) {
      (isOutermost ? rarely : when)(route.get());
      if (this.#hasInnerPads) setWord(Shared.route, () => route.get());
      this.#routeAmong([...routes.keys()], undefined);
      end();
    }
    if (isOutermost) br(this.#pads.get(start)!);
    this.#sequence(items, writer);
  }

  #open(items: Item[]): void {
    for (let index = items.length - 1; index >= 0; index--) {
      const first = firstBlockOf(items[index]);
      if (!this.#isFallenInto(first)) block(this.#starts[first.index]);
      if (this.routes.has(first)) block(this.#pads.get(first));
    }
  }

  #sequence(items: Item[], writer: Writer): void {
    for (const item of items) {
      const first = firstBlockOf(item);
      if (this.routes.has(first)) {
        end();
        if (this.#hasInnerPads && first !== this.#direct) setWord(Shared.route, () => i32.const(0));
        writer.pad(first);
      }
      if (!this.#isFallenInto(first)) end();
      if (item instanceof Loop) this.#loop(item, writer);
      else writer.block(item);
    }
  }

  #loop(item: Loop, writer: Writer): void {
    this.#repeats.set(item, loop());
    this.#open(item.body);
    const routed = this.#routedIn(item);
    if (routed.length > 0) {
      rarely(wordAt(Shared.route));
      this.#routeAmong(routed, item);
      end();
    }
    writer.block(item.header);
    this.#sequence(item.body, writer);
    end();
  }

  #routeAmong(routed: Block[], within: Loop | undefined): void {
    const labels = routed.map((to) => {
      let inner = to.loop === within ? undefined : to.loop;
      while (inner && inner.parent !== within) inner = inner.parent;
      return !inner || inner.header === to ? this.#pads.get(to)! : this.#starts[inner.header.index];
    });
    brTable(
      plus(within ? wordAt(Shared.route) : this.route.get(), -this.routes.get(routed[0])!),
      labels.slice(0, -1),
      labels.at(-1)!,
    );
  }

  /** The blocks with a landing pad inside a loop, which its header's is not. */
  #routedIn(item: Loop): Block[] {
    if (!this.#routed.has(item)) {
      const inside = this.nesting.blocks.slice(item.header.index + 1, item.last + 1);
      this.#routed.set(item, inside.filter((each) => this.routes.has(each)));
    }
    return this.#routed.get(item)!;
  }

  /** Whether its only edge is the last of the block just before it, so that it needs no label. */
  #isFallenInto(to: Block): boolean {
    const [from] = to.predecessors;
    return !this.isMerge(to) && from?.index === to.index - 1 && from.loop === to.loop &&
      lastEdgeOf(from) === to;
  }
}

/** The landing pad of a loop's header lies before that loop. */
function isInsideLoop({ loop, isHeader }: Block): boolean {
  return (isHeader ? loop!.parent : loop) !== undefined;
}

/** A branch takes the edge that leaves the region, if there is one, out of line. */
export function lastEdgeOf({ next, taken }: Block): Block["next"] {
  return typeof next === "number" && typeof taken === "object" ? taken : next;
}
