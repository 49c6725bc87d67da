// A range of addresses that compiled code may access after one subtraction and one comparison. Its
// bounds are data, so moving it recompiles nothing. Compiled code counts the accesses that miss it,
// and it is moved to where they go. There is one for the stack and one for everything else, for
// reading and for writing.

import { PAGE_SIZE } from "../../isa/architecture.ts";
import { WINDOW_WORDS, type Workspace } from "./workspace.ts";

/** A window's words in the workspace. */
export const enum WindowWord {
  start,
  misses,
  lastMiss,
  /** Word `limits` + n: an access of up to 2^n bytes fits if its address - start is below this. */
  limits,
}

/** The most bytes that one test can cover. */
export const MAX_SPAN = 1 << WINDOW_WORDS - WindowWord.limits - 1;

/** Misses between two reviews that are not worth a move. Also the least pages that a move scans. */
const FEW_MISSES = 256;
const PATIENCE = 0.98;

export function limitWordFor(span: number): number {
  return WindowWord.limits + Math.ceil(Math.log2(span));
}

export class Window {
  readonly #words: Uint32Array;
  /** The misses that caused the last move. If there are fewer now, this is the better place. */
  #tolerated = 0;

  constructor(workspace: Workspace, address: number) {
    this.#words = new Uint32Array(workspace.bytes.buffer, address, WINDOW_WORDS);
  }

  get isEmpty(): boolean {
    return this.#words[WindowWord.limits] === 0;
  }

  /** Whether it should move. If not, the count of misses starts again. */
  review(): boolean {
    const misses = this.#words[WindowWord.misses];
    this.#tolerated *= PATIENCE;
    if (misses > FEW_MISSES && (this.isEmpty || misses > this.#tolerated)) return true;
    this.#words[WindowWord.misses] = 0;
    return false;
  }

  /**
   * Moves to the last miss. `grain` gives the size of the aligned piece around an address that is
   * known to be accessible, or 0. The scan is no longer than the misses have already cost.
   */
  aim(grain: (address: number) => number): void {
    const misses = this.#words[WindowWord.misses];
    if (misses === 0) return;
    const middle = this.#words[WindowWord.lastMiss];
    const radius = Math.max(misses, FEW_MISSES) * PAGE_SIZE;
    let [start, end] = [middle, middle];
    for (let size; end < middle + radius && (size = grain(end));) end += size - end % size;
    for (let size; start > Math.max(middle - radius, 0) && (size = grain(start - 1));) {
      start -= 1 + (start - 1) % size;
    }
    this.#tolerated = misses;
    this.#words[WindowWord.misses] = 0;
    if (end > middle) this.#place(start, end - start);
  }

  /** Empties the window if it holds any of these addresses. */
  exclude(from: number, to: number): void {
    const start = this.#words[WindowWord.start];
    if (from < start + this.#words[WindowWord.limits] && start < to) this.#place(0, 0);
  }

  #place(start: number, length: number): void {
    this.#words[WindowWord.start] = start;
    for (let span = 1; span <= MAX_SPAN; span *= 2) {
      this.#words[limitWordFor(span)] = Math.max(length - span + 1, 0);
    }
  }
}
