// Copy-on-write over RAM: remembers what each chunk held before its first change since `begin`.
// A chunk that has been copied is released, so compiled code writes to it at full speed.

import { PAGE_SIZE } from "../isa/architecture.ts";
import type { Memory, Observer } from "../machine/memory/memory.ts";

const CHUNK_SIZE = 16 << 10;
/** With what the allocator and the collector add. */
const COPY_SIZE = CHUNK_SIZE + (2 << 10);
/** After a run of copied chunks, up to this long, half as many again are copied at once. */
const MAX_AHEAD = 256;
const CHUNK_WORDS = CHUNK_SIZE / 4;
const PAGE_WORDS = PAGE_SIZE / 4;
/** Stands for every chunk that was empty, so that filling fresh memory costs no history. */
const ZEROS = new Int32Array(CHUNK_WORDS);

/** Old contents, by the number of the chunk. */
export type Copies = Map<number, Int32Array>;

export class Pages {
  /** Bytes in all copies that have not been released. */
  size = 0;
  /** Milliseconds spent on copying since `begin`. */
  copyTime = 0;
  readonly #observer: Observer;
  /** Used again, so that the collector's delay adds nothing to the process's size. */
  readonly #spares: Int32Array[] = [];
  #copies: Copies = new Map();
  #isRestoring = false;

  /** `onCopy` is called after `size` has grown. */
  constructor(private readonly memory: Memory, private readonly onCopy: () => void) {
    this.#observer = memory.observe("write", (address, length) => this.#copy(address, length));
    this.#observer.add(0, memory.size);
  }

  /** Returns the copies of the changes from now until the next `begin`. */
  begin(): Copies {
    for (const chunk of this.#copies.keys()) this.#observer.add(chunk * CHUNK_SIZE, CHUNK_SIZE);
    this.copyTime = 0;
    return this.#copies = new Map();
  }

  /** Adds the changes of the next stretch of time to `earlier`, and releases the rest of `later`. */
  merge(earlier: Copies, later: Copies): void {
    for (const [chunk, copy] of later) {
      if (earlier.has(chunk)) this.#release(copy);
      else earlier.set(chunk, copy);
    }
  }

  /** Undoes the changes. Only what differs is written, so compiled code that is right stays. */
  restore(copies: Copies): void {
    this.#isRestoring = true;
    for (const [chunk, copy] of copies) {
      const current = this.#wordsOf(chunk);
      for (let page = 0; page < current.length; page += PAGE_WORDS) {
        let [start, end] = [page, page + PAGE_WORDS];
        while (start < end && current[start] === copy[start]) start++;
        if (start === end) continue;
        while (current[end - 1] === copy[end - 1]) end--;
        const bytes = new Uint8Array(copy.buffer, 4 * start, 4 * (end - start));
        this.memory.write(chunk * CHUNK_SIZE + 4 * start, bytes);
      }
    }
    this.#isRestoring = false;
  }

  release(copies: Copies): void {
    for (const copy of copies.values()) this.#release(copy);
  }

  /** Lets go of spare copies until they and those in use fit in `room` bytes. */
  shrink(room: number): void {
    const fitting = Math.max(Math.floor((room - this.size) / COPY_SIZE), 0);
    this.#spares.length = Math.min(this.#spares.length, fitting);
  }

  #copy(address: number, length: number): void {
    if (this.#isRestoring) return;
    const start = performance.now();
    const first = Math.floor(address / CHUNK_SIZE);
    // A guest that sweeps through memory will go on, and each return from compiled code is costly.
    let ahead = 0;
    while (ahead < MAX_AHEAD && this.#copies.has(first - 1 - ahead)) ahead++;
    const end = Math.min(address + length + (ahead >> 1) * CHUNK_SIZE, this.memory.size);
    let chunk = first;
    for (; chunk * CHUNK_SIZE < end; chunk++) {
      if (!this.#copies.has(chunk)) this.#copies.set(chunk, this.#copyOf(this.#wordsOf(chunk)));
    }
    this.#observer.remove(first * CHUNK_SIZE, (chunk - first) * CHUNK_SIZE);
    this.copyTime += performance.now() - start;
    this.onCopy();
  }

  #copyOf(words: Int32Array): Int32Array {
    let zeros = 0;
    while (zeros < words.length && words[zeros] === 0) zeros++;
    if (zeros === words.length) return ZEROS;
    const copy = this.#spares.pop() ?? new Int32Array(CHUNK_WORDS);
    copy.set(words);
    this.size += COPY_SIZE;
    return copy;
  }

  #release(copy: Int32Array): void {
    if (copy === ZEROS) return;
    this.#spares.push(copy);
    this.size -= COPY_SIZE;
  }

  #wordsOf(chunk: number): Int32Array {
    return this.memory.words.subarray(chunk * CHUNK_WORDS, (chunk + 1) * CHUNK_WORDS);
  }
}
