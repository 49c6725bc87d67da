// The machine as the page sees it: loads it, moves it, and keeps a view of it fresh.
//
// Commands take turns, so each finds the machine as the one before left it.

import type { Diagnostic } from "../../core/common/error.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import type { SourceLine } from "../../core/object/symbols.ts";
import type { Disk } from "./project.ts";
import { type Commands, isBackward, type Loaded, type Motion, type Setup } from "./protocol.ts";
import { Remote } from "./remote.ts";
import type { Work } from "./saved/work.ts";
import { Signal, Topic } from "./signal.ts";
import type { Query, View } from "./view.ts";

const VIEW_MS = 50;
const CHECK_AFTER_MS = 300;
const LONG_BUILD_MS = 300;
const WORTH_ABANDONING_MS = 2000;

export class Runner {
  readonly remote = new Remote();
  readonly diagnostics = new Signal<Diagnostic[]>([]);
  /** These two are absent while the project does not build. */
  readonly machine = new Signal<Loaded["machine"]>(undefined);
  readonly view = new Signal<View | undefined>(undefined);
  /** Whether the sources have changed since the machine was loaded. */
  readonly isStale = new Signal(false);
  /** Whether a build has been going on for long enough to say so. */
  readonly isBuilding = new Signal(false);
  /** The breakpoints for which the machine has no code. */
  readonly idleBreakpoints = new Signal<SourceLine[]>([]);
  /** A motion is asked for, and then either begins or finds that the project does not build. */
  readonly ordered = new Topic<Motion>();
  readonly refused = new Topic();
  readonly moving = new Topic<Motion>();
  /** `view` shows another place: a motion has ended, or another core or frame is selected. */
  readonly rested = new Topic();

  readonly #query: Query = {};
  #breakpoints: SourceLine[] = [];
  #isResetting = false;
  /** Of several projects that are asked for during a build, the last is opened. */
  #leaving?: () => void;
  #mounted?: Disk;
  #beforeMotion?: View;
  #turn: Promise<unknown> = Promise.resolve();
  #checkTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly work: Work, private readonly setup: () => Setup) {}

  get isRunning(): boolean {
    return this.view.value?.phase === "running";
  }

  /** The view before the last motion, for panels to mark what that changed. */
  get earlier(): View | undefined {
    return this.isRunning || !this.#beforeMotion ? this.view.value : this.#beforeMotion;
  }

  /** `meanwhile` runs when the guest's last writes have arrived, and may change the setup. */
  reset(meanwhile?: () => unknown): Promise<void> {
    return this.#inTurn(async () => {
      this.#isResetting = true;
      await this.#pause().finally(() => this.#isResetting = false);
      await meanwhile?.();
      await this.#load();
    });
  }

  /** `reset`, for another project. This one may come from a link, and never finish building. */
  async leave(meanwhile: () => void): Promise<void> {
    this.#leaving = meanwhile;
    const isFree = (): Promise<boolean> =>
      new Promise((resolve) => {
        this.#turn.then(() => this.remote.call("ping")).then(() => resolve(true));
        setTimeout(resolve, LONG_BUILD_MS, false);
      });
    while (!await isFree()) if (this.remote.delay >= WORTH_ABANDONING_MS) this.#abandon();
    if (this.#leaving === meanwhile) await this.reset(meanwhile);
  }

  /** Starts afresh if the sources have changed, or if there is nothing left to run. */
  go(motion: Motion): Promise<void> {
    this.ordered.emit(motion);
    return this.#inTurn(async () => {
      if (this.isRunning) return;
      const isOver = (this.view.value?.phase ?? "stopped") === "stopped";
      if (!isBackward(motion) && (isOver || this.isStale.value)) await this.#load();
      if (!this.machine.value) return this.refused.emit();
      this.#beforeMotion = this.view.value;
      this.moving.emit(motion);
      await this.#follow(this.remote.call("go", motion));
    });
  }

  /** Keys that are typed while the project is being built wait for the new machine. */
  type(text: string): Promise<void> {
    return this.#turn.then(() => this.remote.call("type", new TextEncoder().encode(text)));
  }

  pause(): Promise<void> {
    return this.#inTurn(() => this.#pause());
  }

  /** A machine that has not begun is replaced. One that has goes on, until it is next started. */
  sourcesChanged(): void {
    this.isStale.value = true;
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(() =>
      this.#inTurn(async () => {
        if (!this.isRunning && !this.view.value?.instructions) return await this.#load();
        this.diagnostics.value = await this.remote.call("check", this.setup().project);
      }), CHECK_AFTER_MS);
  }

  /** Lines that have moved mean nothing to the old machine, so they wait for the next. */
  async setBreakpoints(lines: SourceLine[]): Promise<void> {
    this.#breakpoints = lines;
    if (this.isStale.value) return;
    const haveCode = await this.remote.call("setBreakpoints", lines);
    this.idleBreakpoints.value = lines.filter((_, index) => !haveCode[index]);
  }

  async select(choice: Parameters<Commands["select"]>[0]): Promise<void> {
    await this.remote.call("select", choice);
    await this.look();
    this.rested.emit();
  }

  async change<Name extends "assign" | "addPoint" | "removePoint">(
    name: Name,
    ...argument: Parameters<Commands[Name]>
  ): Promise<void> {
    await this.remote.call(name, ...argument);
    await this.look();
  }

  /** A panel says what it shows, from now on. */
  ask(part: Query): Promise<void> {
    Object.assign(this.#query, part);
    return this.look();
  }

  async look(): Promise<void> {
    const view = await this.remote.call("look", this.#query);
    const disk = this.#mounted;
    if (disk && view?.written.size) {
      for (const [block, bytes] of view.written) disk.bytes.set(bytes, block * BLOCK_SIZE);
      this.work.saveDisk(disk);
    }
    if (view?.warnings.length) {
      this.diagnostics.value = [...this.diagnostics.value, ...view.warnings];
    }
    this.view.value = view;
  }

  /** Whatever waits for its turn is dropped too. */
  #abandon(): void {
    this.remote.replaceWorker();
    this.#turn = Promise.resolve();
    this.machine.value = this.view.value = undefined;
  }

  async #pause(): Promise<void> {
    await this.remote.call("pause");
    await this.look();
  }

  async #load(): Promise<void> {
    clearTimeout(this.#checkTimer);
    this.isStale.value = false;
    const setup = this.setup();
    const timer = setTimeout(() => this.isBuilding.value = true, LONG_BUILD_MS);
    const { diagnostics, builtDisk, machine } = await this.remote.call("load", setup)
      .finally(() => {
        clearTimeout(timer);
        this.isBuilding.value = false;
      });
    if (builtDisk) this.work.holdDisk(builtDisk);
    this.#mounted = builtDisk ?? setup.disk;
    this.#beforeMotion = undefined;
    this.machine.value = machine;
    this.diagnostics.value = diagnostics;
    await this.setBreakpoints(this.#breakpoints);
    await this.look();
  }

  /** Draws until the motion ends. Returns after the first view, so that a long one can be paused. */
  #follow(motion: Promise<void>): Promise<void> {
    return new Promise((onFirstView) => {
      let timer: ReturnType<typeof setTimeout>;
      const draw = (): Promise<void> =>
        this.look().then(() => {
          onFirstView();
          clearTimeout(timer);
          if (this.isRunning) timer = setTimeout(draw, VIEW_MS);
        });
      timer = setTimeout(draw, VIEW_MS);
      motion.finally(() => draw().then(() => this.#isResetting || this.rested.emit()));
    });
  }

  #inTurn(act: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(act);
    this.#turn = done.catch(() => {/* The caller hears of it. */});
    return done;
  }
}
