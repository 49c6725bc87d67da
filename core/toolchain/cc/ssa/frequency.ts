// Guesses how often each block runs: first how each branch goes, then what follows from that.

import type { Block, Loop, Procedure, Value } from "./ir.ts";
import { contains, isHeader } from "./loops.ts";

const RARE = 0.002;
const UNLIKELY = 0.05;
/** A loop with one way out takes it this often. */
const EXIT = 1 / 10;
const MAX_TRIPS = 64;
/** Deeper loops are not guessed to run more, or the numbers would overflow. */
const MAX_DEPTH = 12;

/** For each block by index, the chance of going to each of its successors. */
export type Chances = number[][];

/** Needs the loops, inner ones first. */
export function estimateFrequencies(procedure: Procedure, loops: Loop[]): Chances {
  const { blocks } = procedure;
  const doomed = findDoomed(blocks);
  const exits = new Map(loops.map((loop) => [loop, countExits(loop)]));
  const chances = blocks.map((block): number[] => {
    if (block.terminator.op !== "branch") {
      return block.successors.map(() => 1 / block.successors.length);
    }
    const chance = chanceOfBranch(block, doomed, exits);
    return [chance, 1 - chance];
  });

  const trips = new Map<Block, number>();
  /** Sends one unit from the first block through the others, and returns how much comes back. */
  const flow = (region: Block[], loop?: Loop): number => {
    let back = 0;
    for (const block of region) block.frequency = block === region[0] ? 1 : 0;
    for (const block of region) {
      block.frequency *= trips.get(block) ?? 1;
      block.successors.forEach((to, at) => {
        const share = block.frequency * chances[block.index][at];
        if (to === region[0]) back += share;
        else if (to.index > block.index && (!loop || contains(loop, to))) to.frequency += share;
      });
    }
    return back;
  };
  for (const loop of loops) {
    const rounds = 1 / Math.max(1 - flow(loop.blocks, loop), 1 / MAX_TRIPS);
    trips.set(loop.header, loop.depth > MAX_DEPTH ? 1 : rounds);
  }
  flow(blocks);
  for (const block of blocks) block.frequency = Math.max(block.frequency, 1e-9);
  return chances;
}

/** The blocks from which every way ends in `abort` or the like. */
function findDoomed(blocks: Block[]): Set<Block> {
  const doomed = new Set<Block>();
  const isCold = ({ op, args }: Value): boolean =>
    op === "call" && Boolean(args[0].global?.variable?.attributes.cold);
  for (const block of blocks.toReversed()) {
    const leadsOn = block.terminator.op === "return" ||
      block.successors.some((to) => !doomed.has(to));
    if (!leadsOn || block.code.some(isCold)) doomed.add(block);
  }
  return doomed;
}

function countExits(loop: Loop): number {
  return loop.blocks.filter(({ successors }) => successors.some((to) => !contains(loop, to)))
    .length;
}

function chanceOfBranch(block: Block, doomed: Set<Block>, exits: Map<Loop, number>): number {
  const { loop, successors: [yes, no], terminator: { imm: hint, args: [test] } } = block;
  if (loop && contains(loop, yes) !== contains(loop, no)) {
    // A loop of many exits, such as an interpreter's, is no shorter for having them.
    const exit = EXIT / Math.sqrt(exits.get(loop)!);
    return contains(loop, yes) ? 1 - exit : exit;
  }
  if (doomed.has(yes) !== doomed.has(no)) return doomed.has(yes) ? RARE : 1 - RARE;
  if (hint !== 0) return hint > 0 ? 1 - UNLIKELY : UNLIKELY;
  if (entersLoop(yes) !== entersLoop(no)) return entersLoop(yes) ? 0.75 : 0.25;
  if (test.op === "eq" || test.op === "ne") return test.op === "eq" ? 0.4 : 0.6;
  if (test.args[1]?.is(0) && (test.op === "lt" || test.op === "ge")) {
    return test.op === "lt" ? 0.3 : 0.7;
  }
  return 0.5;
}

function entersLoop(block: Block): boolean {
  const [next, other] = block.successors;
  return next !== undefined && !other && isHeader(next) && next.index > block.index;
}
