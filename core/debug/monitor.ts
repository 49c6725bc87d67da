// Looks out for points, and for the goal of a step, while the machine runs. It stands between the
// processor and its engine, and leaves the engine alone until something is near: compiled code has
// a hole at each breakpoint, and hands over each access to a watched page.

import { DuckyError } from "../common/error.ts";
import { PAGE_SHIFT } from "../isa/architecture.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Engine } from "../machine/cpu/processor.ts";
import type { Machine } from "../machine/machine.ts";
import { type Goal, isAt } from "./goals.ts";
import type { Point, Test } from "./points.ts";
import { type Access, changes, Watcher } from "./watcher.ts";

export interface Hit {
  /** The instruction count: before a breakpoint's instruction, and after a watchpoint's. */
  at: number;
  core: Core;
  /** With none, it is the goal. */
  point?: Point;
  access?: Access;
  /** Why the point's condition could not be tested. */
  problem?: string;
}

/** To stop at the first hit, to note the last and go on, or to look at nothing. */
export type Mode = "stop" | "note" | "none";

/** In the mode `none`, breakpoints stay, since moving them empties the code cache, unless they are this hot. */
const IDLE_PASSES = 2000;

export class Monitor implements Engine {
  hit?: Hit;
  readonly #engine: Engine;
  readonly #watcher: Watcher;
  #mode: Mode = "none";
  #goal?: Goal;
  #breakpoints: Point[] = [];
  #excused?: { core: Core; address: number; at?: number };
  #executing?: Core;
  /** By the instruction that is under way. They are judged when it is done. */
  #accesses: Hit[] = [];
  #idlePasses = 0;

  /** Becomes the processor's engine. */
  constructor(private readonly machine: Machine) {
    const { memory, processor } = machine;
    this.#engine = processor.engine;
    processor.engine = this;
    this.#watcher = new Watcher(
      memory,
      (point, access) => this.#noticeAccess(point, access),
      () => this.#executing?.refuel(0),
    );
  }

  /** When it notes, the goal is its `awaited` location, or else each instruction of its core. */
  arm(mode: Mode, points: Point[], goal?: Goal): void {
    this.#mode = mode;
    this.#goal = goal;
    this.#excused = undefined;
    this.#idlePasses = 0;
    this.hit = undefined;
    this.update(points);
  }

  /** Lets the core leave the breakpoint that it may be resting at. */
  excuse(core: Core): void {
    this.#excused = { core, address: core.ip };
  }

  /** Takes a new list of points, between runs of the machine. */
  update(points: Point[]): void {
    const active = points.filter(({ enabled }) => enabled && this.#mode !== "none");
    this.#breakpoints = active.filter(({ kind }) => kind === "break");
    if (this.#mode !== "none") this.#placeBreakpoints();
    this.#watcher.watch(active.filter(({ kind }) => kind !== "break"));
  }

  run(core: Core): void {
    const goal = this.#goal?.core === core ? this.#goal : undefined;
    const isStepping = goal && !goal.awaited && this.#mode === "stop";
    if (isStepping) {
      if (this.#reaches(goal)) return;
      core.refuel(1);
    }
    const before = core.instructions;
    this.#watcher.follow();
    this.#executing = core;
    try {
      this.#engine.run(core);
    } finally {
      this.#executing = undefined;
      if (goal && !goal.awaited && this.#mode === "note" && core.instructions > before) {
        this.#take({ at: this.machine.instructions - 1, core });
      }
      if (this.#accesses.length > 0) this.#judgeAccesses();
    }
    if (isStepping && !goal.awaited) this.#reaches(goal);
  }

  #reaches(goal: Goal): boolean {
    const isReached = goal.isReached();
    if (isReached) this.#take({ at: this.machine.instructions, core: goal.core });
    else if (goal.awaited) this.#placeBreakpoints();
    return isReached;
  }

  #placeBreakpoints(): void {
    const { processor } = this.machine;
    const addresses = new Set(
      this.#breakpoints.flatMap(({ sites }) => sites.map((it) => it.address)),
    );
    if (this.#goal?.awaited) addresses.add(this.#goal.awaited.address);
    if (addresses.symmetricDifference(processor.breakpoints?.addresses ?? new Set()).size === 0) {
      return;
    }
    const shouldPause = (core: Core): boolean => this.#noticePass(core);
    const pages = new Set(addresses.values().map((address) => address >>> PAGE_SHIFT));
    const breakpoints = { addresses, pages, shouldPause };
    processor.breakpoints = addresses.size > 0 ? breakpoints : undefined;
  }

  /** Returns whether the instruction must wait. */
  #noticePass(core: Core): boolean {
    if (this.#mode === "none") {
      if (++this.#idlePasses < IDLE_PASSES) return false;
      this.machine.processor.breakpoints = undefined;
      return this.#endTurn();
    }
    const at = this.machine.instructions;
    if (!this.#isExcused(core, at)) {
      for (const point of this.#breakpoints) {
        const site = point.sites.find(({ address, isMet }) => address === core.ip && isMet(core));
        if (site) this.#judge({ at, core, point }, site.test);
      }
    }
    const goal = this.#goal;
    // A process may go on on another core.
    if (goal?.awaited && (goal.core === core || core.translating) && isAt(core, goal.awaited)) {
      if (this.#mode === "note") this.#take({ at, core });
      else {
        goal.core = core;
        goal.awaited = undefined;
        this.excuse(core);
        return this.#reaches(goal) || this.#endTurn();
      }
    }
    return this.#mode === "stop" && this.hit !== undefined;
  }

  /** An interrupt may come before the instruction, and one that waits for input is tried again. */
  #isExcused(core: Core, at: number): boolean {
    const excused = this.#excused;
    if (excused?.core !== core || excused.address !== core.ip) return false;
    return (excused.at ??= at) === at;
  }

  /** Leaves the engine without pausing the machine, so that the engine sees what has changed. */
  #endTurn(): true {
    this.machine.cutShort("running");
    return true;
  }

  #noticeAccess(point: Point, seen: Access): void {
    const { processor, instructions: at } = this.machine;
    const core = this.#executing ?? processor.current;
    const by = this.#executing && core.ip - 4 >>> 0;
    this.#accesses.push({ at, core, point, access: { ...seen, by } });
    if (this.#executing) core.refuel(0);
    else this.#judgeAccesses();
  }

  #judgeAccesses(): void {
    for (const hit of this.#accesses.splice(0)) {
      const { point: { sites: [site], object }, access } = hit as Required<Hit>;
      const isNeighbours = object?.value.bits && access.kind === "write" &&
        !changes(access, object.value);
      if (!isNeighbours && site.isMet(hit.core)) this.#judge(hit, site.test);
    }
  }

  #judge(hit: Hit, test: Test | undefined): void {
    const { core, point } = hit as Required<Hit>;
    if (point.core && point.core !== core) return;
    try {
      if (test?.(core) === false) return;
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      hit.problem = error.message;
    }
    if (this.#mode === "note" || ++point.hits >= (point.countdown ?? 1)) this.#take(hit);
  }

  #take(hit: Hit): void {
    if (this.#mode === "note") return void (this.hit = hit);
    this.hit ??= hit;
    this.machine.pause();
  }
}
