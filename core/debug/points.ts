// Breakpoints and watchpoints: what they are, and the user's list of them. monitor.ts looks for them.

import { DuckyError } from "../common/error.ts";
import { formatSize, hex } from "../common/text/numbers.ts";
import type { BreakpointConfig } from "../config/config.ts";
import { FP } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Machine } from "../machine/machine.ts";
import type { AddressSpace } from "../machine/memory/walk.ts";
import { isUserPage, unwind, type View } from "../machine/stack.ts";
import type { Program, Symbols } from "../machine/symbols.ts";
import { parseExpression } from "./c/expression.ts";
import { isTrue } from "./c/operators.ts";
import { Scope } from "./c/scope.ts";
import { type Context, load, type Value } from "./c/value.ts";
import { MAX_FRAMES } from "./inspect.ts";
import { lifeOf } from "./lvalues.ts";
import { type Extent, extentsOf, physicalView, requireRam } from "./memory.ts";
import type { Place } from "./places.ts";

export type Watched = "read" | "write" | "access";
/** It throws a `DuckyError` if it cannot tell. */
export type Test = (core: Core) => boolean;

export interface PointOptions {
  /** An expression. A pass counts only if it is not 0. */
  condition?: string;
  /** Going forward, the point stops the machine from this pass on. The default is 1. */
  countdown?: number;
  /** Only this core's passes count. */
  core?: Core;
  /** It is deleted once it has stopped the machine. */
  temporary?: boolean;
}

export interface WatchOptions extends PointOptions {
  /** Whose addresses and names are meant. Without it, the address is physical. */
  frame?: Context;
  /** What lies at the address, and what the user calls it. */
  object?: { value: Value; text: string };
}

export interface Site extends Place {
  /** Whether the core is in the breakpoint's program, or the watched variable is alive. */
  isMet(core: Core): boolean;
  /** The condition, with the names that there are here. */
  test?: Test;
}

export interface Point extends WatchOptions {
  readonly id: number;
  readonly kind: "break" | Watched;
  /** A line that was included twice has two. A watchpoint has one. */
  readonly sites: readonly Site[];
  /** In bytes, from each site. */
  readonly length: number;
  /** Of a watchpoint: its RAM, or the address space of the process in which it is followed. */
  readonly where?: Extent[] | AddressSpace;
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

  /** A bare address is met in any program. */
  addBreakpoint(places: (Place | number)[], options: PointOptions = {}): Point {
    return this.#add(this.breakpoint(places, options));
  }

  addWatchpoint(kind: Watched, address: number, length: number, options: WatchOptions = {}): Point {
    return this.#add(this.watchpoint(kind, address, length, options));
  }

  /** One that is in no list. */
  breakpoint(places: (Place | number)[], options: PointOptions = {}): Point {
    const { memory, config } = this.machine;
    const sites = places.map((place): Site => {
      const { address, program } = typeof place === "number" ? { address: place } as Place : place;
      if (!config.cpu.systemCoprocessor && !memory.contains(address, 1)) {
        throw new DuckyError(`${hex(address)} is outside memory (${formatSize(memory.size)})`);
      }
      return { address, program, isMet: (core) => this.#isIn(core, program) };
    });
    return this.#make({ ...options, kind: "break", sites, length: 1 });
  }

  /** One that is in no list. */
  watchpoint(kind: Watched, address: number, length: number, options: WatchOptions = {}): Point {
    if (!(length >= 1)) throw new DuckyError("a watchpoint needs at least one byte");
    const { frame, object } = options;
    const isPhysical = !frame || object?.value.physical;
    const view: View = isPhysical ? physicalView(this.machine) : frame.core;
    requireRam(view, address, length);
    // A kernel's data outlives the table through which it is seen now.
    const where = isUserPage(view, address)
      ? { translating: true, rootTable: view.rootTable }
      : extentsOf(view, address, length);
    const holds = isPhysical ? undefined : lifeOf(frame.core, this.symbols, address);
    // Once a process has ended, its table's page is put to other uses.
    const process = Array.isArray(where) ? undefined : this.#processOf(frame!.core);
    const space = { ...physicalView(this.machine), ...where };
    const isMet = (): boolean =>
      (!process || process.isPresent(space)) &&
      (!holds || this.machine.processor.cores.some(holds));
    const program = isPhysical ? undefined : this.symbols.seenBy(frame.core).programAt(address);
    return this.#make({ ...options, kind, sites: [{ address, program, isMet }], length, where });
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

  setCondition(point: Point, condition: string | undefined): void {
    const tests = point.sites.map((site) =>
      condition === undefined ? undefined : this.#compile(condition, point, site)
    );
    point.condition = condition;
    point.sites.forEach((site, at) => site.test = tests[at]);
  }

  delete(id: number): void {
    this.#points.delete(this.get(id).id);
  }

  #processOf(core: Core): Program | undefined {
    const own = unwind(core, MAX_FRAMES).find(({ address }) => isUserPage(core, address));
    return own && this.symbols.seenBy(core).programAt(own.address);
  }

  #isIn(core: Core, program: Program | undefined): boolean {
    return !program || program.isPresent(core) ||
      this.symbols.seenBy(core).programAt(core.ip) === program;
  }

  /** A watchpoint's condition keeps the C frame in which it was given. */
  #compile(condition: string, { kind, frame }: Point, { address, program }: Site): Test {
    const scope = kind === "break"
      ? new Scope(this.symbols, address, program)
      : new Scope(this.symbols, frame?.address ?? 0);
    const expression = parseExpression(condition, scope);
    const kept = kind !== "break" && scope.function && { address: frame?.address, fp: frame?.fp };
    return (core) => {
      const context = { core, address: core.ip, fp: core.register(FP), ...kept } as Context;
      return isTrue(load(expression(context), context));
    };
  }

  #make(parts: Omit<Point, "id" | "enabled" | "hits">): Point {
    const point = { ...parts, id: 0, enabled: true, hits: 0 };
    this.setCondition(point, parts.condition);
    return point;
  }

  #add(made: Point): Point {
    const point = { ...made, id: ++this.#lastId };
    this.#points.set(point.id, point);
    return point;
  }
}
