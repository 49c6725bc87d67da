// Repeats the bodies of small inner loops. Fuel is then checked, and flags are stored, once for
// several rounds, and one test covers the accesses of them all; see accesses.ts.

import type { Block } from "./graph.ts";
import { blocksOf, isBrief, isLoop, type Item, type Loop } from "./loops.ts";

const MAX_COPIES = 8;
/** In instructions, after unrolling. */
const MAX_SIZE = 64;
/** Instructions added to one region. */
const MAX_GROWTH = 500;

/** Rewires the loops, and returns the blocks that it has added. */
export function unrollLoops(items: Item[]): Block[] {
  const added: Block[] = [];
  for (const loop of innermostLoops(items)) {
    if (sizeOf(added) < MAX_GROWTH) added.push(...unroll(loop));
  }
  return added;
}

function innermostLoops(items: Item[]): Loop[] {
  return items.filter(isLoop).flatMap((loop) =>
    loop.items.some(isLoop) ? innermostLoops(loop.items) : [loop]
  );
}

function sizeOf(blocks: Block[]): number {
  return blocks.reduce((sum, { steps }) => sum + steps.length, 0);
}

function unroll(loop: Loop): Block[] {
  const body = blocksOf(loop);
  const [head] = body;
  const copies = Math.min(MAX_COPIES, 2 ** Math.floor(Math.log2(MAX_SIZE / sizeOf(body))));
  if (copies < 2 || head.count <= copies || isBrief(loop)) return [];

  head.isEntry = true;
  const rounds = [body];
  while (rounds.length < copies) {
    rounds.push(body.map((block) => ({ ...block, isEntry: false })));
  }
  rounds.forEach((round, number) => {
    const nextHead = rounds[(number + 1) % copies][0];
    for (const block of round) {
      block.edges = block.edges.map((edge) => ({
        ...edge,
        to: edge.to === head ? nextHead : round[body.indexOf(edge.to!)] ?? edge.to,
      }));
    }
  });
  return rounds.slice(1).flat();
}
