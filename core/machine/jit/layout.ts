// What compiled code shares with the rest of the JIT, and where it is in the Wasm memory:
//
//     the running core's state | shared words | RAM | the tables of `Layout` | spaces
//
// A space is the tables of one address space: its links, its header, and three TLBs.

import { alignUp } from "../../common/text/numbers.ts";
import { VIRTUAL_PAGE_SHIFT, VIRTUAL_PAGE_SIZE } from "../../isa/architecture.ts";
import { Count, COUNTS_OFFSET, STATE_SIZE } from "../cpu/state.ts";
import { type Memory, RAM_OFFSET } from "../memory/memory.ts";
import type { Signature } from "./wasm/assembler.ts";

/** The address of a word of the running core's state; see cpu/state.ts. */
export function slotAddress(slot: number): number {
  return 4 * slot;
}

export const HORIZON = COUNTS_OFFSET + 8 * Count.horizon;
export const TIMER_DUE = COUNTS_OFFSET + 8 * Count.timerDue;

const shared = (index: number): number => STATE_SIZE + 4 * index;

/** The addresses of words that compiled code and JavaScript both use. */
export const Shared = {
  /** Always 0. */
  zero: shared(0),
  /** Why compiled code is returning: the address of an exit, one of `Reason`, or 0 for a jump. */
  exit: shared(1),
  /** Not 0 if an interrupt is waiting for H. */
  pending: shared(2),
  /** The address of the core's space, and of those that it would be in with and without P. */
  space: shared(3),
  kernelSpace: shared(4),
  userSpace: shared(5),
  /** A copy of the `Header.version` of the core's space. */
  version: shared(6),
  /** Holds an operand of the lazy flags for an exit, if no register does. */
  spilled: shared(7),
  /** Counts misses down; see runtime/tlb.ts. */
  missesLeft: shared(8),
  /** While control is on its way to a landing pad inside a loop, that pad's route. Else 0. */
  route: shared(9),
} as const;

export const enum Reason {
  /** `retint` has run, so the space may be another. */
  returned = 1,
  /** A handler has emptied the host's stack, of which the rest may be another space's. */
  unwound,
  /** The interpreter has gone on from where `retint` led. */
  caughtUp,
  /** `int` or `retint` needs the interpreter. */
  interpret,
  /** The interpreter has taken a step, and JavaScript has the core's exact state. */
  stepped,
}

/**
 * A region takes (ip, route, fuel, depth), and gives (ip, fuel). The route is the number of the entry
 * at ip, and the depth is how many more calls may nest on the host's stack.
 */
export const REGION: Signature = { parameters: 4, results: 2 };
/** Given as ip when `Shared.exit` is set. It is no return address, so every caller returns too. */
export const UNWIND = -1;

/** The table of functions has a slot for each region, and then one for each target of a call. */
export const MAX_REGIONS = 1 << 12;
export const TABLE_SIZE = 3 * MAX_REGIONS;

/** The offsets in a region's record. */
export const enum RegionField {
  /** The version of the space that it has last run in, which its inline caches are for. */
  version = 0,
  /** How often it may yet jump out of itself before it is reconsidered. */
  budget = 4,
  /** The address and the length of its inline caches. */
  caches = 8,
  cachesLength = 12,
  size = 16,
}

/** The offsets in a guard's inline cache. It passes if its pointer less `start` is under `limit`. */
export const enum CacheField {
  start = 0,
  limit = 4,
  /** With translation: what to add to get the physical address. */
  shift = 8,
  size = 12,
}
export const MAX_GUARDS = 1 << 17;

/** What each guard asks for lies this far after its cache, so that emptying caches leaves it. */
export const enum GuardField {
  low = MAX_GUARDS * CacheField.size,
  span = low + 4,
  tlb = low + 8,
}

export const EXIT_SIZE = 64;
export const MAX_EXITS = 1 << 17;

/** A link is a route, shifted by this much, and the slot of a region. */
export const ROUTE_SHIFT = 16;
/** The directory has 16 bits for each page of this size: which page of a space's links is its. */
export const LINK_PAGE_SHIFT = 10;
export const LINK_PAGES = 2048;

/** Offsets in a space. */
export const enum Header {
  /** No other space has had it. It changes when the space may have lost an address. */
  version = LINK_PAGES << LINK_PAGE_SHIFT,
  isTranslated = version + 4,
  /** With translation: cr4, and the bits that a leaf needs for its page to be read. */
  rootTable = version + 8,
  needed = version + 12,
}

/** Without translation, a TLB is pairs of words: a count, and then the usable ranges in order. */
export const TLB_ENTRY_SIZE = 8;
export const TLB_SIZE = 1 << 16;

/** With translation it has an entry for each page, by its low bits: the run of pages that it is in. */
export const enum RunField {
  /** The space's version when it was filled. */
  version = 0,
  start = 4,
  length = 8,
  /** What to add to get the physical address. */
  shift = 12,
  size = 16,
}

/** Their offsets in a space. `nearCode` is `write`, except that it has pages with compiled code too. */
export const enum Tlb {
  read = Header.version + TLB_SIZE,
  write = read + TLB_SIZE,
  nearCode = write + TLB_SIZE,
}
export const TLBS = [Tlb.read, Tlb.write, Tlb.nearCode];

/** The bits of a frame's byte: that it is a watched table, and that its traps bar it from a TLB. */
export const WATCHED_TABLE = 8;
export function barredFrom(tlb: Tlb): number {
  return 1 << (tlb - Tlb.read) / TLB_SIZE;
}

/** What code is compiled for. */
export interface Mode {
  translated: boolean;
  /** Whether unaligned accesses fault. */
  aligned: boolean;
  /** Whether it lacks the rights of P. A handler must not get at the inline caches of such code. */
  user: boolean;
}

export class Layout {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly regions: number;
  readonly guards: number;
  readonly exits: number;
  /** A byte for each word of RAM, which is 1 if that word is in an installed region. */
  readonly codeMap: number;
  /** A byte for each 4 KiB of RAM; see spaces/frames.ts. */
  readonly frames: number;
  readonly ramSize: number;
  readonly directory: number;
  readonly spaces: number[] = [];

  constructor(memory: Memory) {
    const { buffer } = memory.wasm;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    let end = RAM_OFFSET + memory.size;
    const take = (size: number): number => (end = alignUp(end, VIRTUAL_PAGE_SIZE) + size) - size;
    this.regions = take(MAX_REGIONS * RegionField.size);
    this.guards = take(2 * GuardField.low);
    this.exits = take(MAX_EXITS * EXIT_SIZE);
    this.codeMap = take(memory.size / 4);
    this.frames = take(memory.size >> VIRTUAL_PAGE_SHIFT);
    this.ramSize = memory.size;
    this.directory = take(2 * 2 ** (32 - LINK_PAGE_SHIFT));
    const spaceSize = alignUp(Tlb.nearCode + TLB_SIZE, VIRTUAL_PAGE_SIZE);
    while (end + spaceSize <= buffer.byteLength) this.spaces.push(take(spaceSize));
  }

  /** The address of a field of a region's record. */
  region(slot: number, field: RegionField): number {
    return this.regions + slot * RegionField.size + field;
  }

  get(address: number): number {
    return this.words[address >> 2];
  }

  set(address: number, value: number): void {
    this.words[address >> 2] = value;
  }
}
