// The table that holds every region's function, and the Wasm that regions rely on.

import type { Memory } from "../../memory/memory.ts";
import { type Layout, MAX_REGIONS, REGION } from "../layout.ts";
import type { Body } from "../wasm/assembler.ts";
import { type Callable, instantiate, type ModuleParts } from "../wasm/module.ts";
import { LEAVE, leave, missing, RUN, run, STEP, step } from "./dispatch.ts";
import { INTERRUPT, interrupt, RETURN_FROM_INTERRUPT, returnFromInterrupt } from "./interrupts.ts";

/** Has the interpreter execute the instruction of an exit. Returns 1 if compiled code may go on. */
export type TakeStep = (exit: number, fuel: number) => number;

export class Runtime {
  /** Runs compiled code from the core's ip, and returns the fuel that is left. */
  readonly run: (fuel: number) => number;
  /** What every module of regions is made with. */
  readonly #common: Omit<ModuleParts, "functions">;

  constructor(memory: Memory, layout: Layout, hasKernelStacks: boolean, takeStep: TakeStep) {
    const table = new WebAssembly.Table({
      element: "anyfunc",
      initial: MAX_REGIONS,
      maximum: MAX_REGIONS,
    });
    const common = { memory: memory.wasm, table, tableSignature: REGION };
    // In the order of `Import`.
    const imported: ModuleParts["functions"] = [
      [LEAVE, leave(layout)],
      [STEP, step(0)],
      [INTERRUPT, interrupt(layout, layout.flatSpaces[0], hasKernelStacks)],
      [RETURN_FROM_INTERRUPT, returnFromInterrupt(layout)],
    ];
    const [first, second, ...rest] = instantiate({
      ...common,
      imports: [[STEP, takeStep]],
      functions: [[RUN, run(layout)], [REGION, missing()], ...imported],
    });
    this.run = first as Runtime["run"];
    table.set(0, second);
    const imports = imported.map(([type], at): [typeof type, Callable] => [type, rest[at]]);
    this.#common = { ...common, imports };
  }

  /** Makes one module of these functions, and puts each in its slot. */
  load(regions: { slot: number; body: Body }[]): void {
    const functions = regions.map(({ body }): [typeof REGION, Body] => [REGION, body]);
    instantiate({ ...this.#common, functions })
      .forEach((callable, at) => this.#common.table.set(regions[at].slot, callable));
  }

  unload(slot: number): void {
    this.#common.table.set(slot, null);
  }
}
