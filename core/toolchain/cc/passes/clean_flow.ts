// Tidies the flow graph: branches that are decided, blocks that nothing reaches or that only jump,
// blocks that always follow one another, and phis that choose nothing.

import { orderBlocks } from "../ssa/dominators.ts";
import { argumentsFrom, keepOnly, moveSuccessors, redirect } from "../ssa/edges.ts";
import type { Block, Procedure } from "../ssa/ir.ts";

export function cleanFlow(procedure: Procedure): void {
  for (let changed = true; changed;) {
    orderBlocks(procedure);
    changed = false;
    for (const block of procedure.blocks) {
      changed = [removeTrivialPhis(block), followConstant(block), bypass(block)].includes(true) ||
        changed;
    }
    orderBlocks(procedure);
    for (const block of procedure.blocks) changed = absorbSuccessors(block) || changed;
  }
  procedure.sweep();
}

function removeTrivialPhis(block: Block): boolean {
  const count = block.phis.length;
  block.phis = block.phis.filter((phi) => {
    const only = phi.args.find((arg) => arg.actual !== phi)?.actual;
    if (!phi.replacement && phi.args.every(({ actual }) => actual === only || actual === phi)) {
      phi.replacement = only;
    }
    return !phi.replacement;
  });
  return block.phis.length < count;
}

function followConstant(block: Block): boolean {
  const { op, args, entries } = block.terminator;
  if (op !== "branch" && op !== "table") return false;
  const test = args[0].actual;
  if (test.op !== "const" && block.successors.length > 1) return false;
  keepOnly(
    block,
    block
      .successors[test.op !== "const" ? 0 : entries ? entries[test.imm] ?? 0 : Number(test.is(0))],
  );
  return true;
}

/** Sends the predecessors of a block that only jumps to where it jumps. */
function bypass(block: Block): boolean {
  const { code, phis, label, successors: [target] } = block;
  if (code.length > 1 || code[0].op !== "jump" || phis.length > 0 || label || target === block) {
    return false;
  }
  const args = argumentsFrom(block, target);
  const count = block.predecessors.length;
  for (const from of block.predecessors.toReversed()) {
    if (!from.successors.includes(target)) redirect(from, block, target, args);
    else if (
      from.terminator.op === "branch" &&
      argumentsFrom(from, target).every((arg, at) => arg === args[at])
    ) {
      keepOnly(from, target);
    }
  }
  return block.predecessors.length < count;
}

function absorbSuccessors(block: Block): boolean {
  let changed = false;
  while (block.terminator?.op === "jump") {
    const [next] = block.successors;
    if (next.predecessors.length > 1) break;
    for (const phi of next.phis.splice(0)) phi.replacement ??= phi.args[0];
    block.code.pop();
    for (const value of next.code.splice(0)) block.append(value);
    moveSuccessors(next, block);
    changed = true;
  }
  return changed;
}
