// The part of the debugger that only looks: the selected core and frame, and expressions about them.

import { DuckyError } from "../common/error.ts";
import { Core } from "../machine/cpu/core.ts";
import { withoutStartUp } from "../machine/explain.ts";
import type { Machine } from "../machine/machine.ts";
import { Symbols } from "../machine/symbols.ts";
import { parseExpression, typeOf } from "./c/expression.ts";
import { Formatter } from "./c/format.ts";
import { Scope } from "./c/scope.ts";
import { isRecord, plain, type Type } from "./c/types.ts";
import { load, type Value } from "./c/value.ts";
import { type Frame, framesOf } from "./inspect.ts";
import { readSome } from "./memory.ts";
import { findPlaces, mainOf, type Place, placesOfLine } from "./places.ts";

export class Inspector {
  /** As the selected core sees them. */
  readonly symbols: Symbols = new Symbols(() => this.#core);
  #core: Core;
  #depth = 0;

  constructor(readonly machine: Machine) {
    this.#core = machine.processor.current;
  }

  /** The selected core, which steps and expressions are about. A stop selects the core it is about. */
  get core(): Core {
    return this.#core;
  }

  set core(core: Core) {
    [this.#core, this.#depth] = [core, 0];
  }

  /** The selected frame, which is the innermost after a motion. */
  get frame(): Frame {
    return this.frames(this.#core, this.#depth + 1).at(-1)!;
  }

  set frame({ core, depth }: Frame) {
    [this.#core, this.#depth] = [core, depth];
  }

  /** With no limit, those of the C library's start-up are left out. */
  frames(core: Core = this.#core, limit?: number): Frame[] {
    const frames = framesOf(core, this.symbols, limit);
    return limit ? frames : withoutStartUp(frames, this.symbols.seenBy(core));
  }

  /** A core stands for its innermost frame. */
  frameOf(where: Frame | Core): Frame {
    return where instanceof Core ? this.frames(where, 1)[0] : where;
  }

  scopeOf({ core, address }: Frame): Scope {
    return new Scope(this.symbols.seenBy(core), address);
  }

  /** Of an expression; see c/expression.ts. */
  value(text: string, where: Frame | Core = this.frame): Value {
    const frame = this.frameOf(where);
    return parseExpression(text, this.scopeOf(frame))(frame);
  }

  /** Of an expression, or of a type's name. */
  typeOf(text: string, frame: Frame = this.frame): Type {
    return typeOf(text, this.scopeOf(frame), frame);
  }

  /** `format` is a letter such as `x`. */
  show(value: Value, where: Frame | Core = this.frame, format?: string): string {
    const frame = this.frameOf(where);
    return new Formatter(frame, this.symbols.seenBy(frame.core), format).show(value);
  }

  /** An expression as an unsigned word. A structure stands for its address. */
  evaluate(text: string, where: Frame | Core = this.frame): number {
    return this.addressOf(text, where).address;
  }

  /** The same, and whether it is a physical address. */
  addressOf(
    text: string,
    where: Frame | Core = this.frame,
  ): { address: number; physical?: boolean } {
    const frame = this.frameOf(where);
    const value = this.value(text, frame);
    const { scalar, physical } = isRecord(plain(value.type)) && value.address !== undefined
      ? { ...value, scalar: value.address }
      : load(value, frame);
    if (scalar >= 2 ** 32 || scalar < -(2 ** 31)) {
      throw new DuckyError(`${scalar} does not fit in 32 bits`);
    }
    return { address: Number(scalar) >>> 0, physical };
  }

  /** The file that a bare line is in: the selected frame's, unless that is built in. */
  get file(): string | undefined {
    const files = this.frames().slice(this.#depth).map(({ source }) => source?.file);
    return files.find((file) => file && !file.startsWith("<")) ??
      mainOf(this.symbols)?.source?.file;
  }

  /** See places.ts. */
  locate(text: string): Place[] {
    const { symbols, file } = this;
    return findPlaces(text.trim(), { symbols, file, evaluate: (text) => this.evaluate(text) });
  }

  /** For a file as the lines name it. A line with no code stands for the next that has some. */
  sitesOfLine(file: string, line: number): Place[] {
    return placesOfLine(this.symbols.programs, (name) => name === file, line);
  }

  /** A copy of memory. It is shorter than `length` where RAM ends, or is not mapped. */
  read(address: number, length: number, core: Core = this.#core): Uint8Array {
    return readSome(core, address, length);
  }
}
