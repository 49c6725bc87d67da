// The order of the blocks, and which dominates which. Nothing here recurses, since one function may
// have a hundred thousand blocks.

import { dropPredecessor } from "./edges.ts";
import type { Block, Procedure } from "./ir.ts";

/** Puts the blocks in reverse postorder, and drops those that cannot be reached. */
export function orderBlocks(procedure: Procedure): void {
  const [UNSEEN, SEEN] = [-1, -2];
  for (const block of procedure.blocks) block.index = UNSEEN;
  const order: Block[] = [];
  const [entry] = procedure.blocks;
  entry.index = SEEN;
  // The last successor is visited first, which leaves the blocks as the source has them.
  const stack = [{ block: entry, left: entry.successors.length }];
  for (let top; (top = stack.at(-1));) {
    const block = top.block.successors[--top.left];
    if (!block) order.push(stack.pop()!.block);
    else if (block.index === UNSEEN) {
      block.index = SEEN;
      stack.push({ block, left: block.successors.length });
    }
  }
  for (const block of procedure.blocks) {
    if (block.index === SEEN) continue;
    for (const to of block.successors) if (to.index === SEEN) dropPredecessor(block, to);
  }
  procedure.blocks = order.reverse();
  procedure.blocks.forEach((block, index) => block.index = index);
}

/** By the iteration of Cooper, Harvey and Kennedy. It orders the blocks first. */
export function findDominators(procedure: Procedure): void {
  orderBlocks(procedure);
  const { blocks } = procedure;
  for (const block of blocks) Object.assign(block, { dominator: undefined, dominated: [] });
  for (let changed = true; changed;) {
    changed = false;
    for (const block of blocks) {
      // From the latest, so that a long ladder of exits is climbed once and not once a rung.
      const known = block.predecessors.filter((from) => from.dominator || from.index === 0)
        .sort((a, b) => b.index - a.index);
      const dominator = known.length > 0 ? known.reduce(commonDominator) : undefined;
      changed ||= dominator !== block.dominator;
      block.dominator = dominator;
    }
  }
  for (const block of blocks) block.dominator?.dominated.push(block);
  let clock = 0;
  walkDominators(procedure, (block) => {
    block.enter = clock++;
    return () => block.leave = clock++;
  });
}

export function commonDominator(a: Block, b: Block): Block {
  while (a !== b) {
    if (a.index > b.index) a = a.dominator!;
    else b = b.dominator!;
  }
  return a;
}

/** A block dominates itself. */
export function dominates(a: Block, b: Block): boolean {
  return a.enter <= b.enter && b.leave <= a.leave;
}

/** Visits a block before those that it dominates, and calls what `visit` returns after them. */
export function walkDominators(procedure: Procedure, visit: (block: Block) => () => unknown): void {
  const stack: (Block | (() => unknown))[] = [procedure.blocks[0]];
  for (let next; (next = stack.pop());) {
    if (typeof next === "function") next();
    else {
      stack.push(visit(next));
      for (let at = next.dominated.length; at-- > 0;) stack.push(next.dominated[at]);
    }
  }
}
