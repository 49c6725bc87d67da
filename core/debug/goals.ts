// Where a step ends. `call`, `int` and an interrupt all make the same kind of frame, with the old fp
// and then the address to return to, so one rule steps over all three.

import { DuckyError } from "../common/error.ts";
import { FP } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import { peek } from "../machine/stack.ts";
import type { Symbols } from "../machine/symbols.ts";

export type Unit = "line" | "instruction";

/** An address within one call of a function. */
export interface FrameLocation {
  address: number;
  fp: number;
}

export interface Goal {
  readonly core: Core;
  /** While this is set, the core runs at full speed, and `isReached` is not asked until it is there. */
  awaited?: FrameLocation;
  /** Asked before and after each of the core's instructions. It may set `awaited`. */
  isReached(): boolean;
}

export function frameLocationOf(core: Core): FrameLocation {
  return { address: core.ip, fp: core.register(FP) };
}

export function isAt(core: Core, { address, fp }: FrameLocation): boolean {
  return core.ip === address && core.register(FP) === fp;
}

/** Where the core's innermost frame returns to. */
export function returnOf(core: Core): FrameLocation | undefined {
  const frame = core.register(FP);
  const [fp, address] = [peek(core, frame), peek(core, frame + 4)];
  return frame !== 0 && fp !== undefined && address ? { address, fp } : undefined;
}

/** The start of another line, or the next instruction where no lines are known. */
export function stepGoal(core: Core, symbols: Symbols, unit: Unit, overCalls: boolean): Goal {
  const start = symbols.lineAt(core.ip);
  let fp = core.register(FP);
  /** What the core executes in a handler, while `seen` is unset, is no progress of the step's. */
  let seen: number | undefined = core.instructions;
  let hasMoved = false;
  return {
    core,
    isReached(): boolean {
      hasMoved ||= core.instructions > (seen ?? Infinity);
      seen = core.instructions;
      const back = returnOf(core);
      if (overCalls && core.register(FP) !== fp && back?.fp === fp) {
        this.awaited = back;
        seen = undefined;
        return false;
      }
      fp = core.register(FP);
      if (!hasMoved) return false;
      if (unit === "instruction" || core.activity === "halted") return true;
      const line = symbols.lineAt(core.ip);
      return symbols.startsLine(core.ip) || line?.line !== start?.line ||
        line?.file !== start?.file;
    },
  };
}

export function finishGoal(core: Core): Goal {
  const awaited = returnOf(core);
  if (!awaited) throw new DuckyError("this is the outermost frame, so there is nothing to finish");
  return { core, awaited, isReached: () => true };
}
