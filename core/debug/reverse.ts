// Steps backwards. Each is a series of searches: for the core's last instruction, or for the call
// that made a frame.

import { DuckyError } from "../common/error.ts";
import { FP, Op, SP } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Machine } from "../machine/machine.ts";
import { callerOf, opcodeAt, type StackFrame, wasInterrupted } from "../machine/stack.ts";
import type { Symbols } from "../machine/symbols.ts";
import { isLibrary, type SourceLine } from "../object/symbols.ts";
import { cFunctionAt, isCompiled } from "./c/info.ts";
import {
  type FrameLocation,
  frameLocation,
  isInPrologue,
  isSameLine,
  type Stride,
} from "./goals.ts";
import type { Points } from "./points.ts";
import type { RunControl, Stop } from "./run_control.ts";

/** A line that has taken this many instructions holds a loop, and its start is searched for. */
const LONG_LINE = 200;
/** Of the old sp in a handler's frame, which only the handler's entry writes. */
const OLD_SP = 12;

interface Parts {
  machine: Machine;
  points: Points;
  symbols: Symbols;
}

export class Reverse {
  constructor(private readonly control: RunControl, private readonly parts: Parts) {}

  /** To the start of the line before; or to the instruction before, wherever that is. */
  async step(core: Core, { unit, enters }: Stride): Promise<Stop> {
    const symbols = this.parts.symbols.seenBy(core);
    const avoidsLibrary = enters !== "all" && !isLibrary(symbols.lineAt(core.ip));
    /** The line of C that is being undone. */
    let line: SourceLine | undefined;
    for (let count = 1;; count++) {
      const [at, address, fp] = [this.parts.machine.instructions, core.ip, core.register(FP)];
      const rule = {
        enters,
        avoidsLibrary,
        isInC: isCompiled(symbols.programAt(address), address),
      };
      const start = symbols.programAt(address)?.table.rangeAt(address)?.address ?? address;
      const isLong = count % LONG_LINE === 0 && start < address;
      let stop = await this.#search(core, isLong ? frameLocation(core, start, fp) : undefined);
      if (stop.reason !== "step" || unit === "instruction") return stop;

      // What comes before an interrupt may be a return again.
      while (stop.reason === "step" && stop.core === core && skips(core, symbols, fp, rule)) {
        stop = await this.finish(core, returningFrame(core));
      }
      if (stop.reason !== "step") return stop;
      if (stop.core !== core) return await this.step(stop.core!, { unit, enters });

      const source = symbols.lineAt(core.ip);
      if (core.register(FP) !== fp) line = undefined;
      // The line was entered by a jump to its middle.
      if (line && !isSameLine(source, line)) return await this.control.returnTo({ at, core });
      if (isInPrologue(symbols, core.ip)) continue;
      if (symbols.startsLine(core.ip) || cFunctionAt(symbols, core.ip)?.body === core.ip) {
        return stop;
      }
      line = isCompiled(symbols.programAt(core.ip), core.ip) ? source : undefined;
    }
  }

  /** To just before the frame was made. */
  async finish(core: Core, frame: StackFrame): Promise<Stop> {
    const caller = callerOf(core, frame);
    if (!caller) throw new DuckyError("this is the outermost frame, so nothing has called it");
    if (!wasInterrupted(caller)) {
      return await this.#search(core, frameLocation(core, caller.address, caller.fp));
    }
    const { points, machine: { processor: { cores } } } = this.parts;
    const entry = points.watchpoint("write", frame.fp + OLD_SP, 4, { frame: { ...frame, core } });
    entry.sites[0].isMet = () => true;
    const stop = await this.control.withPoint(entry, () => this.control.search());
    const interrupted = [core, ...cores].find((each) => each.register(FP) === caller.fp);
    return stop.reason === "step" ? { ...stop, core: interrupted ?? stop.core } : stop;
  }

  #search(core: Core, awaited: FrameLocation | undefined): Promise<Stop> {
    return this.control.search({ core, awaited, isReached: () => false });
  }
}

/** At a return, the frame is at sp, whatever fp holds. */
function returningFrame(core: Core): StackFrame {
  return { address: core.ip, fp: core.register(SP) };
}

/** Whether the core is about to return to the frame at `fp`, from one that the step stays out of. */
function skips(
  core: Core,
  symbols: Symbols,
  fp: number,
  { enters, avoidsLibrary, isInC }: {
    enters: Stride["enters"];
    avoidsLibrary: boolean;
    isInC: boolean;
  },
): boolean {
  const isReturn = [Op.ret, Op.retint].includes(opcodeAt(core, core.ip));
  const caller = isReturn ? callerOf(core, returningFrame(core)) : undefined;
  if (caller?.fp !== fp) return false;
  if (wasInterrupted(caller)) return isInC;
  const source = symbols.lineAt(core.ip);
  return enters === "none" || avoidsLibrary && isLibrary(source) || isInC && !source;
}
