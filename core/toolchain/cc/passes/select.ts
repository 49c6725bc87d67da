// A branch whose only work is to choose between two values becomes a `select`.

import { argumentsFrom, keepOnly } from "../ssa/edges.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";

/** What `sel` takes as an immediate. */
const MAX_CONSTANT = 1023;

/** After `cleanFlow`, such a branch has one empty arm, and its other goes straight to the join. */
export function makeSelects(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    const { terminator, successors } = block;
    if (terminator.op !== "branch" || terminator.imm !== 0) continue;
    const arm = successors.find((each) =>
      isEmptyArm(each) && successors.includes(each.successors[0])
    );
    if (!arm) continue;
    const [join] = arm.successors;
    const [yes, no] = successors.map((to) => argumentsFrom(to === arm ? arm : block, join));
    const differing = join.phis.flatMap((_, at) => yes[at] === no[at] ? [] : at);
    const [at] = differing;
    if (differing.length !== 1 || !isCheap(yes[at]) || !isCheap(no[at])) continue;
    const select = procedure.make(
      "select",
      [terminator.args[0], yes[at], no[at]],
      terminator.token,
    );
    join.phis[at].args[join.predecessors.indexOf(block)] = block.insertLast(select);
    keepOnly(block, join);
  }
}

function isEmptyArm({ code, phis, predecessors, terminator }: Block): boolean {
  return code.length === 1 && terminator.op === "jump" && phis.length === 0 &&
    predecessors.length === 1;
}

function isCheap({ op, imm, block }: Value): boolean {
  return block !== undefined || op === "undefined" ||
    (op === "const" && Math.abs(imm) <= MAX_CONSTANT);
}
