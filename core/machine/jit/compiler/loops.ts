// Puts blocks in order and finds their loops. A loop is a strongly connected component, and the loops
// inside it are those that remain without its header. That works for any graph, reducible or not.

import { type Block, End, type Item, Loop } from "./graph.ts";

export interface Nesting {
  items: Item[];
  /** In the order of their code. */
  blocks: Block[];
  loops: Loop[];
}

export function nestLoops(blocks: Block[]): Nesting {
  const nesting: Nesting = { items: [], blocks: [], loops: [] };
  const place = (block: Block): Block => {
    block.index = nesting.blocks.push(block) - 1;
    return block;
  };
  const arrange = (members: Block[], parent?: Loop): Item[] =>
    components(members, parent).map((component) => {
      const [first] = component;
      if (component.length === 1 && !first.successors.includes(first)) return place(first);
      const loop = new Loop(place(chooseHeader(component)), parent);
      nesting.loops.push(loop);
      for (const block of component) block.loop = loop;
      // After a stop, the interpreter must soon come to an entry.
      loop.header.isEntry ||= !loop.header.isCopy;
      loop.body = arrange(component.filter((block) => block !== loop.header), loop);
      loop.last = nesting.blocks.length - 1;
      return loop;
    });
  nesting.items = arrange(blocks);
  return nesting;
}

/**
 * Where the loop is entered from outside, and of those where most edges meet. A loop that the region
 * starts within has no such block. Its lowest address is then likely to head the guest's outermost loop.
 */
function chooseHeader(component: Block[]): Block {
  const members = new Set(component);
  const entered = component.filter((block) => block.predecessors.some((it) => !members.has(it)));
  const likely = entered.length > 0 ? entered : component.filter(({ end }) => end === End.dispatch);
  if (likely.length > 0) {
    return likely.reduce((best, it) =>
      it.predecessors.length > best.predecessors.length ? it : best
    );
  }
  return component.filter(({ isCopy }) => !isCopy)
    .reduce((best, it) => it.address < best.address ? it : best);
}

/** Tarjan's algorithm, on the blocks of `loop` but its header. Edges between components go forwards. */
function components(members: Block[], loop?: Loop): Block[][] {
  const found: Block[][] = [];
  const numbers = new Map<Block, number>();
  const stack: Block[] = [];
  const visit = (block: Block): number => {
    const [number, depth] = [numbers.size, stack.length];
    numbers.set(block, number);
    stack.push(block);
    let lowest = number;
    for (const next of block.successors) {
      if (next.loop !== loop || next === loop?.header) continue;
      lowest = Math.min(lowest, numbers.get(next) ?? visit(next));
    }
    if (lowest === number) {
      found.push(stack.splice(depth));
      for (const member of found.at(-1)!) numbers.set(member, Infinity);
    }
    return lowest;
  };
  for (const block of [...loop?.header.successors ?? [], ...members]) {
    if (block.loop === loop && block !== loop?.header && !numbers.has(block)) visit(block);
  }
  return found.reverse();
}
