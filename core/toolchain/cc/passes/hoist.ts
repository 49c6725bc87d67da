// Moves what does not change in a loop to before it.

import { clobbers, isSafeLoad, mayWrite } from "../ssa/alias.ts";
import { dominates } from "../ssa/dominators.ts";
import type { Block, Loop, Value } from "../ssa/ir.ts";
import { contains, preheaderOf } from "../ssa/loops.ts";
import { isCompare, isSpeculable } from "../ssa/ops.ts";

/** A hoisted value takes up a register, so it must save this many times its own cost. */
const MIN_GAIN = 1.5;
const MAX_WRITERS = 64;

/** Needs preheaders and frequencies, and inner loops first. */
export function hoist(loops: Loop[]): void {
  for (const loop of loops) {
    const preheader = preheaderOf(loop);
    const writers = loop.blocks.flatMap(({ code }) => code.filter(mayWrite));
    const ends = loop.blocks.filter(({ successors }) =>
      successors.some((to) => to === loop.header || !contains(loop, to))
    );
    const alwaysRuns = (block: Block): boolean => ends.every((end) => dominates(block, end));
    const canMove = (value: Value): boolean => {
      if (value.args.some((arg) => contains(loop, arg.block))) return false;
      // A comparison is done again at its branch in any case.
      if (value.op !== "load") return isSpeculable(value) && !isCompare(value.op);
      return !value.isVolatile && writers.length <= MAX_WRITERS &&
        !writers.some((writer) => clobbers(writer, value)) &&
        (isSafeLoad(value) || alwaysRuns(value.block!));
    };
    for (const block of loop.blocks) {
      if (block.frequency < MIN_GAIN * preheader.frequency) continue;
      block.code = block.code.filter((value) => !canMove(value) || !preheader.insertLast(value));
    }
  }
}
