// Turns `while (test) body` into `if (test) do body while (test)`. That saves a jump in each round,
// and gives hoist.ts a place that runs only if the body does.

import type { Procedure } from "../ssa/ir.ts";
import { addPreheaders, contains, preheaderOf } from "../ssa/loops.ts";
import { canDuplicate, type Copies, duplicate } from "./duplicate.ts";

const MAX_TEST_SIZE = 16;

/** Says whether it changed anything. */
export function rotateLoops(procedure: Procedure): boolean {
  const copies: Copies = new Map();
  for (const loop of addPreheaders(procedure)) {
    const { header } = loop;
    const exits = ({ successors }: typeof header): boolean =>
      successors.some((to) => !contains(loop, to));
    const testsLast = header.predecessors.every((from) => !contains(loop, from) || exits(from));
    if (
      exits(header) && !testsLast && !header.successors.includes(header) &&
      canDuplicate(header, MAX_TEST_SIZE)
    ) {
      copies.set(header, [preheaderOf(loop)]);
    }
  }
  duplicate(procedure, copies);
  return copies.size > 0;
}
