// Where a step ends. `call`, `int` and an interrupt all make the same kind of frame, with the old fp
// and then the address to return to, so one rule steps over all three.

import { DuckyError } from "../common/error.ts";
import { FP } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import { callerOf, isUserPage, peek, unwind, wasInterrupted } from "../machine/stack.ts";
import type { Symbols } from "../machine/symbols.ts";
import { isLibrary, type SourceLine } from "../object/symbols.ts";
import { cFunctionAt, isCompiled } from "./c/info.ts";
import { MAX_FRAMES } from "./inspect.ts";

export type Unit = "line" | "instruction";

export interface Stride {
  unit: Unit;
  /** Which calls it goes into. In C, `own` leaves out the library, interrupts and code without lines. */
  enters: "none" | "own" | "all";
}

/** An address within one call of a function. */
export interface FrameLocation {
  address: number;
  fp: number;
  /** The root table, if the frame is a process's: others have frames at the same address. */
  space?: number;
}

export interface Goal {
  core: Core;
  /** While this is set, the core runs at full speed, and `isReached` is not asked until it is there. */
  awaited?: FrameLocation;
  /** Asked before and after each of the core's instructions. It may set `awaited`. */
  isReached(): boolean;
}

export const NOWHERE: FrameLocation = { address: 2 ** 32 - 1, fp: 0 };

export function frameLocation(core: Core, address: number, fp: number): FrameLocation {
  return { address, fp, space: isUserPage(core, fp || address) ? core.rootTable : undefined };
}

export function isAt(core: Core, { address, fp, space = core.rootTable }: FrameLocation): boolean {
  return core.ip === address && core.register(FP) === fp && core.rootTable === space;
}

/** Where the frame at `frame` returns to. */
export function returnOf(core: Core, frame: number): FrameLocation | undefined {
  const [fp, address] = [peek(core, frame), peek(core, frame + 4)];
  return frame !== 0 && fp !== undefined && address ? frameLocation(core, address, fp) : undefined;
}

export function isSameLine(a: SourceLine | undefined, b: SourceLine | undefined): boolean {
  return a?.line === b?.line && a?.file === b?.file;
}

export function isInPrologue(symbols: Symbols, address: number): boolean {
  return address < (cFunctionAt(symbols, address)?.body ?? 0);
}

export function finishGoal(core: Core, frame: number): Goal {
  const awaited = returnOf(core, frame);
  if (!awaited) throw new DuckyError("this is the outermost frame, so there is nothing to finish");
  return { core, awaited, isReached: () => true };
}

/** The start of another line, or the next instruction where no lines are known. */
export class StepGoal implements Goal {
  awaited?: FrameLocation;
  readonly #isInC: boolean;
  readonly #avoidsLibrary: boolean;
  #line?: SourceLine;
  #fp: number;
  /** What the core executes in a handler, while this is unset, is no progress of the step's. */
  #seen?: number;
  #hasMoved = false;
  /** Whether the core has come into another frame, in which the step ends. */
  #hasArrived = false;

  /** With `floor`, it does not end at or before that address in the same frame, so it leaves a loop. */
  constructor(
    public core: Core,
    private readonly all: Symbols,
    private readonly stride: Stride,
    private readonly floor?: FrameLocation,
  ) {
    const symbols = all.seenBy(core);
    this.#line = symbols.lineAt(core.ip);
    this.#isInC = stride.unit === "line" && isCompiled(symbols.programAt(core.ip), core.ip);
    this.#avoidsLibrary = stride.enters !== "all" && !isLibrary(this.#line);
    this.#fp = core.register(FP);
    this.#seen = core.instructions;
  }

  isReached(): boolean {
    const { core, floor } = this;
    const [symbols, fp] = [this.all.seenBy(core), core.register(FP)];
    this.#hasMoved ||= core.instructions > (this.#seen ?? Infinity);
    this.#seen = core.instructions;
    const caller = fp === this.#fp ? undefined : callerOf(core, { address: core.ip, fp });
    const isEntry = caller?.fp === this.#fp;
    const source = symbols.lineAt(core.ip);
    if (isEntry && this.#skips(source, wasInterrupted(caller))) {
      return this.#await(returnOf(core, fp));
    }
    const hasLeft = fp !== this.#fp && !isEntry;
    this.#hasArrived ||= isEntry;
    this.#fp = fp;
    if (!this.#hasMoved) return false;
    if (this.stride.unit === "instruction" || core.activity === "halted") return true;
    if (floor?.fp === fp && core.ip <= floor.address || isInPrologue(symbols, core.ip)) {
      return false;
    }
    if (!this.#isInC) {
      return symbols.startsLine(core.ip) || !isSameLine(source, this.#line) || this.#hasArrived;
    }
    if (this.#hasArrived) return true;
    if (this.#avoidsLibrary && isLibrary(source)) return hasLeft && this.#leaveLibrary(symbols);
    if (!hasLeft) return !isSameLine(source, this.#line);
    // The rest of the caller's line belongs to this step.
    this.#line = source;
    return this.#hasArrived = symbols.startsLine(core.ip);
  }

  #skips(source: SourceLine | undefined, isUnasked: boolean): boolean {
    if (this.stride.enters === "none") return true;
    if (this.stride.unit === "line" && this.#avoidsLibrary && isLibrary(source)) return true;
    return this.#isInC && (!source || isUnasked);
  }

  /** After main, or a function that the library has called back. */
  #leaveLibrary(symbols: Symbols): false {
    const frames = unwind(this.core, MAX_FRAMES);
    const own = frames.findIndex(({ address }) => !isLibrary(symbols.lineAt(address)));
    return this.#await(own > 0 ? returnOf(this.core, frames[own - 1].fp) : NOWHERE);
  }

  #await(location: FrameLocation | undefined): false {
    this.awaited = location;
    this.#seen = undefined;
    return false;
  }
}
