// Removes what has no effect and leads to none.

import type { Procedure, Slot, Value } from "../ssa/ir.ts";
import { isRemovable } from "../ssa/ops.ts";

export function removeDeadCode(procedure: Procedure): void {
  const isRead = new Set<Slot>();
  procedure.forEachValue(({ op, args }) => {
    for (let at = op === "store" ? 1 : 0; at < args.length; at++) {
      if (args[at].slot) isRead.add(args[at].slot!);
    }
  });
  const isDeadStore = ({ op, args, isVolatile }: Value): boolean => {
    const slot = op === "store" && !isVolatile ? args[0].slot : undefined;
    return slot !== undefined &&
      (args[1].op === "undefined" || !(slot.isPinned || isRead.has(slot)));
  };

  const isLive = new Uint8Array(procedure.valueCount);
  const work: Value[] = [];
  const mark = (value: Value): void => {
    if (!isLive[value.id]) work.push(value);
    isLive[value.id] = 1;
  };
  procedure.forEachValue((value) => isRemovable(value) || isDeadStore(value) || mark(value));
  for (let value; (value = work.pop());) value.args.forEach(mark);
  procedure.forEachValue((value) => isLive[value.id] || (value.replacement = procedure.undefined));
  procedure.sweep();
}
