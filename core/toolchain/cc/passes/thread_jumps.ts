// Where the way into a small block already decides its branch, that way gets its own copy of it.
// So does each way into a small block that returns, which saves a jump.

import type { Block, Procedure, Value } from "../ssa/ir.ts";
import { findLoops, isHeader } from "../ssa/loops.ts";
import { decide, isCompare, WAYS } from "../ssa/ops.ts";
import { canDuplicate, type Copies, duplicate } from "./duplicate.ts";
import { factOfEdge } from "./simplify.ts";

const MAX_SIZE = 7;
const MAX_RETURN_SIZE = 3;
/** How far back a branch that decides this one is sought. */
const MAX_DISTANCE = 4;

/** Says whether it changed anything. */
export function threadJumps(procedure: Procedure): boolean {
  return copyWhere(
    procedure,
    (block, from) => canDuplicate(block, MAX_SIZE) && isDecided(block, from),
  );
}

export function separateReturns(procedure: Procedure): boolean {
  return copyWhere(
    procedure,
    (block) => block.terminator.op === "return" && canDuplicate(block, MAX_RETURN_SIZE),
  );
}

function copyWhere(procedure: Procedure, gains: (block: Block, from: Block) => boolean): boolean {
  findLoops(procedure);
  const copies: Copies = new Map();
  for (const block of procedure.blocks) {
    // A copy of a header would be a second way into its loop.
    if (block.predecessors.length < 2 || isHeader(block)) continue;
    const chosen = block.predecessors.filter((from) => gains(block, from));
    if (chosen.length > 0) copies.set(block, chosen);
  }
  duplicate(procedure, copies);
  return copies.size > 0;
}

function isDecided(block: Block, from: Block): boolean {
  const arriving = (value: Value): Value =>
    value.op === "phi" && value.block === block
      ? value.args[block.predecessors.indexOf(from)]
      : value;
  const { op: end, args: [test] } = block.terminator;
  if (end === "jump") {
    // It only passes a constant on, to a test that a later round may decide.
    const [next] = block.successors;
    return block.code.length === 1 && next.terminator.op === "branch" && !isHeader(next) &&
      block.phis.some((phi) => arriving(phi).op === "const");
  }
  if (end !== "branch" || !isCompare(test.op)) return false;
  const [a, b] = test.args.map(arriving);
  const isKnown = a.op === "const" ||
    (a !== test.args[0] && b.is(0) && (isCompare(a.op) || a.op === "global" || a.op === "slot"));
  if (b.op === "const" && isKnown) return true;
  if (a.block === block || b.block === block) return false;
  for (let [before, after, left] = [from, block, MAX_DISTANCE]; left > 0; left--) {
    const fact = factOfEdge(before, after);
    if (fact?.a === a && fact.b === b && decide(test.op, WAYS[fact.op]) !== undefined) return true;
    if (fact?.a === a && fact.op === "eq" && fact.b.op === "const" && b.op === "const") return true;
    if (before.predecessors.length !== 1) break;
    [before, after] = [before.predecessors[0], before];
  }
  return false;
}
