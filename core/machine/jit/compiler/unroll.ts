// Repeats the code of a small loop of one block. The copies share their guards, and only the last one
// checks the fuel and stores the flags.

import { Block, End } from "./graph.ts";

const MAX_COPIES = 4;
/** In instructions, of all copies together. */
const MAX_SIZE = 40;

/** Returns the new blocks. No block may have been connected yet. */
export function unroll(block: Block, maxSize: number): Block[] {
  if (block.end !== End.branch || block.taken !== block || block.next === block) return [];
  const copies: Block[] = [];
  const count = Math.min(MAX_COPIES, Math.floor(Math.min(MAX_SIZE, maxSize) / block.steps.length));
  for (let last = block; copies.length + 1 < count; last = last.taken as Block) {
    const copy = new Block(block.address, block.weight, true);
    copy.steps.push(...block.steps.map((step) => ({ ...step })));
    copy.end = End.branch;
    copy.taken = block;
    copy.next = block.next;
    copies.push(last.taken = copy);
  }
  return copies;
}
