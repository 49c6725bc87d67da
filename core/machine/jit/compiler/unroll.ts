// Repeats the code of a small loop of one block. The copies share their guards, and only the last one
// checks the fuel and stores the flags. When the fuel will not do for all of them, a remainder loop goes
// on a round at a time, so that little of a turn is left to the interpreter.

import { Block, End } from "./graph.ts";

const MAX_COPIES = 4;
/** In instructions, of all copies together. */
const MAX_SIZE = 40;

/** Returns the new blocks. No block may have been connected yet. */
export function unroll(block: Block, maxSize: number): Block[] {
  if (block.end !== End.branch || block.taken !== block || block.next === block) return [];
  const count = Math.min(MAX_COPIES, Math.floor(Math.min(MAX_SIZE, maxSize) / block.steps.length));
  if (count < 2) return [];
  const copies = Array.from({ length: count - 1 }, () => copyOf(block));
  const remainder = block.remainder = copyOf(block);
  copies.forEach((copy, at) => (copies[at - 1] ?? block).taken = copy);
  remainder.taken = remainder;
  remainder.isRemainder = true;
  return [...copies, remainder];
}

function copyOf(block: Block): Block {
  const copy = new Block(block.address, block.weight, true);
  copy.steps.push(...block.steps.map((step) => ({ ...step })));
  copy.end = End.branch;
  copy.taken = block;
  copy.next = block.next;
  return copy;
}
