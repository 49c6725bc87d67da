// In a loop that counts `i`, the address `a + 4 * i` takes three instructions. A pointer of its own
// that steps with `i` takes one.

import type { Block, Loop, Op, Procedure, Value } from "../ssa/ir.ts";
import { contains, preheaderOf } from "../ssa/loops.ts";
import { constantOf } from "./fold.ts";

const MAX_POINTERS = 6;

/** Needs preheaders and frequencies. */
export function reduceStrength(procedure: Procedure, loops: Loop[]): void {
  for (const loop of loops) {
    const { header } = loop;
    if (header.predecessors.length !== 2) continue;
    const preheader = preheaderOf(loop);
    const entering = header.predecessors.indexOf(preheader);
    const latch = header.predecessors[1 - entering];
    const steps = new Map<Value, number>();
    for (const phi of header.phis) {
      const next = phi.args[1 - entering];
      const step = constantOf(next, "add");
      if (step !== undefined && next.args[0] === phi) steps.set(phi, step);
    }
    const emit = (block: Block, op: Op, a: Value, b: Value): Value =>
      block.insertLast(procedure.make(op, [a, b], block.terminator.token));

    const often = loop.blocks.filter((block) =>
      block.loop === loop && block.frequency > 0.6 * latch.frequency
    );
    const sums = often.flatMap(({ code }) => code.filter(({ op }) => op === "add"));
    const found = sums.flatMap((sum) => asStride(loop, sum, steps) ?? []).slice(0, MAX_POINTERS);
    for (const { sum, base, counter, scale } of found) {
      const pointer = procedure.addPhi(header);
      const start = emit(preheader, "mul", counter.args[entering], procedure.constant(scale));
      pointer.args[entering] = emit(preheader, "add", base, start);
      pointer.args[1 - entering] = emit(
        latch,
        "add",
        pointer,
        procedure.constant(Math.imul(steps.get(counter)!, scale)),
      );
      sum.replacement = pointer;
    }
  }
  procedure.sweep();
}

/** `sum` is `base + counter * scale`. */
interface Stride {
  sum: Value;
  base: Value;
  counter: Value;
  scale: number;
}

function asStride(loop: Loop, sum: Value, steps: Map<Value, number>): Stride | undefined {
  const [base, index] = contains(loop, sum.args[0].block) ? sum.args.toReversed() : sum.args;
  if (contains(loop, base.block) || base.op === "const" || base.replacement) return undefined;
  const shift = constantOf(index, "shl");
  const scale = constantOf(index, "mul") ?? (shift && 1 << shift);
  return scale && steps.has(index.args[0])
    ? { sum, base, counter: index.args[0], scale }
    : undefined;
}
