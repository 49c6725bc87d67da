// The past of a machine, within a bound on memory.
//
//   marks    |----------------|--------|----|--|-|-| now
//   journal   . .   .    ..      .   .    .   ..  .     . .   | edge
//
// A mark is a checkpoint, and the old contents of the RAM that changed between it and the next. Any
// moment is reached by going back to the mark before it and running forward on the journal's entries.
// Marks are merged as they age, so going back takes time in proportion to the distance.

import type { Checkpoint, Machine } from "../machine/machine.ts";
import type { Channel } from "../machine/replay/event_log.ts";
import { Journal } from "../machine/replay/journal.ts";
import { applyEdit, decodeEdit, type Edit, encodeEdit } from "./edit.ts";
import { type Copies, Pages } from "./pages.ts";

const DEFAULT_HISTORY_LIMIT = 256_000_000;

/** The machine runs this long between marks, which is about what one step back then takes. */
const MARK_MS = 40;
/** It runs longer by this many times what copying has taken, or a large guest would only copy. */
const RUN_PER_COPY = 3;
const MAX_MARKS = 200;
/** With fewer, it is better to forget the oldest past than to make the latest slow to reach. */
const MIN_MARKS = 8;
/** About what a core's saved state, and one entry of `Copies`, cost. */
const CORE_SIZE = 1024;
const ENTRY_SIZE = 200;

interface Mark {
  at: number;
  checkpoint: Checkpoint;
  checkpointSize: number;
  copies: Copies;
}

export class History {
  readonly #journal: Journal;
  readonly #pages: Pages;
  /** Oldest first. None lies ahead of the machine. */
  readonly #marks: Mark[] = [];
  /** An edit is an arrival like any other, so it is made again on the way forward. */
  readonly #editor: Channel;
  /** For each count at which edits were made: the event log's position after the last. */
  readonly #edited = new Map<number, number>();
  #nextMark = 0;
  /** The instruction count at which the history began. */
  readonly origin: number;

  /** `limit` is in bytes. */
  constructor(private readonly machine: Machine, readonly limit: number = DEFAULT_HISTORY_LIMIT) {
    this.origin = machine.instructions;
    this.#journal = new Journal(machine);
    this.#pages = new Pages(machine.memory, () => {
      if (this.#pages.size + this.#journal.size > limit) machine.cutShort("running");
    });
    this.#editor = {
      poll: () => undefined,
      receive: (data) => applyEdit(machine, decodeEdit(data)),
    };
    machine.events.open(this.#editor);
    this.mark();
  }

  /** The earliest instruction count that can be reached. */
  get start(): number {
    return this.#marks[0].at;
  }

  /** The furthest instruction count that the machine has been to. */
  get edge(): number {
    return this.#journal.edge;
  }

  /** Whether the disks hold writes that lie ahead of the machine. */
  get hasLaterWrites(): boolean {
    return this.#journal.hasLaterWrites;
  }

  get checkpoints(): number {
    return this.#marks.length;
  }

  /** The bytes that are held. */
  get size(): number {
    let total = this.#journal.size + this.#pages.size;
    for (const mark of this.#marks) total += mark.checkpointSize + ENTRY_SIZE * mark.copies.size;
    return total;
  }

  /** To be called between runs of the machine, every few milliseconds. */
  update(): void {
    if (performance.now() >= this.#nextMark + RUN_PER_COPY * this.#pages.copyTime) this.mark();
    this.#trim();
  }

  /** Makes the present quick to return to. */
  mark(): void {
    const { machine } = this;
    this.#nextMark = performance.now() + MARK_MS;
    if (this.#marks.at(-1)?.at === machine.instructions) return;
    const checkpoint = machine.checkpoint();
    const checkpointSize = CORE_SIZE * machine.processor.cores.length + bytesIn(checkpoint.devices);
    const copies = this.#pages.begin();
    this.#marks.push({ at: machine.instructions, checkpoint, checkpointSize, copies });
  }

  /** Goes to the last mark before `count`, or else to the first. */
  rewind(count: number): void {
    const index = Math.max(this.#marks.findLastIndex(({ at }) => at < count), 0);
    const mark = this.#marks[index];
    for (const later of this.#marks.splice(index + 1)) this.#pages.merge(mark.copies, later.copies);
    this.#pages.restore(mark.copies);
    this.#pages.release(mark.copies);
    mark.copies = this.#pages.begin();
    this.#journal.rewind(mark.checkpoint);
    this.#nextMark = performance.now() + MARK_MS;
  }

  /** To be called when the machine comes to rest, so that it shows the edits that were made there. */
  settle(): void {
    const { events, instructions } = this.machine;
    events.catchUp(this.#edited.get(instructions) ?? events.position);
  }

  /** Makes the present the edge; see `Journal.truncate`. */
  discardFuture(): void {
    const { events, instructions } = this.machine;
    this.#journal.truncate();
    for (const [at, position] of this.#edited) {
      if (at > instructions) this.#edited.delete(at);
      else this.#edited.set(at, Math.min(position, events.position));
    }
  }

  edit(edit: Edit): void {
    const { events, instructions } = this.machine;
    this.discardFuture();
    events.letIn(this.#editor, encodeEdit(edit));
    this.#edited.set(instructions, events.position);
  }

  #trim(): void {
    const marks = this.#marks;
    while (marks.length > MAX_MARKS) this.#thin();
    while (this.size > this.limit) {
      if (marks.length === 1) this.mark();
      if (marks.length === 1) break;
      // Thinning frees no entries.
      if (marks.length > MIN_MARKS && this.#journal.size < this.limit / 2) this.#thin();
      else this.#forgetOldest();
    }
    this.#pages.shrink(this.limit - this.#journal.size);
  }

  /** Removes the mark whose loss leaves the smallest gap for its age. */
  #thin(): void {
    const [marks, now] = [this.#marks, this.machine.instructions];
    const loss = (index: number): number =>
      (marks[index + 1].at - marks[index - 1].at) / (now - marks[index + 1].at + 1);
    let least = 1;
    for (let index = 2; index < marks.length - 1; index++) {
      if (loss(index) < loss(least)) least = index;
    }
    this.#pages.merge(marks[least - 1].copies, marks.splice(least, 1)[0].copies);
  }

  #forgetOldest(): void {
    this.#pages.release(this.#marks.shift()!.copies);
    this.#journal.forgetBefore(this.#marks[0].checkpoint);
  }
}

/** In the buffers that a device's saved state holds. */
function bytesIn(state: unknown): number {
  if (ArrayBuffer.isView(state)) return state.byteLength;
  if (typeof state !== "object" || state === null) return 0;
  return Object.values(state).reduce((total: number, part) => total + bytesIn(part), 0);
}
