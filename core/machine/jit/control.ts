// Lays nested loops out as WebAssembly, and finds the way from one block to another.
//
// Each item of a sequence follows the end of a `block` that holds all the items before it, so a
// forward edge is a `br`. WebAssembly cannot branch into a loop. To reach a block inside one, an edge
// puts that block's number in the `route` local and goes to the loop's start, where a `br_table`
// passes it inwards. The look-up table enters the region in the same way.

import { type Block, successors } from "./graph.ts";
import { blocksOf, isBrief, isLoop, type Item, type Loop } from "./loops.ts";
import { block, br, brTable, type Code, i32, Label, type Local, loop, plus, when } from "./wasm.ts";

export class Control {
  /** In the order of their code. */
  readonly blocks: Block[];
  /** The numbers, from 1, of the blocks that are reached by `route`. */
  readonly routes = new Map<Block, number>();

  /** The items around each block, outermost first, and then the block itself. */
  readonly #paths = new Map<Block, Item[]>();
  readonly #starts = new Map<Item, Label>();
  readonly #repeats = new Map<Item, Label>();

  constructor(private readonly items: Item[], private readonly route: Local) {
    this.#survey(items, []);
    this.blocks = items.flatMap(blocksOf);
    const routed = new Set(this.blocks.filter((each) => each.isEntry));
    for (const from of this.blocks) {
      for (const to of successors(from)) {
        if (!this.isBackEdge(from, to) && headOf(this.#gate(from, to)) !== to) routed.add(to);
      }
    }
    for (const each of this.blocks) {
      if (routed.has(each)) this.routes.set(each, this.routes.size + 1);
    }
  }

  isLoopHead(block: Block): boolean {
    const around = this.#paths.get(block)!.at(-2);
    return around !== undefined && headOf(around) === block;
  }

  isBackEdge(from: Block, to: Block): boolean {
    return this.isLoopHead(to) && this.#paths.get(from)!.includes(this.#paths.get(to)!.at(-2)!);
  }

  goto(from: Block, to: Block): Code {
    const isBack = this.isBackEdge(from, to);
    const gate = isBack ? this.#paths.get(to)!.at(-2)! : this.#gate(from, to);
    const route = i32.const(headOf(gate) === to ? 0 : this.routes.get(to)!);
    return [
      isLoop(gate) ? this.route.set(route) : [],
      br((isBack ? this.#repeats : this.#starts).get(gate)!),
    ];
  }

  /** The whole region. It starts at the block that `route` names, or else goes to `otherwise`. */
  emit(code: Map<Block, Code>, otherwise: Label): Code {
    return this.#sequence(this.items, code, this.#router(this.items, otherwise));
  }

  #sequence(items: Item[], code: Map<Block, Code>, first: Code): Code {
    return items.reduce((before: Code, item) => [
      block(this.#starts.get(item)!, before),
      isLoop(item) ? this.#loop(item, code) : code.get(item)!,
    ], first);
  }

  #loop(item: Loop, code: Map<Block, Code>): Code {
    const { items } = item;
    const hasSideEntry = blocksOf(item).slice(1).some((each) => this.routes.has(each));
    const router = hasSideEntry
      ? when(this.route.get, this.#router(items, this.#starts.get(items[0])!))
      : [];
    return loop(this.#repeats.get(item)!, this.#sequence(items, code, router));
  }

  #router(items: Item[], otherwise: Label): Code {
    const routed = items.flatMap((item) =>
      blocksOf(item).filter((each) => this.routes.has(each)).map((each) => ({ item, each }))
    );
    const index = plus(this.route.get, -this.routes.get(routed[0].each)!);
    return brTable(index, routed.map(({ item }) => this.#starts.get(item)!), otherwise);
  }

  /** The outermost item that holds `to` but not `from`. */
  #gate(from: Block, to: Block): Item {
    const path = this.#paths.get(from)!;
    return this.#paths.get(to)!.find((item, depth) => item !== path[depth])!;
  }

  #survey(items: Item[], around: Item[]): void {
    for (const item of items) {
      this.#starts.set(item, new Label());
      if (isLoop(item)) {
        // After a stop, the interpreter must soon come to an entry. Brief inner loops need none.
        headOf(item).isEntry ||= around.length === 0 || !isBrief(item);
        this.#repeats.set(item, new Label());
        this.#survey(item.items, [...around, item]);
      } else this.#paths.set(item, [...around, item]);
    }
  }
}

function headOf(item: Item): Block {
  return isLoop(item) ? item.items[0] as Block : item;
}
