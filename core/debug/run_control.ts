// How the debugger moves. Forward, it runs the machine with a monitor. Backward is forward again from
// a mark: `back` runs to a count, and `search` runs each stretch between marks, the latest first,
// and notes the last hit in it.

import { DuckyError } from "../common/error.ts";
import type { Driver } from "../machine/driver.ts";
import { type Jump, nameOf } from "../machine/explain.ts";
import type { Machine } from "../machine/machine.ts";
import type { Reason } from "../machine/report.ts";
import { JumpFinder } from "../machine/wild_jump.ts";
import type { Goal } from "./goals.ts";
import type { History } from "./history.ts";
import { type Hit, type Mode, Monitor } from "./monitor.ts";
import type { Point, Points } from "./points.ts";
import type { Symbols } from "../machine/symbols.ts";
import { WaitDetector } from "./waiting.ts";

export interface Stop extends Partial<Omit<Hit, "at">> {
  /** `history-start` is as far back as can be reached, and `waiting` is for input. */
  reason:
    | "entry"
    | "step"
    | "breakpoint"
    | "watchpoint"
    | "paused"
    | "waiting"
    | "history-start"
    | Reason;
  /** After a fault: what took the core out of its program. */
  jump?: Jump;
  /** After `finish`: the function's result, as text. */
  returned?: string;
}

interface Parts {
  machine: Machine;
  driver: Driver;
  history: History;
  points: Points;
  symbols: Symbols;
  /** How the last motion ended. */
  stop: Stop;
  onTurn?(): void;
}

/** See `DebuggerOptions`. */
interface Limits {
  maxSteps?: number;
  stopWhenWaiting?: boolean;
}

/** A mark is left this close before where `back` ends, since the user often goes on from there. */
const NEAR = 20_000;

/** After these, a breakpoint on the next instruction has not been told of, so `continue` stops at it. */
const UNANNOUNCED: Stop["reason"][] = ["entry", "watchpoint", "paused", "history-start"];

/** Unwinds a motion that is cut short. */
class Interruption {
  constructor(readonly reason: Stop["reason"]) {}
}

export class RunControl {
  readonly #monitor: Monitor;
  readonly #maxSteps: number;
  readonly #detector?: WaitDetector;
  #interruption?: Interruption;
  #posted = "";
  #own: Point[] = [];

  constructor(private readonly parts: Parts, { maxSteps = Infinity, stopWhenWaiting }: Limits) {
    this.#maxSteps = maxSteps;
    this.#detector = stopWhenWaiting ? new WaitDetector(parts.machine) : undefined;
    if (stopWhenWaiting) parts.driver.onStarved = () => this.interrupt("waiting");
    this.#monitor = new Monitor(parts.machine);
    parts.driver.onTurn = () => {
      parts.history.update();
      if (this.#posted !== this.#enabled) this.#monitor.update(this.#points);
      this.#posted = this.#enabled;
      if (this.#detector?.isWaiting()) this.interrupt("waiting");
      parts.onTurn?.();
    };
  }

  /** Runs one of the commands below to its end, or until `interrupt`. */
  async perform(motion: () => Promise<Stop>): Promise<Stop> {
    this.#detector?.restart();
    try {
      return await motion();
    } catch (thrown) {
      if (thrown instanceof Interruption) return { reason: thrown.reason };
      throw thrown;
    } finally {
      this.#interruption = undefined;
      this.parts.driver.cancelStop();
      this.#monitor.arm("none", []);
      this.parts.history.settle();
    }
  }

  interrupt(reason: Stop["reason"]): void {
    this.#interruption ??= new Interruption(reason);
    this.parts.driver.stop("paused");
  }

  async forward(count: number, goal?: Goal): Promise<Stop> {
    const { machine, stop } = this.parts;
    const wanted = machine.instructions + count;
    const resting = stop.core ?? machine.processor.current;
    const leaves = goal || count < Infinity || !UNANNOUNCED.includes(stop.reason);
    this.#arm("stop", goal);
    if (leaves && resting.activity === "running") this.#monitor.excuse(resting);
    if (!machine.reason) await this.#runTo(Math.min(wanted, this.#maxSteps));
    const { hit } = this.#monitor;
    if (!hit && !machine.reason) this.#heedInterruption();
    if (hit?.point && !machine.processor.fault) return stopAt(hit);
    if (machine.reason === "fault") {
      return stop.reason === "fault" ? stop : { reason: "fault", jump: await this.#findJump() };
    }
    if (machine.reason) return { reason: machine.reason, core: hit?.core };
    return hit ? stopAt(hit) : { reason: wanted > this.#maxSteps ? "step-limit" : "step" };
  }

  async pursue(goal: Goal): Promise<Stop> {
    if (goal.core.activity === "halted" && !this.parts.machine.reason) {
      throw new DuckyError(`core ${nameOf(goal.core)} has halted; select another`);
    }
    for (;;) {
      const stop = await this.forward(Infinity, goal);
      // An interrupt may have been entered since the last instruction.
      if (stop.reason !== "step" || goal.isReached()) return stop;
    }
  }

  async back(count: number): Promise<Stop> {
    const { machine, history } = this.parts;
    const target = machine.instructions - count;
    if (count > 0) await this.#seek(target);
    return { reason: target < history.start ? "history-start" : "step" };
  }

  /** Goes back to the last hit of a point or of `goal`. */
  async search(goal?: Goal): Promise<Stop> {
    const { machine, history } = this.parts;
    /** Of the event log, at the mark that ends the stretch. What had arrived by then is part of it. */
    let position = 0;
    for (let end = machine.instructions; end > history.start;) {
      history.rewind(end);
      const [start, first] = [machine.instructions, machine.events.position];
      await this.#repeatTo(end, "note", goal);
      machine.events.catchUp(position);
      const { hit } = this.#monitor;
      // The marks of this very search may have pushed the hit out of a small history.
      if (hit && hit.at >= history.start) return await this.returnTo(hit);
      [end, position] = [start, first];
    }
    history.rewind(history.start);
    return { reason: "history-start" };
  }

  /** Adds a point that is no user's, for the length of one motion. To hit it is to end a step. */
  async withPoint(point: Point, motion: () => Promise<Stop>): Promise<Stop> {
    this.#own = [point];
    try {
      const stop = await motion();
      return stop.point === point ? { reason: "step", core: stop.core } : stop;
    } finally {
      this.#own = [];
    }
  }

  /** After a fault: runs up to it once more, to see whether a wild jump led there. */
  async #findJump(): Promise<Jump | undefined> {
    const { machine: { processor, instructions: end }, history, symbols } = this.parts;
    const finder = JumpFinder.after(processor, symbols);
    if (!finder || end === history.start) return undefined;
    history.rewind(Math.min(finder.from, end));
    const detach = finder.attach(processor);
    try {
      await this.#repeatTo(end, "none");
      this.parts.machine.events.catchUp();
    } finally {
      detach();
    }
    return finder.jump;
  }

  async returnTo(hit: Hit): Promise<Stop> {
    const { machine } = this.parts;
    // The view shows later bytes by now, so the access is made once more.
    if (hit.access) {
      await this.#seek(hit.at);
      if (hit.access.by === undefined) machine.events.catchUp();
    }
    const stop = stopAt(hit);
    await this.#seek(hit.access ? hit.at - 1 : hit.at);
    // An interrupt that arrived just then has led to the instruction.
    machine.events.catchUp();
    return stop;
  }

  async #seek(count: number): Promise<void> {
    const { machine, history } = this.parts;
    history.rewind(count);
    if (count - machine.instructions > 2 * NEAR) {
      await this.#repeatTo(count - NEAR, "none");
      history.mark();
    }
    await this.#repeatTo(count, "none");
  }

  async #repeatTo(count: number, mode: Mode, goal?: Goal): Promise<void> {
    this.#arm(mode, goal);
    await this.#runTo(count);
    this.#heedInterruption();
  }

  #arm(mode: Mode, goal?: Goal): void {
    this.#monitor.arm(mode, this.#points, goal);
    this.#posted = this.#enabled;
  }

  async #runTo(count: number): Promise<void> {
    const { machine, driver } = this.parts;
    if (count <= machine.instructions) return;
    // Whoever reads the guest's output may have gone.
    if (await driver.run(count) === "interrupted" && !machine.reason) this.interrupt("interrupted");
  }

  #heedInterruption(): void {
    if (this.#interruption) throw this.#interruption;
  }

  get #points(): Point[] {
    return [...this.parts.points.all, ...this.#own];
  }

  /** Changes when the monitor needs the points anew. */
  get #enabled(): string {
    return this.parts.points.all.filter(({ enabled }) => enabled).map(({ id }) => id).join();
  }
}

function stopAt({ core, point, access, problem }: Hit): Stop {
  const reason = !point ? "step" : access ? "watchpoint" : "breakpoint";
  return {
    reason,
    core,
    point,
    problem,
    access: access && { ...access, after: access.after.slice() },
  };
}
