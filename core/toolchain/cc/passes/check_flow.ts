// The warnings that need the flow graph: a missing `return`, and a variable read before it is set.

import type { Warnings } from "../../preprocess/c_warnings.ts";
import { dominates, findDominators } from "../ssa/dominators.ts";
import type { Procedure, Slot, Value } from "../ssa/ir.ts";
import { isScalar } from "../tree/types.ts";

/** Variables must still be in slots. */
export function checkFlow(procedure: Procedure, warnings: Warnings): void {
  const { name } = procedure.global.variable!;
  const end = procedure.blocks.find(({ terminator }) =>
    terminator.op === "return" && terminator.imm === 1
  );
  if (end) {
    warnings.warn(
      "return-type",
      end.terminator.token!,
      `\`${name}\` can get here without a \`return\``,
    );
  }
  if (warnings.mayBeOn("uninitialized")) checkReads(procedure, warnings);
}

function checkReads(procedure: Procedure, warnings: Warnings): void {
  findDominators(procedure);
  const accesses = new Map<Slot, Value[]>();
  procedure.forEachValue((value) => {
    const { op, args: [address, stored] } = value;
    const variable = address?.slot?.variable;
    if (
      !variable || variable.isAddressTaken || !isScalar(variable.type) || stored?.op === "undefined"
    ) return;
    if (op === "load" || op === "store") {
      (accesses.get(address.slot!) ?? accesses.set(address.slot!, []).get(address.slot!)!).push(
        value,
      );
    }
  });
  for (const [{ variable, isPinned }, [first, ...rest]] of accesses) {
    if (first.op !== "load" || (isPinned && procedure.returnsTwice)) continue;
    const earlier = new Set(first.block!.predecessors);
    for (const block of earlier) for (const from of block.predecessors) earlier.add(from);
    const mayPrecede = ({ op, block }: Value): boolean =>
      op === "store" && earlier.has(block!) && !dominates(first.block!, block!);
    if (rest.some(mayPrecede)) continue;
    warnings.warn(
      "uninitialized",
      first.token!,
      `\`${variable!.name}\` is read before it has a value`,
    );
  }
}
