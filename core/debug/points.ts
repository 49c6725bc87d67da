// Breakpoints and watchpoints: what they are, and the user's list of them. monitor.ts looks for them.

import { DuckyError } from "../common/error.ts";
import { formatSize, hex } from "../common/text/numbers.ts";
import type { BreakpointConfig } from "../config/config.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Machine } from "../machine/machine.ts";
import { type Expression, parseExpression, requireRam } from "./expression.ts";
import type { Symbols } from "../machine/symbols.ts";

export type Watched = "read" | "write" | "access";

export interface PointOptions {
  /** An expression. A pass counts only if it is not 0. */
  condition?: string;
  /** Going forward, the point stops the machine from this pass on. The default is 1. */
  countdown?: number;
  /** Only this core's passes count. */
  core?: Core;
}

export interface Point extends PointOptions {
  readonly id: number;
  readonly kind: "break" | Watched;
  /** A line that was included twice has two. A watchpoint has one. */
  readonly addresses: readonly number[];
  /** In bytes, from each address. */
  readonly length: number;
  readonly test?: Expression;
  enabled: boolean;
  /** Passes so far, going forward. */
  hits: number;
}

export class Points {
  readonly #points = new Map<number, Point>();
  #lastId = 0;

  constructor(private readonly machine: Machine, private readonly symbols: Symbols) {}

  get all(): Point[] {
    return [...this.#points.values()];
  }

  get(id: number): Point {
    const point = this.#points.get(id);
    if (!point) throw new DuckyError(`there is no point ${id}`);
    return point;
  }

  addBreakpoint(addresses: number[], options: PointOptions = {}): Point {
    const { memory } = this.machine;
    const outside = addresses.find((address) => !memory.contains(address, 1));
    if (outside !== undefined) {
      throw new DuckyError(`${hex(outside)} is outside memory (${formatSize(memory.size)})`);
    }
    return this.#add("break", addresses, 1, options);
  }

  addWatchpoint(kind: Watched, address: number, length: number, options: PointOptions = {}): Point {
    if (!(length >= 1)) throw new DuckyError("a watchpoint needs at least one byte");
    requireRam(this.machine.memory, address, length);
    return this.#add(kind, [address], length, options);
  }

  /** A `[breakpoint-*]` section. */
  addConfigured(
    { kind, address, cpu, core: index, active, countdown, read }: BreakpointConfig,
  ): void {
    const core = this.machine.processor.cores.find((it) => it.cpu === cpu && it.index === index);
    if (!core) throw new DuckyError(`there is no core #${cpu}:#${index}`);
    const watched = read === undefined ? "access" : read ? "read" : "write";
    const point = kind === "break"
      ? this.addBreakpoint([address], { core, countdown })
      : this.addWatchpoint(watched, address, 1, { core, countdown });
    point.enabled = active;
  }

  delete(id: number): void {
    this.#points.delete(this.get(id).id);
  }

  #add(kind: Point["kind"], addresses: number[], length: number, options: PointOptions): Point {
    const { condition } = options;
    const test = condition === undefined ? undefined : parseExpression(condition, this.symbols);
    const id = ++this.#lastId;
    const point = { ...options, id, kind, addresses, length, test, enabled: true, hits: 0 };
    this.#points.set(id, point);
    return point;
  }
}
