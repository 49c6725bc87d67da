// A debugger that runs both ways. Every front shares it: the command line, DAP, a Web Worker.
//
// A motion (`continue`, `step`, `back`...) lets the event loop turn while it runs, and resolves to
// why it stopped; `pause` cuts it short. One runs at a time. Points and input may change meanwhile.
// Time is the machine's instruction count. Going forward over the past prints and writes nothing.
// Addresses are the selected core's own. inspect.ts reads stacks and code, variables.ts lists a frame's
// variables, page_tables.ts shows translation, and describe.ts puts stops and points in words.

import { DuckyError } from "../common/error.ts";
import { FP } from "../isa/instructions.ts";
import type { Loaded } from "../machine/boot/loader.ts";
import { Driver } from "../machine/driver.ts";
import type { Machine } from "../machine/machine.ts";
import type { Reason } from "../machine/report.ts";
import { resultOf } from "./c/info.ts";
import { isScalar, sizeOf } from "./c/types.ts";
import { decode } from "./c/value.ts";
import { Editor } from "./editor.ts";
import {
  finishGoal,
  frameLocation,
  NOWHERE,
  returnOf,
  StepGoal,
  type Stride,
  type Unit,
} from "./goals.ts";
import { History } from "./history.ts";
import { mainOf, type Place } from "./places.ts";
import { Points } from "./points.ts";
import { Reverse } from "./reverse.ts";
import { RunControl, type Stop } from "./run_control.ts";

export type { Stop };

export interface DebuggerOptions {
  /** The programs whose symbols and lines are known. More can be added to `symbols`. */
  programs?: (Loaded & { name?: string })[];
  /** In bytes. */
  historyLimit?: number;
  /** The machine goes no further than this instruction count. */
  maxSteps?: number;
  /** Whether to stop, rather than wait, when the guest seems to need `type` to go on. */
  stopWhenWaiting?: boolean;
}

export class Debugger extends Editor {
  /** For feeding input and holding for output. Leave running it, and its `onTurn`, to this class. */
  readonly driver: Driver;
  readonly points: Points;
  readonly history: History;
  /** Whether steps go into the C library. */
  entersLibrary = false;
  /** Why the last motion ended. */
  stop: Stop = { reason: "entry" };
  /** Called every few milliseconds during a motion: the time to draw the machine. */
  onTurn?: () => void;

  readonly #control: RunControl;
  readonly #reverse: Reverse;
  readonly #isReplay: boolean;
  #isRunning = false;

  /** The machine must have its engine already. It stays where it is until a motion is asked for. */
  constructor(machine: Machine, options: DebuggerOptions = {}) {
    super(machine);
    for (const { program, base, name } of options.programs ?? []) {
      this.symbols.add(program, base, name);
    }
    this.#isReplay = !machine.events.live;
    this.driver = new Driver(machine);
    this.points = new Points(machine, this.symbols);
    this.history = new History(machine, options.historyLimit);
    this.#control = new RunControl(this, options);
    this.#reverse = new Reverse(this.#control, this);
    for (const configured of machine.config.breakpoints) {
      try {
        this.points.addConfigured(configured);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        machine.warn(`a point of the configuration is left out: ${error.message}`);
      }
    }
  }

  get isRunning(): boolean {
    return this.#isRunning;
  }

  continue(): Promise<Stop> {
    return this.#move(() => this.#control.forward(Infinity));
  }

  /** Executes instructions of the whole machine, on whichever cores have their turn. */
  stepInstructions(count: number = 1): Promise<Stop> {
    return this.#move(() => this.#control.forward(count));
  }

  /** Moves the selected core by one unit, into calls, and in assembly into interrupts too. */
  step(unit: Unit = "line"): Promise<Stop> {
    return this.#step({ unit, enters: this.#enters });
  }

  /** Moves the selected core by one unit, over calls and interrupts. */
  next(unit: Unit = "line"): Promise<Stop> {
    return this.#step({ unit, enters: "none" });
  }

  /** Runs to one of the places, or until the frame returns. With none, it is `next` out of a loop. */
  until(places?: Place[]): Promise<Stop> {
    const { core, fp } = this.frame;
    if (!places) return this.#step({ unit: "line", enters: "none" }, true);
    const goal = { core, awaited: returnOf(core, fp) ?? NOWHERE, isReached: (): boolean => true };
    const point = this.points.breakpoint(places);
    return this.#move(() =>
      this.#control.withPoint(point, () => this.#control.forward(Infinity, goal))
    );
  }

  /** Runs until the selected frame's function or handler returns. */
  finish(): Promise<Stop> {
    const { frame } = this;
    const code = this.scopeOf(frame).function;
    const type = code && resultOf(code);
    return this.#move(async () => {
      // To return from main would be to run to the end.
      const isOutermost = this.frames().length === frame.depth + 1 && frame.name === "main";
      const stop = await this.#control.pursue(finishGoal(frame.core, isOutermost ? 0 : frame.fp));
      if (stop.reason !== "step" || !type || !isScalar(type)) return stop;
      const words = Uint32Array.of(stop.core!.register(0), stop.core!.register(1));
      const scalar = decode({ type }, new Uint8Array(words.buffer, 0, sizeOf(type)));
      return { ...stop, returned: this.show({ type, scalar }, stop.core) };
    });
  }

  /** Goes back to where the session began, and runs: as far as `main`, or until something stops it. */
  run(until?: "main"): Promise<Stop> {
    return this.#move(async () => {
      await this.#restart();
      return await (until ? this.#runToMain() : this.#control.forward(Infinity));
    });
  }

  start(): Promise<Stop> {
    return this.run("main");
  }

  /** Undoes instructions of the whole machine. Points do not stop it. */
  back(count: number = 1): Promise<Stop> {
    return this.#move(() => this.#control.back(count));
  }

  /** Moves the selected core back by one unit. A line goes over calls, and an instruction into them. */
  stepBack(unit: Unit = "line"): Promise<Stop> {
    return this.#stepBack({ unit, enters: "none" });
  }

  /** Moves the selected core back a line, into the calls that `step` would enter. */
  stepBackInto(): Promise<Stop> {
    return this.#stepBack({ unit: "line", enters: this.#enters });
  }

  /** Goes back to the call that made the selected frame. */
  reverseFinish(): Promise<Stop> {
    return this.#move(() => this.#reverse.finish(this.core, this.frame));
  }

  /** Goes back to the last hit of a point: to just before the instruction that hit it. */
  reverseContinue(): Promise<Stop> {
    return this.#move(() => this.#control.search());
  }

  /** Ends the motion that is under way, if there is one. */
  pause(reason: "paused" | Extract<Reason, "timeout" | "interrupted"> = "paused"): void {
    if (this.#isRunning) this.#control.interrupt(reason);
  }

  get #enters(): Stride["enters"] {
    return this.entersLibrary ? "all" : "own";
  }

  #step(stride: Stride, leavesLoops: boolean = false): Promise<Stop> {
    const { core, machine, frame } = this;
    const isBeforeMain = machine.instructions === 0 && frame.isLibrary && !this.entersLibrary;
    if (isBeforeMain && stride.unit === "line") return this.#move(() => this.#runToMain());
    const floor = leavesLoops ? frameLocation(core, core.ip, core.register(FP)) : undefined;
    return this.#move(() => this.#control.pursue(new StepGoal(core, this.symbols, stride, floor)));
  }

  /** By lines, it is the selected frame that moves, so the calls that it has made are undone first. */
  #stepBack(stride: Stride): Promise<Stop> {
    const { core, frame: { depth } } = this;
    return this.#move(async () => {
      if (depth === 0 || stride.unit !== "line") return await this.#reverse.step(core, stride);
      const stop = await this.#reverse.finish(core, this.frames(core, depth)[depth - 1]);
      const isDone = stop.reason !== "step" ||
        this.symbols.seenBy(stop.core!).startsLine(stop.core!.ip);
      return isDone ? stop : await this.#reverse.step(stop.core!, stride);
    });
  }

  #runToMain(): Promise<Stop> {
    const main = mainOf(this.symbols);
    if (!main) throw new DuckyError("no program is known; load the kernel's symbols");
    return this.#control.withPoint(
      this.points.breakpoint([main]),
      () => this.#control.forward(Infinity),
    );
  }

  /** The run is then made anew, with its output, unless a recording needs it as it was. */
  async #restart(): Promise<void> {
    const { history, machine } = this;
    if (history.edge === history.origin) return;
    if (history.start > history.origin) {
      throw new DuckyError("the start is no longer in the history; begin a new session");
    }
    await this.#control.back(machine.instructions - history.origin);
    history.settle();
    if (!this.#isReplay && !this.isRecorded) history.discardFuture();
    for (const point of this.points.all) point.hits = 0;
    this.stop = { reason: "entry" };
  }

  async #move(motion: () => Promise<Stop>): Promise<Stop> {
    this.requireRest();
    this.#isRunning = true;
    try {
      this.stop = await this.#control.perform(motion);
    } finally {
      this.#isRunning = false;
    }
    const { fault, current } = this.machine.processor;
    this.core = fault?.core ?? this.stop.core ?? current;
    // The mistake is most likely the caller's.
    const own = fault && this.frames().find(({ source, isLibrary }) => source && !isLibrary);
    if (own) this.frame = own;
    const { point } = this.stop;
    if (point?.temporary && this.points.all.includes(point)) this.points.delete(point.id);
    return this.stop;
  }
}
