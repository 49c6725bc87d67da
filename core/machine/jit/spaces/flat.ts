// A space without translation: all of memory, or what cr2's table allows a core in user mode.

import { PAGE_SHIFT, PAGE_SIZE, RIGHTS } from "../../../isa/architecture.ts";
import { MAX_SPAN, type Mode, Tlb } from "../layout.ts";
import { Space, type Surroundings, TLBS, UNMAPPED } from "./space.ts";
import type { Dependent } from "./write_watch.ts";

/** Entries are filled and emptied this many at a time. */
const CHUNK_PAGES = 64;
/** An entry speaks for at least this many pages after its own. */
const LOOKAHEAD = MAX_SPAN / PAGE_SIZE;

export class FlatSpace extends Space {
  readonly pageShift = PAGE_SHIFT;
  /** The chunks that are watched, and whether each is filled. */
  readonly #chunks = new Map<number, boolean>();

  constructor(around: Surroundings, address: number, mode: Mode, private readonly table?: number) {
    super(around, address, mode);
  }

  fill(address: number): void {
    const { memory: { traps, size }, layout: { words } } = this.around;
    const chunk = Math.floor((address >>> PAGE_SHIFT) / CHUNK_PAGES);
    if (address >>> 0 >= size || this.#chunks.get(chunk)) return;
    const first = chunk * CHUNK_PAGES;
    const last = Math.min(first + CHUNK_PAGES + LOOKAHEAD, traps.length) - 1;
    if (!this.#chunks.has(chunk)) this.#watch(chunk, first, last);
    this.#chunks.set(chunk, true);
    for (const tlb of TLBS) {
      const [start, heeded] = [this.startOf(tlb), this.trapsFor(tlb)];
      const needed = tlb === Tlb.read ? RIGHTS.read : RIGHTS.read | RIGHTS.write;
      let end = 0;
      for (let page = last; page >= first; page--) {
        const isUsable = !(traps[page] & heeded) && this.#allows(page, needed);
        end = isUsable ? end || page + 1 << PAGE_SHIFT : 0;
        if (page < first + CHUNK_PAGES) words[start + page] = end;
      }
    }
  }

  covers(tlb: Tlb, address: number, size: number): boolean {
    const { memory, layout } = this.around;
    return memory.contains(address, size) &&
      address + size <= layout.words[this.startOf(tlb) + (address >> PAGE_SHIFT)];
  }

  locateCode(address: number): number {
    const isAllowed = this.around.memory.isRam(address) &&
      this.#allows(address >> PAGE_SHIFT, RIGHTS.read | RIGHTS.execute);
    return isAllowed ? address : UNMAPPED;
  }

  watchCode(address: number, dependent: Dependent): void {
    this.#watchRights(dependent, address >> PAGE_SHIFT, address >> PAGE_SHIFT);
  }

  /** Empties the entries that speak for these pages. */
  forget(firstPage: number, lastPage: number): void {
    const first = Math.floor(Math.max(firstPage - LOOKAHEAD, 0) / CHUNK_PAGES);
    for (let chunk = first; chunk * CHUNK_PAGES <= lastPage; chunk++) this.#empty(chunk);
  }

  #empty(chunk: number): void {
    if (!this.#chunks.get(chunk)) return;
    const { words, flatEntries } = this.around.layout;
    this.#chunks.set(chunk, false);
    this.around.changes++;
    for (const tlb of TLBS) {
      const start = this.startOf(tlb) + chunk * CHUNK_PAGES;
      words.fill(0, start, start + Math.min(CHUNK_PAGES, flatEntries));
    }
  }

  #watch(chunk: number, firstPage: number, lastPage: number): void {
    const dependent = {
      drop: (): void => {
        this.#empty(chunk);
        this.#chunks.delete(chunk);
        this.contents.delete(dependent);
        this.around.tables.remove(dependent);
      },
    };
    this.contents.add(dependent);
    this.#watchRights(dependent, firstPage, lastPage);
  }

  #watchRights(dependent: Dependent, firstPage: number, lastPage: number): void {
    const { table, around: { tables, memory } } = this;
    if (table === undefined || table + firstPage >= memory.size) return;
    tables.add(dependent, table + firstPage, Math.min(table + lastPage + 1, memory.size));
  }

  #allows(page: number, rights: number): boolean {
    const { table, around: { memory: { bytes } } } = this;
    if (table === undefined) return true;
    return table + page < bytes.length && (bytes[table + page] & rights) === rights;
  }
}
