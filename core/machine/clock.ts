// The machine's time: timers, and the time of day.
//
// A live clock follows `elapse`, and its ticks are logged as arrivals. A deterministic one follows
// the instruction count, and logs nothing. Either way a timer ticks at each multiple of its period,
// so its frequency is all its state.

import { u64 } from "../common/struct/fields.ts";
import { Struct } from "../common/struct/struct.ts";
import type { Processor } from "./cpu/processor.ts";
import type { Timer } from "./devices/device.ts";
import { canWake } from "./interrupts.ts";
import { type EventLog, NO_DATA } from "./replay/event_log.ts";

/** The unit of time is one instruction of a deterministic machine. */
const INSTRUCTIONS_A_SECOND = 10_000_000;
const INSTRUCTIONS_A_MS = INSTRUCTIONS_A_SECOND / 1000;
const DETERMINISTIC_EPOCH = Date.UTC(2000, 0, 1);

/** Local time, in seconds since 1970 began there. */
const TimeOfDay = new Struct("time of day", { seconds: u64 });

export interface SavedClock {
  /** Idle time that a deterministic clock has jumped over. */
  skipped: number;
  /** What a live clock shows, in seconds, once the guest has looked. */
  timeOfDay?: number;
}

interface Ticker {
  irq: number;
  frequency: number;
  tick(): void;
  /** On a live clock: whether a tick waits to come in. */
  isDue: boolean;
}

export class Clock {
  readonly #timers: Ticker[] = [];
  #state: SavedClock = { skipped: 0 };
  /** The time up to which timers have had their ticks. */
  #time = 0;

  /** `onChange` is called when `due` may have come closer. */
  constructor(
    private readonly processor: Processor,
    private readonly events: EventLog,
    private readonly deterministic: boolean,
    private readonly onChange: () => void,
  ) {
    events.open({
      poll: () => {
        const { timeOfDay } = this.#state;
        const isStale = !deterministic && timeOfDay !== undefined && timeOfDay !== localSeconds();
        return isStale ? readTimeOfDay() : undefined;
      },
      receive: (data) => this.#setTimeOfDay(data),
    });
  }

  /** See `Bus.timer`. */
  timer(irq: number, tick: () => void): Timer {
    const timer: Ticker = { irq, frequency: 0, tick, isDue: false };
    this.#timers.push(timer);
    this.events.open({
      poll(): Uint8Array | undefined {
        if (!timer.isDue) return undefined;
        timer.isDue = false;
        return NO_DATA;
      },
      receive: tick,
    });
    const { onChange } = this;
    return {
      get frequency(): number {
        return timer.frequency;
      },
      set frequency(frequency: number) {
        if (frequency === timer.frequency) return;
        timer.frequency = frequency;
        onChange();
      },
    };
  }

  /** See `Bus.now`. Only the first look asks, so a guest that keeps looking fills no recording. */
  now(): Date {
    if (this.deterministic) {
      return new Date(DETERMINISTIC_EPOCH + this.#counted / INSTRUCTIONS_A_MS);
    }
    if (this.#state.timeOfDay === undefined) this.#setTimeOfDay(this.events.ask(readTimeOfDay));
    return new Date(1000 * this.#state.timeOfDay!);
  }

  /** Lets real time pass. Ticks of one timer that fall within it become one. */
  elapse(milliseconds: number): void {
    if (this.deterministic || !this.events.live) return;
    const time = this.#time + Math.round(milliseconds * INSTRUCTIONS_A_MS);
    for (const timer of this.#timers) timer.isDue ||= nextTick(timer, this.#time) <= time;
    this.#time = time;
  }

  /** Milliseconds until a tick that would wake an idle machine. */
  get untilWaking(): number {
    return this.deterministic ? Infinity : (this.#nextWaking() - this.#time) / INSTRUCTIONS_A_MS;
  }

  /** The instruction count at which the machine must next call `catchUp`. */
  get due(): number {
    let time = Infinity;
    if (!this.deterministic) return time;
    for (const timer of this.#timers) time = Math.min(time, nextTick(timer, this.#time));
    return time - this.#state.skipped;
  }

  /** Between instructions: makes a deterministic clock's ticks of this moment, and skips idle time. */
  catchUp(): void {
    if (!this.deterministic) return;
    if (this.#counted > this.#time) this.#tickAfter(this.#counted - 1);
    if (this.processor.status !== "idle") return;
    const [from, to] = [this.#time, this.#nextWaking()];
    if (to === Infinity) return;
    this.#state.skipped += to - from;
    this.#tickAfter(from);
  }

  save(): SavedClock {
    return { ...this.#state };
  }

  /** The processor must have been restored already. */
  restore(saved: SavedClock): void {
    this.#state = { ...saved };
    if (this.deterministic) this.#time = this.#counted;
  }

  get #counted(): number {
    return this.processor.instructions + this.#state.skipped;
  }

  #tickAfter(from: number): void {
    this.#time = this.#counted;
    for (const timer of this.#timers) if (nextTick(timer, from) <= this.#time) timer.tick();
  }

  #nextWaking(): number {
    const waking = this.#timers.filter(({ irq }) => canWake(this.processor, irq));
    return Math.min(...waking.map((timer) => nextTick(timer, this.#time)));
  }

  #setTimeOfDay(data: Uint8Array = NO_DATA): void {
    this.#state.timeOfDay = Number(TimeOfDay.decode(data).seconds);
  }
}

/** The first tick after `time`. It counts within the second, so that long runs stay exact. */
function nextTick({ frequency }: Ticker, time: number): number {
  if (frequency === 0) return Infinity;
  const within = time % INSTRUCTIONS_A_SECOND;
  const ticks = Math.floor(within * frequency / INSTRUCTIONS_A_SECOND) + 1;
  return time - within + Math.ceil(ticks * INSTRUCTIONS_A_SECOND / frequency);
}

function localSeconds(): number {
  const now = new Date();
  return Math.floor(now.getTime() / 1000) - 60 * now.getTimezoneOffset();
}

function readTimeOfDay(): Uint8Array {
  return TimeOfDay.encode({ seconds: BigInt(localSeconds()) });
}
