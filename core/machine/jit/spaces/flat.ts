// A space without translation: all of memory, or what cr2's table allows a core in user mode. Its TLBs
// are ranges, which are few and long, so a guard seldom misses its cache.

import { PAGE_SHIFT, PAGE_SIZE, RIGHTS } from "../../../isa/architecture.ts";
import { type Mode, Tlb, TLB_SIZE, TLBS } from "../layout.ts";
import { Ranges } from "./ranges.ts";
import { Space, type Surroundings, trapsFor, UNMAPPED } from "./space.ts";
import type { Dependent } from "./write_watch.ts";

/** Pages are looked at, and their rights are watched, this many at a time. */
const CHUNK_PAGES = 256;
/** The same where there are no rights to watch. */
const OPEN_CHUNK_PAGES = 1 << 16;

export class FlatSpace extends Space {
  readonly pageShift = PAGE_SHIFT;
  readonly #ranges = new Map<Tlb, Ranges>();
  /** The first pages of the chunks whose rights are watched. */
  readonly #watched = new Set<number>();

  constructor(around: Surroundings, address: number, mode: Mode, private readonly table?: number) {
    super(around, address, mode);
    for (const tlb of TLBS) {
      const start = address + tlb >> 2;
      this.#ranges.set(
        tlb,
        new Ranges(around.layout.words.subarray(start, start + TLB_SIZE / 4)),
      );
    }
  }

  fill(tlb: Tlb, address: number): void {
    // Each access to a device asks, so this much is kept small enough for V8 to inline.
    if (this.around.memory.isRam(address)) this.#fill(tlb, address);
  }

  #fill(tlb: Tlb, address: number): void {
    const { traps } = this.around.memory;
    const page = address >>> PAGE_SHIFT;
    const heeded = trapsFor(this.around, tlb);
    if (traps[page] & heeded || this.covers(tlb, address, 1)) return;
    const needed = tlb === Tlb.read ? RIGHTS.read : RIGHTS.read | RIGHTS.write;
    const size = this.table === undefined ? OPEN_CHUNK_PAGES : CHUNK_PAGES;
    const chunk = page - page % size;
    if (!this.#allows(page, needed)) return;
    // This may set a trap in the chunk, so it comes first.
    this.#watchChunk(chunk);
    const isUsable = (page: number): boolean =>
      !(traps[page] & heeded) && this.#allows(page, needed);
    const ranges = this.#ranges.get(tlb)!;
    const [below, above] = ranges.gapAround(address);
    const start = Math.max(chunk, below >> PAGE_SHIFT);
    const end = Math.min(chunk + size, traps.length, above / PAGE_SIZE);
    let [first, after] = [page, page];
    while (after < end && isUsable(after)) after++;
    while (first > start && isUsable(first - 1)) first--;
    if (after === page) return;
    if (ranges.isFull) this.forget(0, traps.length);
    ranges.add(first << PAGE_SHIFT, after << PAGE_SHIFT);
  }

  covers(tlb: Tlb, address: number, size: number): boolean {
    return this.#ranges.get(tlb)!.has(address, address + size);
  }

  locateCode(address: number): number {
    const isAllowed = this.around.memory.isRam(address) &&
      this.#allows(address >> PAGE_SHIFT, RIGHTS.read | RIGHTS.execute);
    return isAllowed ? address : UNMAPPED;
  }

  watchCode(address: number, dependent: Dependent): void {
    this.#watchRights(dependent, address >> PAGE_SHIFT, 1);
  }

  /** A space with translation may get its place, and must not take these TLBs for its own. */
  override clear(): void {
    super.clear();
    const { around: { layout }, address } = this;
    layout.bytes.fill(0, address + Tlb.read, address + Tlb.nearCode + TLB_SIZE);
  }

  /** Takes pages out of the TLBs that must heed one of `traps`. */
  forget(firstPage: number, lastPage: number, traps: number = -1): void {
    for (const [tlb, ranges] of this.#ranges) {
      if (!(traps & trapsFor(this.around, tlb))) continue;
      if (ranges.isFull) [firstPage, lastPage] = [0, this.around.memory.traps.length];
      if (ranges.remove(firstPage * PAGE_SIZE, (lastPage + 1) * PAGE_SIZE)) this.renew();
    }
  }

  #watchChunk(chunk: number): void {
    if (this.table === undefined || this.#watched.has(chunk)) return;
    const dependent = {
      drop: (): void => {
        this.forget(chunk, chunk + CHUNK_PAGES - 1);
        this.#watched.delete(chunk);
        this.contents.delete(dependent);
        this.around.tables.remove(dependent);
      },
    };
    this.#watched.add(chunk);
    this.contents.add(dependent);
    this.#watchRights(dependent, chunk, CHUNK_PAGES);
  }

  #watchRights(dependent: Dependent, page: number, count: number): void {
    const { table, around: { tables, memory } } = this;
    if (table === undefined) return;
    tables.add(dependent, table + page, Math.min(table + page + count, memory.size));
  }

  #allows(page: number, rights: number): boolean {
    const { table, around: { memory: { bytes } } } = this;
    if (table === undefined) return true;
    return table + page < bytes.length && (bytes[table + page] & rights) === rights;
  }
}
