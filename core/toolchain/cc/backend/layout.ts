// The order of the blocks in memory, chosen so that few jumps are run.

import type { Settings } from "../settings.ts";
import { Instruction, MachineBlock } from "./machine.ts";

/** An ending this short is copied, to save the jump to it. */
const MAX_COPIED_ENDING = 4;
/** A longer epilogue is shared by all the returns that have it. */
const MAX_REPEATED_EPILOGUE = { forSpeed: 6, forSize: 2 };

/** Once copies are coalesced, most of the blocks that were made for them hold only a jump. */
export function bypassEmptyBlocks(blocks: MachineBlock[]): MachineBlock[] {
  for (const block of blocks) {
    block.code = block.code.filter(({ op, defs, uses }) => op !== "mov" || defs[0] !== uses[0]);
  }
  const targets = new Map<MachineBlock, MachineBlock>();
  const targetOf = (block: MachineBlock): MachineBlock => {
    while (targets.has(block)) block = targets.get(block)!;
    return block;
  };
  for (const block of blocks.toReversed()) {
    if (block === blocks[0] || block.code.length > 1 || block.terminator.op !== "jump") continue;
    const target = targetOf(block.successors[0]);
    if (target === block) continue;
    targets.set(block, target);
    target.labels.push(...block.labels);
  }
  const kept = blocks.filter((block) => !targets.has(block));
  for (const block of kept) block.predecessors = [];
  for (const block of kept) {
    block.successors = block.successors.map(targetOf);
    for (const to of block.successors) to.predecessors.push(block);
  }
  return kept;
}

export function layOut(given: MachineBlock[], { optimizes, forSize }: Settings): MachineBlock[] {
  if (!forSize) given.forEach(copyEnding);
  const reached = new Set(given.flatMap(({ successors }) => successors));
  const blocks = given.filter((block) =>
    block === given[0] || block.labels.length > 0 || reached.has(block)
  );
  if (!optimizes) return blocks;
  return chain(shareEpilogues(blocks, MAX_REPEATED_EPILOGUE[forSize ? "forSize" : "forSpeed"]));
}

function copyEnding(block: MachineBlock): void {
  const [target] = block.successors;
  if (block.terminator.op !== "jump" || target.code.length > MAX_COPIED_ENDING) return;
  if (
    !/^(ret|indirect)$/.test(target.terminator.op) || target.code.some(({ op }) => op === "asm")
  ) return;
  const copies = target.code.map((each) => new Instruction(each.op, [], []).with(each));
  block.code.splice(-1, 1, ...copies);
  block.successors = [];
}

function shareEpilogues(blocks: MachineBlock[], maxRepeated: number): MachineBlock[] {
  const groups = Map.groupBy(
    blocks.filter(({ terminator }) => terminator.op === "ret"),
    ({ region }) => region,
  );
  const shared: MachineBlock[] = [];
  for (const group of groups.values()) {
    const [{ code }] = group;
    let length = 1;
    const isAlike = ({ code: other }: MachineBlock): boolean => {
      const [a, b] = [code.at(-1 - length), other.at(-1 - length)];
      return a !== undefined && b !== undefined && a.op === b.op &&
        `${a.defs} ${a.uses}` === `${b.defs} ${b.uses}` &&
        (a.op === "pop" || a.op === "mov");
    };
    while (group.every(isAlike)) length++;
    if (group.length < 2 || length <= maxRepeated) continue;
    const epilogue = new MachineBlock(group.at(-1)!.index, 0);
    for (const block of group) {
      epilogue.code = block.code.splice(-length);
      epilogue.frequency += block.frequency;
      block.code.push(new Instruction("jump", [], [], epilogue.code[0].token));
      Object.assign(block, { successors: [epilogue], chances: [1] });
    }
    shared.push(epilogue);
  }
  return [...blocks, ...shared];
}

/** Joins blocks end to start, along the edges where falling through saves most. */
function chain(blocks: MachineBlock[]): MachineBlock[] {
  const edges = blocks.flatMap((from) => {
    const { terminator: { op }, successors, chances, frequency } = from;
    if (op !== "jump" && op !== "branch") return [];
    // A branch needs no jump if either successor follows, and takes one only on its rarer way.
    const gain = (at: number): number =>
      op === "jump" ? 1 : Math.min(...chances) * (0.8 + 0.1 * chances[at]);
    return successors.map((to, at) => ({ from, to, weight: frequency * gain(at) }))
      .filter(({ to }) => op === "jump" || to.index > from.index);
  });
  const next = new Map<MachineBlock, MachineBlock>();
  const isFollower = new Set([blocks[0]]);
  /** For the first block of a chain its last, and for the last its first. */
  const otherEnd = new Map(blocks.map((block) => [block, block]));
  for (const { from, to } of edges.sort((a, b) => b.weight - a.weight)) {
    if (next.has(from) || isFollower.has(to) || otherEnd.get(from) === to) continue;
    const [first, last] = [otherEnd.get(from)!, otherEnd.get(to)!];
    next.set(from, to);
    isFollower.add(to);
    otherEnd.set(first, last).set(last, first);
  }
  return blocks.filter((block) => block === blocks[0] || !isFollower.has(block)).flatMap(
    (first) => {
      const run = [first];
      for (let block; (block = next.get(run.at(-1)!));) run.push(block);
      return run;
    },
  );
}
