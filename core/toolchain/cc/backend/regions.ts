// Finds the regions of machine.ts, and starts new live ranges where the calls begin. Otherwise a
// parameter that outlives a call would be in a saved register from the function's first instruction.

import { walkDominators } from "../ssa/dominators.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";

const MAX_DEPTH = 6;

/** Returns, for each block by index, the head of its region. Needs dominators and frequencies. */
export function findRegions({ blocks }: Procedure): Block[] {
  // An edge leaves the subtree of each block below its target's dominator.
  const highestTarget = blocks.map(({ successors }) =>
    successors.reduce((least, to) => Math.min(least, to.dominator!.index), Infinity)
  );
  for (const { index, dominator } of blocks.toReversed()) {
    if (dominator) {
      highestTarget[dominator.index] = Math.min(
        highestTarget[dominator.index],
        highestTarget[index],
      );
    }
  }
  const heads = [blocks[0]];
  const depths = [0];
  for (const block of blocks.slice(1)) {
    const outer = heads[block.dominator!.index];
    const isHead = highestTarget[block.index] >= block.index && depths[outer.index] < MAX_DEPTH &&
      block.frequency < 0.9 * outer.frequency;
    heads[block.index] = isHead ? block : outer;
    depths[block.index] = depths[outer.index] + Number(isHead);
  }
  return heads;
}

export function splitAtRegions(procedure: Procedure, heads: Block[]): void {
  const calling = new Set(
    procedure.blocks.filter(({ code }) => code.some(({ op }) => op === "call")).map(({ index }) =>
      heads[index]
    ),
  );
  if (calling.has(procedure.blocks[0])) return;
  let open: { head: Block; copies: Map<Value, Value> } | undefined;
  const rename = (value: Value): Value => {
    if (!open || !value.block || value.block.enter >= open.head.enter) return value;
    if (!open.copies.has(value)) {
      open.copies.set(
        value,
        Object.assign(procedure.make("copy", [value], open.head.code[0].token), {
          block: open.head,
        }),
      );
    }
    return open.copies.get(value)!;
  };
  walkDominators(procedure, (block) => {
    const opens = !open && calling.has(block);
    if (opens) open = { head: block, copies: new Map() };
    else for (const phi of block.phis) phi.args = phi.args.map(rename);
    for (const value of block.code) value.args = value.args.map(rename);
    return () => {
      if (!opens) return;
      block.code = [...open!.copies.values(), ...block.code];
      open = undefined;
    };
  });
  procedure.sweep();
}
