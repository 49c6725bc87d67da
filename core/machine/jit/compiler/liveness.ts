// What each block needs of what comes before it: fuel, flags and registers.

import { type Block, End, Loop } from "./graph.ts";
import type { Nesting } from "./loops.ts";
import { FlagGroup, needsFlags } from "./step.ts";

/** A turn's last instructions are interpreted, up to twice this many. */
const MAX_FUEL_AHEAD = 48;
/** About what x64 has to spare, in a loop that makes no calls and in one that does. */
const MAX_CACHED = 6;
const MAX_CACHED_AMONG_CALLS = 4;

export function analyze({ blocks, loops }: Nesting): void {
  const backwards = blocks.toReversed();
  for (const block of backwards) {
    block.fuelNeeded = block.steps.length + block.successors.reduce(
      (most, next) => checksFuel(block, next) ? most : Math.max(most, next.fuelNeeded),
      0,
    );
    findLiveFlags(block);
  }
  if (loops.length === 0) return;
  while (backwards.filter(updateLiveRegisters).length > 0);
  loops.forEach(chooseCached);
}

/** Whether the edge makes sure that there is `to.fuelNeeded`. Every cycle has one that does. */
export function checksFuel(from: Block, to: Block): boolean {
  return to.index <= from.index || from.end === End.call || to.fuelNeeded > MAX_FUEL_AHEAD ||
    from.isRemainder || to.remainder !== undefined;
}

function findLiveFlags(block: Block): void {
  const { next, steps } = block;
  const goesStraightOn = block.end === End.next && typeof next === "object" &&
    !checksFuel(block, next);
  let live = goesStraightOn ? next.liveFlags : FlagGroup.all;
  let written = writtenNext(block);
  for (let index = steps.length - 1; index >= 0; index--) {
    const step = steps[index];
    step.liveFlagsAfter = live;
    step.writtenLater = written;
    live = needsFlags(step) ? FlagGroup.all : live & ~step.setsFlags;
    written |= step.writes;
  }
  block.liveFlags = live;
}

/** What the likeliest successor will write anyway, if it is no other block's. */
function writtenNext({ successors, end, index }: Block): number {
  if (end === End.call || successors.length === 0) return 0;
  const next = successors.reduce((best, it) => it.weight > best.weight ? it : best);
  if (next.predecessors.length > 1 || next.isEntry || next.index <= index) return 0;
  return next.steps.reduce((written, { writes }) => written | writes, 0);
}

/** Returns whether they have changed. After a call, every register is loaded anew. */
function updateLiveRegisters(block: Block): boolean {
  let live = 0;
  if (block.end !== End.call) { for (const next of block.successors) live |= next.liveRegisters; }
  live = block.steps.reduceRight((after, step) => after & ~step.writes | step.reads, live);
  const hasChanged = live !== block.liveRegisters;
  block.liveRegisters = live;
  return hasChanged;
}

/** A register is worth a local if the loop uses it more often than a call makes it load it again. */
function chooseCached(loop: Loop): void {
  const uses = new Array<number>(32).fill(0);
  let written = 0;
  let interruptions = 0;
  for (const item of [loop.header, ...loop.body]) {
    if (item instanceof Loop) {
      if (!item.header.isRemainder) interruptions += loop.header.weight;
      continue;
    }
    if (item.end === End.call) interruptions += item.weight;
    let used = 0;
    for (const step of item.steps) {
      used |= step.reads | step.writes;
      written |= step.writes;
    }
    for (let register = 0; register < 32; register++) {
      if (used & 1 << register) uses[register] += item.weight;
    }
  }
  const isQuiet = 8 * interruptions < loop.header.weight;
  const eligible = loop.header.liveRegisters;
  loop.cached = [...uses.keys()]
    .filter((register) => eligible & 1 << register && uses[register] > 2 * interruptions)
    .sort((a, b) => uses[b] - uses[a])
    .slice(0, isQuiet ? MAX_CACHED : MAX_CACHED_AMONG_CALLS)
    .reduce((set, register) => set | 1 << register, 0);
  loop.dirty = isQuiet ? loop.cached & written : 0;
}
