// `cpu.check-frames`: a `ret` or `retint` must find sp where the matching frame left it.

import { hex } from "../../common/text/numbers.ts";
import { FP, SP } from "../../isa/instructions.ts";
import { MachineFault } from "../memory/machine_fault.ts";
import type { Core } from "./core.ts";

/** Frames that are never closed (a task switch, a jump out) must not fill the host's memory. */
const MAX_FRAMES = 1 << 16;

export function openFrame(core: Core): void {
  if (core.frames.length === MAX_FRAMES) core.frames.splice(0, MAX_FRAMES / 2);
  core.frames.push(core.register(FP));
}

export function closeFrame(core: Core): void {
  const sp = core.register(SP);
  const expected = core.frames.at(-1) ?? sp;
  if (sp !== expected) {
    throw new MachineFault(
      `unbalanced frame: sp is ${hex(sp)}, but was ${hex(expected)} when the frame was made`,
    );
  }
  core.frames.pop();
}
