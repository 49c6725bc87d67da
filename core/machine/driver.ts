// Runs a machine against real time and real input, on web APIs alone.
//
// It runs the machine for a few milliseconds, lets the event loop turn, and sleeps while the machine
// waits. Input is fetched only as the guest uses it up, and the guest is held while its output drains,
// so neither can fill the host's memory.

import type { InputQueue } from "./input.ts";
import type { Machine, Status } from "./machine.ts";
import type { Reason } from "./report.ts";

const TURN_MS = 4;
/** A waiting machine is looked at this often, for the sake of shared mappings and the time of day. */
const LONGEST_SLEEP_MS = 100;
/**
 * Waking the host costs far more than a guest's tick. So an idle guest that has shown nothing for a
 * while sleeps longer, and gets the ticks of that time one after another.
 */
const QUIET_AFTER_MS = 250;
const QUIET_SLEEP_MS = 50;
/** Ticks that are later than this are lost. */
const MAX_LAG_MS = 250;

export type Outcome = Reason | "paused";

interface Feed {
  input: InputQueue;
  chunks: AsyncIterator<Uint8Array>;
  isReading: boolean;
  ends: boolean;
}

export class Driver {
  /** Called after each turn of the machine, and at least every 100 ms: the time to draw it. */
  onTurn?: () => void;
  /** Called when the machine waits for input, and neither a feed nor time will end the wait. */
  onStarved?: () => void;
  readonly #feeds: Feed[] = [];
  #holds = 0;
  #suspended = false;
  #stop?: Outcome;
  #failure?: { error: unknown };
  /** Ends the current wait. */
  #wake?: () => void;
  #channel?: MessageChannel;
  /** Real time that the machine's clock has yet to be given. */
  #lag = 0;
  #lastTurn = 0;
  #lastWait = 0;
  #lastOutput = 0;

  constructor(private readonly machine: Machine) {}

  /**
   * Feeds a device's input. Nothing is taken from `source` until the guest uses the device. The input
   * ends with it, unless `ends` is false.
   */
  feed(device: string, source: AsyncIterable<Uint8Array>, ends: boolean = true): void {
    const input = this.machine.inputs.get(device);
    if (!input) throw new RangeError(`no device named ${device} takes input`);
    input.onHungry = () => this.machine.cutShort("running");
    this.#feeds.push({ input, chunks: source[Symbol.asyncIterator](), isReading: false, ends });
  }

  /** Keeps the machine still until `work` is done, such as a write of its output. */
  hold(work: Promise<unknown>): void {
    this.#holds++;
    this.machine.cutShort("running");
    this.#watch(work.finally(() => this.#holds--));
  }

  /** Time stands still for a suspended machine. */
  suspend(): void {
    this.#suspended = true;
  }

  resume(): void {
    if (this.#suspended) this.#lastTurn = performance.now();
    this.#suspended = false;
    this.wake();
  }

  /** Makes the current `run`, or else the next, return `outcome`. The machine could go on. */
  stop(outcome: "timeout" | "interrupted" | "paused"): void {
    this.#stop ??= outcome;
    this.machine.cutShort("running");
    this.wake();
  }

  /** Takes back a `stop` that no run has met. */
  cancelStop(): void {
    this.#stop = undefined;
  }

  /** To be called after pushing to an input directly, so that a waiting machine sees it at once. */
  wake(): void {
    this.#wake?.();
  }

  /** Runs until the machine stops or pauses, or has executed `maxSteps` instructions since boot. */
  async run(maxSteps: number = Infinity): Promise<Outcome> {
    const { machine } = this;
    this.#lastTurn = this.#lastWait = this.#lastOutput = performance.now();
    try {
      while (!this.#stop) {
        if (this.#failure) throw this.#failure.error;
        if (this.#suspended || this.#holds > 0) {
          await this.#sleep(LONGEST_SLEEP_MS);
          continue;
        }
        const status = this.#takeTurn(Math.max(maxSteps - machine.instructions, 0));
        if (status === "stopped") return machine.reason!;
        if (status === "paused") return status;
        if (machine.instructions >= maxSteps) return "step-limit";
        this.#feeds.forEach((feed) => this.#fetch(feed));
        if (status === "waiting" && this.#isStarved) this.onStarved?.();
        if (!this.#stop && this.#holds === 0) await this.#rest(status);
      }
      return this.#stop;
    } finally {
      this.#stop = undefined;
      this.#channel?.port1.close();
      this.#channel = undefined;
    }
  }

  /** Lets time pass up to the next tick at most, so that a late guest still gets each one. */
  #takeTurn(limit: number): Status {
    const { machine, machine: { clock } } = this;
    const now = performance.now();
    this.#lag = Math.min(this.#lag + now - this.#lastTurn, MAX_LAG_MS);
    this.#lastTurn = now;
    const passed = Math.min(this.#lag, clock.untilWaking);
    this.#lag -= passed;
    clock.elapse(passed);

    const before = this.#bytesOut;
    const status = machine.run(limit, now + Math.min(TURN_MS, clock.untilWaking));
    if (this.#bytesOut > before) this.#lastOutput = now;
    this.onTurn?.();
    return status;
  }

  get #isStarved(): boolean {
    const { clock, inputs, processor } = this.machine;
    if (processor.status === "idle" && clock.untilWaking < Infinity) return false;
    return !this.#feeds.some(({ isReading }) => isReading) &&
      !inputs.values().some(({ isPending }) => isPending);
  }

  get #bytesOut(): number {
    let total = 0;
    for (const output of this.machine.outputs.values()) total += output.total;
    return total;
  }

  #rest(status: Status): Promise<void> | void {
    const now = performance.now();
    if (status === "running") return this.#letEventsIn();
    const untilTick = this.machine.clock.untilWaking - this.#lag - (now - this.#lastTurn);
    if (untilTick <= 0) return now - this.#lastWait > TURN_MS ? this.#letEventsIn() : undefined;
    const isWatched = this.machine.screens.size > 0 || now - this.#lastOutput < QUIET_AFTER_MS;
    return this.#sleep(isWatched ? untilTick : Math.max(untilTick, QUIET_SLEEP_MS));
  }

  #fetch(feed: Feed): void {
    if (feed.isReading || !feed.input.isHungry || !this.machine.events.live) return;
    feed.isReading = true;
    this.#watch(
      feed.chunks.next().then(({ done, value }) => {
        feed.isReading = false;
        if (!done) feed.input.push(value);
        else if (feed.ends) feed.input.end();
        else this.#feeds.splice(this.#feeds.indexOf(feed), 1);
      }),
    );
  }

  /** Wakes `run` when `work` is done, and makes it fail if `work` does. */
  #watch(work: Promise<unknown>): void {
    work.catch((error) => this.#failure ??= { error }).then(() => this.wake());
  }

  async #sleep(milliseconds: number): Promise<void> {
    const delay = Math.ceil(Math.max(Math.min(milliseconds, LONGEST_SLEEP_MS), 0));
    const timer = setTimeout(() => this.wake(), delay);
    await new Promise<void>((resolve) => this.#wake = resolve);
    clearTimeout(timer);
    this.#lastWait = performance.now();
  }

  /**
   * A timer would take a millisecond or more. A browser has only messages that are quicker, but Deno
   * delivers dozens of those in a row before it looks at timers, signals or input.
   */
  async #letEventsIn(): Promise<void> {
    const { setImmediate } = globalThis as { setImmediate?(task: () => void): void };
    await new Promise<void>((resolve) => {
      if (setImmediate) return setImmediate(resolve);
      const { port1, port2 } = this.#channel ??= new MessageChannel();
      port1.onmessage = () => resolve();
      port2.postMessage(undefined);
    });
    this.#lastWait = performance.now();
  }
}
