// What compiled code shares with the rest of the JIT. It lies after RAM, in the same Wasm memory.

import { alignUp } from "../../common/text/numbers.ts";
import { PAGE_SHIFT } from "../../isa/architecture.ts";
import type { Core } from "../cpu/core.ts";
import { STATE_SIZE } from "../cpu/state.ts";
import type { Memory } from "../memory/memory.ts";
import { type FixedWord, wordAt } from "./wasm.ts";

/** What an access must satisfy. Code is compiled for one of these. */
export const enum Protection {
  none,
  /** Privileged, with paging and `force-aligned-access`. */
  aligned,
  /** Unprivileged, with paging. */
  user,
  count,
}

export function protectionOf(core: Core): Protection {
  if (core.isInUserMode) return Protection.user;
  return core.paging && core.options.forceAlignedAccess ? Protection.aligned : Protection.none;
}

/** Why compiled code returned. The core's state is exact in each case. */
export const enum Exit {
  /** Nothing compiled starts at ip, as far as the region or the look-up table knows. */
  jump,
  /** The interpreter must execute the instruction at ip. */
  step,
  /** There is too little fuel to reach the next place where it is checked. */
  fuel,
  /** The page table has changed since the region at ip was found to be executable. */
  stale,
  /** An access to a device has ended the turn, failed, or changed something; see device_access.ts. */
  disturbed,
}

/** Words that compiled code and JavaScript both use. */
export const enum Shared {
  /** The processor's pending interrupts, for `sti`. */
  pending,
  /** Counts changes to the page table. */
  epoch,
  /** The address of an entry of a reach table that was needed but is unknown, or 0. */
  unknownReach,
  /** Fuel that compiled code must leave unspent. */
  reserve,
  /** What a load from a device gave. */
  loaded,
  count,
}

export const MAX_REGIONS = 1024;
/** A look-up entry is a guest address, and then its region's slot << 16 | its label there. */
const LOOKUP_ENTRY_SIZE = 8;
export const LOOKUP_ENTRIES = 1 << 17;
export const LOOKUP_SIZE = LOOKUP_ENTRIES * LOOKUP_ENTRY_SIZE;
/** See window.ts. */
export const WINDOW_WORDS = 16;

export const ACCESSES = ["read", "write"] as const;
export type Access = typeof ACCESSES[number];

const CACHE_LINE = 64;
const SETS = 2;
/** Reading and writing, in user mode and out of it. */
const VIEWS = 4;

export class Workspace {
  /** Counts the times that a region, or a part of a reach table, has been thrown away. */
  changes = 0;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly ramSize: number;
  // These are addresses in the Wasm memory.
  /** The state of the core that is running. */
  readonly state: number;
  /** A word for each region's slot: the epoch in which it was last found to be executable. */
  readonly epochs: number;
  /** A byte for each word of RAM, which is 1 if that word has been compiled. */
  readonly compiled: number;
  readonly #shared: number;
  readonly #lookups: number;
  readonly #windows: number;
  readonly #reaches: number;

  constructor(memory: Memory) {
    this.bytes = new Uint8Array(memory.wasm.buffer);
    this.words = new Int32Array(memory.wasm.buffer);
    let end = this.ramSize = memory.size;
    const take = (size: number): number => (end = alignUp(end, CACHE_LINE) + size) - size;
    this.state = take(STATE_SIZE);
    this.#shared = take(4 * Shared.count);
    this.#windows = take(2 * VIEWS * 4 * WINDOW_WORDS);
    this.epochs = take(4 * MAX_REGIONS);
    this.#lookups = take(Protection.count * SETS * LOOKUP_SIZE);
    this.#reaches = take(VIEWS * (memory.size >> PAGE_SHIFT));
    this.compiled = take(memory.size / 4);
  }

  /** A direct-mapped cache of the addresses at which compiled code can be entered. */
  lookup(protection: Protection, set: number): number {
    return this.#lookups + (protection * SETS + set) * LOOKUP_SIZE;
  }

  /** See reach.ts. */
  reach(user: boolean, access: Access): number {
    return this.#reaches + viewNumber(user, access) * (this.ramSize >> PAGE_SHIFT);
  }

  window(user: boolean, access: Access, stack: boolean): number {
    return this.#windows + (2 * viewNumber(user, access) + Number(stack)) * 4 * WINDOW_WORDS;
  }

  /** For compiled code. JavaScript uses `get` and `set`. */
  sharedWord(word: Shared): FixedWord {
    return wordAt(this.#shared + 4 * word);
  }

  get(word: Shared): number {
    return this.words[(this.#shared >> 2) + word];
  }

  set(word: Shared, value: number): void {
    this.words[(this.#shared >> 2) + word] = value;
  }
}

function viewNumber(user: boolean, access: Access): number {
  return 2 * Number(user) + ACCESSES.indexOf(access);
}
