// A stream of bytes into a device. What is pushed waits outside until the machine next
// runs, and then inside until the guest reads it.

import type { Received } from "./devices/device.ts";
import { type Channel, NO_DATA } from "./replay/event_log.ts";

/** The outside end. */
export interface Input {
  push(data: Uint8Array | string): void;
  end(): void;
}

export interface SavedInput {
  /** Never changed, so checkpoints share them. The first has been read up to `position`. */
  chunks: Uint8Array[];
  position: number;
  /** Bytes that have arrived in all. */
  total: number;
  ended: boolean;
  /** Absent from older snapshots and recordings, whose guests read 0. */
  isTerminal?: boolean;
}

/** A feeder stays this far ahead of the guest. */
const READ_AHEAD = 1 << 16;

export class InputQueue implements Input, Channel, Received {
  /** Set by whoever feeds this input, and called when `isHungry` may have become true. */
  onHungry?: () => void;
  /** Whether the guest has shown that it reads this input. Until then nobody need fetch any. */
  wanted = false;
  /** How often the guest has looked for a byte. */
  looks = 0;
  /** An empty chunk is the end. */
  readonly #outside: Uint8Array[] = [];
  #inside: SavedInput = { chunks: [], position: 0, total: 0, ended: false };

  /** `irq` is the interrupt that `onArrival` raises, if it raises one. */
  constructor(readonly irq: number | undefined, private readonly onArrival: () => void) {}

  push(data: Uint8Array | string): void {
    if (data.length === 0) return;
    this.#outside.push(typeof data === "string" ? new TextEncoder().encode(data) : data.slice());
  }

  end(): void {
    this.#outside.push(NO_DATA);
  }

  /** Drops what waits outside the machine. */
  discardPending(): void {
    this.#outside.length = 0;
  }

  get isHungry(): boolean {
    if (!this.wanted || this.ended || this.isPending) return false;
    let unread = -this.#inside.position;
    for (const chunk of this.#inside.chunks) unread += chunk.length;
    return unread <= READ_AHEAD;
  }

  /** Whether something waits outside the machine. */
  get isPending(): boolean {
    return this.#outside.length > 0 && !this.ended;
  }

  get total(): number {
    return this.#inside.total;
  }

  poll(): Uint8Array | undefined {
    return this.ended ? undefined : this.#outside.shift();
  }

  giveBack(data: Uint8Array): void {
    this.#outside.unshift(data);
  }

  receive(data: Uint8Array): void {
    if (data.length === 0) this.#inside.ended = true;
    else this.#inside.chunks.push(data);
    this.#inside.total += data.length;
    this.onArrival();
  }

  get waiting(): boolean {
    return this.#inside.chunks.length > 0;
  }

  get ended(): boolean {
    return this.#inside.ended;
  }

  get isTerminal(): boolean {
    return this.#inside.isTerminal === true;
  }

  /** It is part of the machine's state and no event, so set it before a recording or a history starts. */
  set isTerminal(value: boolean) {
    this.#inside.isTerminal = value;
  }

  next(): number {
    const inside = this.#inside;
    const byte = inside.chunks[0][inside.position++];
    if (inside.position === inside.chunks[0].length) {
      inside.chunks.shift();
      inside.position = 0;
      this.onHungry?.();
    }
    return byte;
  }

  demand(): boolean {
    this.looks++;
    if (this.wanted) return false;
    this.wanted = true;
    return this.onHungry !== undefined;
  }

  save(): SavedInput {
    return { ...this.#inside, chunks: [...this.#inside.chunks] };
  }

  restore(saved: SavedInput): void {
    this.#inside = { ...saved, chunks: [...saved.chunks] };
  }
}

const CTRL_D = 0x04;
const CTRL_V = 0x16;

/** Keys from a person. As in a Unix terminal, Ctrl-D ends the input and Ctrl-V quotes the next key. */
export class TypedKeys {
  #isQuoted = false;

  translate(keys: Uint8Array): { bytes: Uint8Array; ends: boolean } {
    const bytes: number[] = [];
    for (const key of keys) {
      if (key === CTRL_D && !this.#isQuoted) return { bytes: Uint8Array.from(bytes), ends: true };
      this.#isQuoted = key === CTRL_V && !this.#isQuoted;
      if (!this.#isQuoted) bytes.push(key);
    }
    return { bytes: Uint8Array.from(bytes), ends: false };
  }
}
