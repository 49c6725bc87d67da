// What compiled code shares with the rest of the JIT, and where it is in the Wasm memory:
//
//     the running core's state | shared words | RAM | exits | budgets | code map | directory | spaces
//
// A space is the tables of one address space: its links, and then three TLBs.

import { alignUp } from "../../common/text/numbers.ts";
import { PAGE_SHIFT, VIRTUAL_PAGE_SIZE } from "../../isa/architecture.ts";
import { STATE_SIZE } from "../cpu/state.ts";
import { type Memory, RAM_OFFSET } from "../memory/memory.ts";
import type { Signature } from "./wasm/assembler.ts";

/** The address of a word of the running core's state; see cpu/state.ts. */
export function slotAddress(slot: number): number {
  return 4 * slot;
}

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
  translating: shared(6),
  vectorTable: shared(7),
  kernelStack: shared(8),
  /** Holds an operand of the lazy flags for an exit, if no register does. */
  spilled: shared(9),
} as const;

export const enum Reason {
  /** `retint` has run, so the space may be another. */
  returned = 1,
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

/** A link is a route, shifted by this much, and a slot of the table. Slot 0 returns at once. */
export const ROUTE_SHIFT = 16;
export const MAX_REGIONS = 1 << 13;
/** The directory has 16 bits for each page of this size: which page of a space's links is its. */
export const LINK_PAGE_SHIFT = 10;
export const LINK_PAGES = 2048;

export const EXIT_SIZE = 64;
export const MAX_EXITS = 1 << 17;

/** `nearCode` is `write`, except that it has pages with compiled code too. */
// deno-fmt-ignore
export const enum Tlb { read, write, nearCode }

/** The most bytes that one guard can vouch for. */
export const MAX_SPAN = 2048;
/** An entry is a virtual page's address, and then what to add to get the physical one. */
export const TRANSLATED_ENTRIES = 1 << 16;
export const TRANSLATED_ENTRY_SIZE = 8;

const LINKS_SIZE = LINK_PAGES << LINK_PAGE_SHIFT;
const MAX_FLAT_SPACES = 8;

/** What code is compiled for. */
export interface Mode {
  translated: boolean;
  /** Whether unaligned accesses fault. */
  aligned: boolean;
  /** The address of the one space that the code is for, if it is not to run in others too. */
  space?: number;
}

export class Layout {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly exits: number;
  /** A word for each region: how often it may yet jump out of itself before it is reconsidered. */
  readonly budgets: number;
  /** A byte for each word of RAM, which is 1 if that word is in an installed region. */
  readonly codeMap: number;
  readonly directory: number;
  /** In a TLB without translation. They cover more than RAM, so the last ones are always empty. */
  readonly flatEntries: number;
  readonly flatSpaces: number[] = [];
  readonly translatedSpaces: number[] = [];

  constructor(memory: Memory, translates: boolean) {
    const { buffer } = memory.wasm;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    let end = RAM_OFFSET + memory.size;
    const take = (size: number): number => (end = alignUp(end, VIRTUAL_PAGE_SIZE) + size) - size;
    this.exits = take(MAX_EXITS * EXIT_SIZE);
    this.budgets = take(4 * MAX_REGIONS);
    this.codeMap = take(memory.size / 4);
    this.directory = take(2 * 2 ** (32 - LINK_PAGE_SHIFT));
    this.flatEntries = 2 ** (32 - Math.clz32(memory.size + MAX_SPAN - 1) - PAGE_SHIFT);

    const fill = (spaces: number[], translated: boolean, most: number): void => {
      const size = this.tlb(translated, Tlb.nearCode + 1);
      while (spaces.length < most && end + size + VIRTUAL_PAGE_SIZE <= buffer.byteLength) {
        spaces.push(take(size));
      }
    };
    fill(this.flatSpaces, false, MAX_FLAT_SPACES);
    if (translates) fill(this.translatedSpaces, true, Infinity);
  }

  /** Where a TLB is in its space. */
  tlb(translated: boolean, tlb: Tlb): number {
    const size = translated ? TRANSLATED_ENTRIES * TRANSLATED_ENTRY_SIZE : 4 * this.flatEntries;
    return LINKS_SIZE + tlb * size;
  }

  get(address: number): number {
    return this.words[address >> 2];
  }

  set(address: number, value: number): void {
    this.words[address >> 2] = value;
  }
}
