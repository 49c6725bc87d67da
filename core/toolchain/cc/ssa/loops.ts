// Natural loops. A cycle with two ways in, which only `goto` can make, counts as no loop.

import { dominates, findDominators } from "./dominators.ts";
import { addEdge, argumentsFrom, redirect } from "./edges.ts";
import type { Block, Loop, Procedure } from "./ir.ts";

/** Returns inner loops before outer ones. It finds the dominators first. */
export function findLoops(procedure: Procedure): Loop[] {
  findDominators(procedure);
  const loops: Loop[] = [];
  for (const block of procedure.blocks) block.loop = undefined;
  for (const header of procedure.blocks.toReversed()) {
    const work = header.predecessors.filter((from) => dominates(header, from));
    if (work.length === 0) continue;
    const loop: Loop = header.loop = { header, depth: 0, blocks: [] };
    loops.push(loop);
    for (let block; (block = work.pop());) {
      let inner = block.loop;
      while (inner?.outer) inner = inner.outer;
      if (inner === loop) continue;
      if (inner) inner.outer = loop;
      else block.loop = loop;
      for (const from of (inner?.header ?? block).predecessors) work.push(from);
    }
  }
  for (const loop of loops.toReversed()) loop.depth = 1 + (loop.outer?.depth ?? 0);
  for (const block of procedure.blocks) {
    for (let loop = block.loop; loop; loop = loop.outer) loop.blocks.push(block);
  }
  return loops;
}

export function contains(loop: Loop, block: Block | undefined): boolean {
  let inner = block?.loop;
  while (inner && inner.depth > loop.depth) inner = inner.outer;
  return inner === loop;
}

export function isHeader(block: Block): boolean {
  return block.loop?.header === block;
}

/** The one block that leads into the loop; see `addPreheaders`. */
export function preheaderOf(loop: Loop): Block {
  return loop.header.dominator!;
}

/** Gives each loop a block that runs once before it and leads nowhere else. Returns the loops. */
export function addPreheaders(procedure: Procedure): Loop[] {
  const loops = findLoops(procedure);
  const count = procedure.blocks.length;
  const entries = loops.map((loop) =>
    loop.header.predecessors.filter((from) => !contains(loop, from))
  );
  loops.forEach(({ header }, index) => {
    const outside = entries[index];
    if (outside.length === 1 && outside[0].successors.length === 1) return;
    const preheader = procedure.newBlock();
    preheader.append(procedure.make("jump", [], outside[0].terminator.token));
    header.phis.forEach(() => procedure.addPhi(preheader));
    for (const from of outside) redirect(from, header, preheader, argumentsFrom(from, header));
    addEdge(
      preheader,
      header,
      outside.length > 1 ? preheader.phis : preheader.phis.splice(0).map(({ args }) => args[0]),
    );
  });
  return procedure.blocks.length > count ? findLoops(procedure) : loops;
}
