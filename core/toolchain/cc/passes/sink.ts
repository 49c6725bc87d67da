// Moves a computation down into the branch that uses it, so that the other ways skip it.

import { commonDominator } from "../ssa/dominators.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";
import { isCompare, isSpeculable } from "../ssa/ops.ts";

/** Needs loops and frequencies. */
export function sink(procedure: Procedure): void {
  /** For each value by id, the last block that dominates all its uses. */
  const needed = Array<Block | undefined>(procedure.valueCount);
  const need = ({ id }: Value, block: Block): void =>
    void (needed[id] = needed[id] ? commonDominator(needed[id], block) : block);
  for (const { phis, predecessors } of procedure.blocks) {
    for (const { args } of phis) {
      args.forEach((arg, at) => arg.block && need(arg, predecessors[at]));
    }
  }

  const arrivals = new Map<Block, Value[]>();
  for (const block of procedure.blocks.toReversed()) {
    block.code = block.code.reverse().filter((value) => {
      const target = needed[value.id];
      const sinks = target && target !== block && isSpeculable(value) &&
        target.loop === block.loop &&
        (isCompare(value.op) || target.frequency < 0.9 * block.frequency);
      if (sinks) (arrivals.get(target) ?? arrivals.set(target, []).get(target)!).push(value);
      value.block = sinks ? target : block;
      for (const arg of value.args) if (arg.block) need(arg, value.block);
      return !sinks;
    }).reverse();
  }
  for (const [block, values] of arrivals) block.code = values.reverse().concat(block.code);
}
