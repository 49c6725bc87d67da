// The back end's steps, in their order.

import { cleanFlow } from "../passes/clean_flow.ts";
import { removeDeadCode } from "../passes/dead_code.ts";
import type { Settings } from "../settings.ts";
import { splitEdge } from "../ssa/edges.ts";
import { estimateFrequencies } from "../ssa/frequency.ts";
import type { Global, Procedure } from "../ssa/ir.ts";
import { addPreheaders } from "../ssa/loops.ts";
import { allocateRegisters } from "./allocate.ts";
import { expandDivisions } from "./divide.ts";
import { buildFrame } from "./frame.ts";
import { bypassEmptyBlocks, layOut } from "./layout.ts";
import type { MachineFunction } from "./machine.ts";
import { peephole } from "./peephole.ts";
import { type Output, print } from "./print.ts";
import { findRegions, splitAtRegions } from "./regions.ts";
import { schedule } from "./schedule.ts";
import { type Prepared, select } from "./select.ts";

/** `call` reaches 2 MiB, and the linker's veneers lie after the code. */
const MAX_NEAR_CODE = 1900 << 10;

export class Generator {
  /** One function may go into several outputs. */
  readonly #prepared = new Map<Procedure, Prepared>();

  constructor(readonly settings: Settings) {}

  assemblyOf(output: Omit<Output, "functions">): string {
    const write = (hasFarCalls: boolean): ReturnType<typeof print> => {
      const functions = new Map<Global, MachineFunction>();
      for (const global of output.globals) {
        if (global.procedure) functions.set(global, this.#generate(global.procedure, hasFarCalls));
      }
      return print({ ...output, functions });
    };
    const near = write(false);
    return (near.codeSize > MAX_NEAR_CODE ? write(true) : near).text;
  }

  #generate(procedure: Procedure, hasFarCalls: boolean): MachineFunction {
    const { settings } = this;
    if (!this.#prepared.has(procedure)) this.#prepared.set(procedure, prepare(procedure, settings));
    const machine = select(this.#prepared.get(procedure)!, settings, hasFarCalls);
    allocateRegisters(machine);
    buildFrame(machine);
    const blocks = bypassEmptyBlocks(machine.blocks);
    peephole(blocks);
    return { ...machine, blocks: layOut(bypassEmptyBlocks(blocks), settings) };
  }
}

function prepare(procedure: Procedure, settings: Settings): Prepared {
  expandDivisions(procedure, settings);
  cleanFlow(procedure);
  schedule(procedure);
  removeDeadCode(procedure);
  addPreheaders(procedure);
  // A phi's copies need a block that only their own edge goes through.
  for (const block of [...procedure.blocks]) {
    if (block.terminator.op === "jump") continue;
    for (const to of block.successors) if (to.phis.length > 0) splitEdge(procedure, block, to);
  }
  const chances = estimateFrequencies(procedure, addPreheaders(procedure));
  const [entry] = procedure.blocks;
  const hasRegions = !settings.forSize && !procedure.needsOwnFrame && !procedure.returnsTwice;
  const heads = hasRegions ? findRegions(procedure) : procedure.blocks.map(() => entry);
  if (hasRegions) splitAtRegions(procedure, heads);
  return { procedure, chances, heads };
}
