// The event log: the one way into the machine from outside.
//
// Whatever comes in is an entry, at a known instruction count:
//
//   an arrival   comes between two instructions, unasked: input, a tick, a change to a mapping
//   an answer    comes when a device asks: a disk's blocks, or that writing them went well
//
// A machine's state and the entries after it decide its whole future. So a recording is a snapshot
// and its entries, and stepping back is a checkpoint and its entries. While entries are replayed,
// the outside is neither asked nor changed. The two can be stacked: a recording stands in for the
// outside, and a debugger repeats what has come in so far, whether from there or from a recording.

import { DuckyError } from "../../common/error.ts";
import type { Undo } from "../devices/device.ts";

export interface Entry {
  /** A failure is an answer with no data. An end closes a replay. */
  kind: "arrival" | "answer" | "failure" | "end";
  /** The machine's instruction count, which during an instruction includes that one. */
  at: number;
  /** For an arrival: its channel, in the order in which they were opened. */
  channel: number;
  data: Uint8Array;
  undo?: Undo;
}

/** One source of arrivals. */
export interface Channel {
  /** Looks outside for the next arrival. It must not change the machine. */
  poll(): Uint8Array | undefined;
  /** Changes the machine, in a way that depends on `data` and on the machine alone. */
  receive(data: Uint8Array): void;
  /** Puts what `poll` returned back outside. */
  giveBack?(data: Uint8Array): void;
}

export interface Subscriber {
  /** `entry.data` is only valid during the call. */
  append(entry: Entry): void;
  /** Whether entries should come with their `undo`. */
  readonly undoes?: boolean;
}

export interface Replay {
  /** Its last is an end. */
  entries: Iterator<Entry>;
  /** Called at the end, when the log is live again. */
  onEnd?(end: Entry): void;
}

type Playing = Replay & { next: Entry };

export const NO_DATA: Uint8Array = new Uint8Array();

export class EventLog {
  /** Each is given every entry, but not when it is repeated. */
  readonly subscribers: Subscriber[] = [];
  /** Entries so far, live or replayed. */
  position = 0;
  readonly #channels: Channel[] = [];
  #recording?: Playing;
  /** A recording that has reached its end, which a repeat will reach again. */
  #finished?: Playing;
  #repeat?: Playing;

  constructor(private readonly count: () => number) {}

  get live(): boolean {
    return !this.#replay;
  }

  /** Whether output is held back, because the user has seen it already. */
  get muted(): boolean {
    return this.#repeat !== undefined;
  }

  /** The count at which the machine must next call `catchUp`. */
  get due(): number {
    return this.#replay?.next.at ?? Infinity;
  }

  open(channel: Channel): void {
    this.#channels.push(channel);
  }

  /** Takes entries from `replay` until its end. With none, the log is live at once. */
  replay(replay: Replay | undefined): void {
    this.#recording = replay && { ...replay, next: replay.entries.next().value };
    this.#finished = this.#repeat = undefined;
  }

  /** Takes entries that have come in before, the last of which is an end, and then goes on as it was. */
  repeat(entries: Iterator<Entry>): void {
    this.#repeat = { entries, next: entries.next().value };
    this.#recording ??= this.#finished;
  }

  /** Between instructions: lets in whatever waits outside. */
  admit(): void {
    if (this.#replay) return;
    for (const channel of this.#channels) {
      for (let data; (data = channel.poll());) this.letIn(channel, data);
    }
  }

  /** Between instructions, and only while live: lets in one arrival. */
  letIn(channel: Channel, data: Uint8Array): void {
    const undo = channel.giveBack && { run: () => channel.giveBack!(data), size: 0 };
    this.#append({ kind: "arrival", channel: this.#channels.indexOf(channel), data, undo });
    channel.receive(data);
  }

  /** Between instructions: replays the arrivals of this moment, at most up to a `position`. */
  catchUp(position: number = Infinity): void {
    while (this.#replay && this.due <= this.count()) {
      const { next } = this.#replay;
      if (next.kind === "end" && next.at === this.count()) {
        this.#end();
        continue;
      }
      if (this.position >= position) return;
      const channel = this.#channels[next.channel];
      if (!channel) throw this.departure();
      channel.receive(this.#take("arrival").data);
    }
  }

  /** See `Bus.ask`. */
  ask(question: () => Uint8Array | undefined, prepareUndo?: () => Undo): Uint8Array | undefined {
    if (this.#replay) {
      if (this.#replay.next.kind !== "failure") return this.#take("answer").data;
      return void this.#take("failure");
    }
    const undo = this.subscribers.some((each) => each.undoes) ? prepareUndo?.() : undefined;
    const answer = question();
    const kind = answer ? "answer" : "failure";
    this.#append({ kind, channel: 0, data: answer ?? NO_DATA, undo });
    return answer;
  }

  /** The error for a machine that does not do what it did when its entries were made. */
  departure(): DuckyError {
    return new DuckyError(`the run departs from its recording at instruction ${this.count()}`);
  }

  get #replay(): Playing | undefined {
    return this.#repeat ?? this.#recording;
  }

  #end(): void {
    if (this.#repeat) return this.#repeat = undefined;
    const finished = this.#finished = this.#recording!;
    this.#recording = undefined;
    finished.onEnd?.(finished.next);
  }

  #append(entry: Omit<Entry, "at">): void {
    this.position++;
    for (const each of this.subscribers) each.append({ ...entry, at: this.count() });
  }

  #take(kind: Entry["kind"]): Entry {
    const replay = this.#replay!;
    const entry = replay.next;
    if (entry.kind !== kind || entry.at !== this.count()) throw this.departure();
    replay.next = replay.entries.next().value;
    if (this.#repeat) this.position++;
    else this.#append(entry);
    return entry;
  }
}
