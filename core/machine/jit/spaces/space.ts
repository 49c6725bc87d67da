// An address space as compiled code sees it: TLBs that say which addresses are plain RAM, and links
// that say which region runs at an address. Both are filled on demand, and are kept exact by watching
// the tables that they came from. So a guest cannot see them, and they outlast a switch of spaces.

import { OPCODE_MASK } from "../../../isa/encoding.ts";
import type { Op } from "../../../isa/instructions.ts";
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
  /** What that count was when translated spaces last lost something. */
  tablesChangedAt: number;
}

export const UNMAPPED = -1;

/** The traps that keep a page out of a TLB. What may be written may also be read. */
export function trapsFor(
  { memory: { readTraps, writeTraps }, code }: Surroundings,
  tlb: Tlb,
): number {
  if (tlb === Tlb.read) return readTraps;
  return (readTraps | writeTraps) & ~(tlb === Tlb.nearCode ? code.observer.trap : 0);
}

export abstract class Space {
  /** Its installed regions, and whatever else it has had watched. */
  readonly contents = new Set<Dependent>();
  version = 0;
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

  /** Brings its `Header.version` up to date, before compiled code may look. */
  refresh(): void {
    if (this.mode.translated && this.version < this.around.tablesChangedAt) this.renew();
  }

  /** Puts an address into a TLB, if that can be done without changing the machine. */
  abstract fill(tlb: Tlb, address: number): void;

  /** The same for both ends of a span. */
  fillSpan(tlb: Tlb, address: number, size: number): void {
    const last = address + size - 1 | 0;
    this.fill(tlb, address);
    if ((address ^ last) >>> this.pageShift) this.fill(tlb, last);
  }

  /** Whether a guard would pass. */
  abstract covers(tlb: Tlb, address: number, size: number): boolean;

  /** The physical address of an instruction whose fetch would have no effect, or else `UNMAPPED`. */
  abstract locateCode(address: number): number;

  /** That instruction itself. */
  wordAt(address: number): number | undefined {
    const physical = this.locateCode(address);
    return physical === UNMAPPED ? undefined : this.around.memory.words[physical >> 2];
  }

  hasOpAt(address: number, op: Op): boolean {
    return ((this.wordAt(address) ?? 0) & OPCODE_MASK) === op;
  }

  /** Has `dependent` dropped when `locateCode` might answer otherwise. */
  abstract watchCode(address: number, dependent: Dependent): void;

  clear(): void {
    for (const content of this.contents) content.drop();
  }

  /** Makes the inline caches that were filled from this space stale. */
  protected renew(): void {
    this.version = ++this.around.changes;
    this.around.layout.set(this.address + Header.version, this.version);
  }
}
