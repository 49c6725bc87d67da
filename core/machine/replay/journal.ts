// The event log kept in memory, so that a debugger can go back to a checkpoint and come forward
// again. On the way forward the machine shows nothing and changes nothing outside. When it reaches
// the furthest point that it has been to, the edge, it simply goes on live.

import type { Checkpoint, Machine } from "../machine.ts";
import { type Entry, NO_DATA, type Subscriber } from "./event_log.ts";

/** About what an entry costs besides its data. */
const ENTRY_SIZE = 200;

export class Journal implements Subscriber {
  readonly undoes = true;
  /** Roughly the bytes that are held. `forgetBefore` frees some. */
  size = 0;
  #entries: Entry[] = [];
  /** The event log's position before the first entry. */
  #first: number;
  #edge = 0;

  /** Keeps the entries from now on. */
  constructor(private readonly machine: Machine) {
    this.#first = machine.events.position;
    machine.events.subscribers.push(this);
  }

  /** The instruction count at which the machine stops, or has stopped, repeating itself. */
  get edge(): number {
    return this.machine.events.muted ? this.#edge : this.machine.instructions;
  }

  /** Whether the disks hold writes that lie ahead of the machine. */
  get hasLaterWrites(): boolean {
    const later = this.#entries.slice(this.machine.events.position - this.#first);
    return later.some(({ kind, undo }) => kind === "answer" && undo);
  }

  append(entry: Entry): void {
    this.#entries.push({ ...entry, data: entry.data.slice() });
    this.size += sizeOf([entry]);
  }

  /** Goes to a checkpoint, which may also lie ahead. RAM is the caller's to put back, first. */
  rewind(checkpoint: Checkpoint): void {
    this.#edge = this.edge;
    this.machine.restore(checkpoint);
    this.machine.events.repeat(this.#from(checkpoint.position));
  }

  /**
   * Makes the present the edge, because the user has changed it. The later entries are dropped, their
   * writes to disks are undone, and their input waits to arrive again. A recording is given up.
   */
  truncate(): void {
    const { events } = this.machine;
    const dropped = this.#entries.splice(events.position - this.#first);
    this.size -= sizeOf(dropped);
    for (const entry of dropped.reverse()) entry.undo?.run();
    events.replay(undefined);
  }

  /** Gives up going back to before this checkpoint, which must not lie ahead. */
  forgetBefore({ position }: Checkpoint): void {
    this.size -= sizeOf(this.#entries.splice(0, position - this.#first));
    this.#first = position;
  }

  *#from(position: number): Generator<Entry> {
    while (position - this.#first < this.#entries.length) {
      yield this.#entries[position++ - this.#first];
    }
    yield { kind: "end", at: this.#edge, channel: 0, data: NO_DATA };
  }
}

function sizeOf(entries: Entry[]): number {
  let total = 0;
  for (const { data, undo } of entries) total += ENTRY_SIZE + data.length + (undo?.size ?? 0);
  return total;
}
