// The warnings that need the flow graph: a missing `return`, and a variable read before it is set.

import { dominates } from "../ssa/dominators.ts";
import type { Procedure, Slot, Value } from "../ssa/ir.ts";
import { contains, findLoops } from "../ssa/loops.ts";
import { isScalar } from "../tree/types.ts";
import type { Warnings } from "../warnings.ts";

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
  if (warnings.isOn("uninitialized")) checkReads(procedure, warnings);
}

function checkReads(procedure: Procedure, warnings: Warnings): void {
  findLoops(procedure);
  const hasTangle = procedure.blocks.some((block) =>
    block.successors.some((to) => to.index <= block.index && !dominates(to, block))
  );
  if (hasTangle) return;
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
    // Blocks are in order, so only a loop could bring a later store round to before this load.
    let loop = first.block!.loop;
    while (loop?.outer) loop = loop.outer;
    const mayPrecede = ({ op, block }: Value): boolean =>
      op === "store" && loop !== undefined && contains(loop, block) &&
      !dominates(first.block!, block!);
    if (rest.some(mayPrecede)) continue;
    warnings.warn(
      "uninitialized",
      first.token!,
      `\`${variable!.name}\` is read before it has a value`,
    );
  }
}
