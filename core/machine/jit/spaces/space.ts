// An address space as compiled code sees it: TLBs that say which addresses are plain RAM, and links
// that say which region runs at an address. Both are filled on demand, and are kept exact by watching
// the tables that they came from. So a guest cannot see them, and they outlast a switch of spaces.

import type { Memory } from "../../memory/memory.ts";
import { Header, type Layout, type Mode, Tlb } from "../layout.ts";
import type { Dependent, WriteWatch } from "./write_watch.ts";

/** What all spaces share. */
export interface Surroundings {
  memory: Memory;
  layout: Layout;
  /** On page tables, and on compiled code. */
  tables: WriteWatch;
  code: WriteWatch;
  /** Counts the times that anything has been taken from a space. Running code must then stop. */
  changes: number;
}

export const TLBS = [Tlb.read, Tlb.write, Tlb.nearCode];
export const UNMAPPED = -1;

export abstract class Space {
  /** Its TLB entries and its installed regions. */
  readonly contents = new Set<Dependent>();
  /** Of the pages that rights are given to. */
  abstract readonly pageShift: number;

  constructor(
    protected readonly around: Surroundings,
    readonly address: number,
    readonly mode: Mode,
  ) {
    around.layout.set(address + Header.isTranslated, Number(mode.translated));
    this.renew();
  }

  get version(): number {
    return this.around.layout.get(this.address + Header.version);
  }

  /** Puts an address into a TLB, if that can be done without changing the machine. */
  abstract fill(tlb: Tlb, address: number): void;

  /** Whether a guard would pass. */
  abstract covers(tlb: Tlb, address: number, size: number): boolean;

  /** The physical address of an instruction whose fetch would have no effect, or else `UNMAPPED`. */
  abstract locateCode(address: number): number;

  /** Has `dependent` dropped when `locateCode` might answer otherwise. */
  abstract watchCode(address: number, dependent: Dependent): void;

  clear(): void {
    for (const content of this.contents) content.drop();
  }

  /** The traps that keep a page out of a TLB. What may be written may also be read. */
  protected trapsFor(tlb: Tlb): number {
    const { memory: { readTraps, writeTraps }, code } = this.around;
    if (tlb === Tlb.read) return readTraps;
    return (readTraps | writeTraps) & ~(tlb === Tlb.nearCode ? code.observer.trap : 0);
  }

  /** Makes the inline caches that were filled from this space stale. */
  protected renew(): void {
    this.around.layout.set(this.address + Header.version, ++this.around.changes);
  }
}
