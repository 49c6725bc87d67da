// The passes, in their order.

import type { Warnings } from "../preprocess/c_warnings.ts";
import { checkFlow } from "./passes/check_flow.ts";
import { cleanFlow } from "./passes/clean_flow.ts";
import { removeDeadCode } from "./passes/dead_code.ts";
import { hoist } from "./passes/hoist.ts";
import { Inliner } from "./passes/inline.ts";
import { promote } from "./passes/promote.ts";
import { reduceStrength } from "./passes/reduce_strength.ts";
import { rotateLoops } from "./passes/rotate_loops.ts";
import { makeSelects } from "./passes/select.ts";
import { simplify } from "./passes/simplify.ts";
import { sink } from "./passes/sink.ts";
import { separateReturns, threadJumps } from "./passes/thread_jumps.ts";
import type { Settings } from "./settings.ts";
import { mayWrite } from "./ssa/alias.ts";
import { estimateFrequencies } from "./ssa/frequency.ts";
import type { Global, Procedure } from "./ssa/ir.ts";
import { addPreheaders, findLoops } from "./ssa/loops.ts";
import { reachedFrom, referencesOf } from "./ssa/references.ts";

const THREADING_ROUNDS = 3;

/** Returns the globals that are still needed. */
export function optimize(globals: Global[], settings: Settings, warnings: Warnings): Global[] {
  const references = new Map<Global, number>();
  for (const global of globals) {
    if (global.procedure) {
      cleanFlow(global.procedure);
      checkFlow(global.procedure, warnings);
    }
    for (const each of referencesOf(global)) references.set(each, 1 + (references.get(each) ?? 0));
  }

  // Callees come first, so that what is inlined is already simple.
  const kept = globals.filter(({ isKept }) => isKept);
  const inliner = new Inliner(settings, references);
  for (const { procedure } of reachedFrom(kept)) {
    if (!procedure) continue;
    tidy(procedure, settings);
    if (inliner.inlineInto(procedure)) tidy(procedure, settings);
    if (settings.optimizes) improve(procedure, settings);
    inliner.offer(procedure);
  }

  const needed = reachedFrom(kept);
  if (settings.optimizes) {
    for (const { procedure } of needed) if (procedure) finish(procedure, settings);
  }
  return globals.filter((global) => needed.has(global));
}

function tidy(procedure: Procedure, { optimizes }: Settings): void {
  cleanFlow(procedure);
  promote(procedure);
  simplify(procedure, optimizes);
  cleanFlow(procedure);
  removeDeadCode(procedure);
}

function improve(procedure: Procedure, settings: Settings): void {
  tidy(procedure, settings);
  for (let round = 0; round < THREADING_ROUNDS && threadJumps(procedure); round++) {
    tidy(procedure, settings);
  }
  const { global, blocks } = procedure;
  const writes = blocks.some(({ code }) =>
    code.some((value) => mayWrite(value) && !(value.op === "store" && value.args[0].slot))
  );
  if (!writes && !global.isWeak) global.effects = "reads";
}

/** What would get in the way of inlining, or is better done after it. */
function finish(procedure: Procedure, settings: Settings): void {
  if (!settings.forSize && rotateLoops(procedure)) improve(procedure, settings);
  const loops = addPreheaders(procedure);
  if (loops.length > 0) {
    estimateFrequencies(procedure, loops);
    hoist(loops);
    if (!settings.forSize) reduceStrength(procedure, loops);
    tidy(procedure, settings);
  }
  cleanFlow(procedure);
  makeSelects(procedure);
  if (!settings.forSize) separateReturns(procedure);
  tidy(procedure, settings);
  estimateFrequencies(procedure, findLoops(procedure));
  sink(procedure);
}
