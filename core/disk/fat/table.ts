// The allocation table: for each cluster, the next one of its file. Changes stay in memory until
// `flush`, which writes them to every copy in use. Only the first of those is believed.
//
// FAT32's can take a gigabyte, so it is read a page at a time, and pages of zeros are not kept.

import { type ByteDevice, isZero, readBytes } from "../byte_device.ts";
import { FIRST_CLUSTER, type Layout } from "./layout.ts";

export const FREE = 0;

/** Clusters that the table links, from `first` to `last`. */
export interface Chain {
  readonly first: number;
  readonly last: number;
  readonly length: number;
}

export const NO_CLUSTERS: Chain = { first: 0, last: 0, length: 0 };

/** A page has 2 ** 16 entries, so all of FAT12's or FAT16's table is one. */
export const PAGE_SHIFT = 16;
export const PAGE_ENTRIES: number = 1 << PAGE_SHIFT;
/** The top four bits of a FAT32 entry are not ours, and must be kept. */
const MAX_VALUE_BITS = 28;

export class Table {
  /** The highest cluster that exists. */
  readonly last: number;
  /** Ends a chain, as do the seven values below it. */
  readonly end: number;
  /** Marks a cluster that must not be used. */
  readonly bad: number;
  /** Where each copy in use starts. */
  readonly #copies: number[];
  readonly #size: number;
  readonly #pageSize: number;
  readonly #pages: (DataView | undefined)[];
  /** Stands for every page of zeros. */
  readonly #blank: DataView;
  /** The bytes of each page that differ from the disk's. */
  readonly #changed = new Map<number, { from: number; to: number }>();
  #searchFrom = FIRST_CLUSTER;

  constructor(private readonly device: ByteDevice, private readonly layout: Layout) {
    const { activeTable, bits, tableCount, tableSize, tableStart } = layout;
    this.last = FIRST_CLUSTER + layout.clusterCount - 1;
    this.end = 2 ** Math.min(bits, MAX_VALUE_BITS) - 1;
    this.bad = this.end - 8;
    this.#copies = Array.from({ length: tableCount }, (_, copy) => tableStart + copy * tableSize)
      .filter((_, copy) => copy === (activeTable ?? copy));
    this.#size = Math.ceil((this.last + 1) * bits / 8);
    this.#pageSize = Math.min(PAGE_ENTRIES * bits / 8, this.#size);
    this.#pages = new Array((this.last >> PAGE_SHIFT) + 1);
    this.#blank = new DataView(new ArrayBuffer(this.#pageSize));
  }

  get(cluster: number): number {
    const bit = this.#bitOf(cluster);
    return this.#load(this.#page(cluster >> PAGE_SHIFT), bit >> 3) >> (bit & 7) & this.end;
  }

  set(cluster: number, value: number): void {
    const index = cluster >> PAGE_SHIFT;
    if (this.#page(index) === this.#blank) {
      this.#pages[index] = new DataView(new ArrayBuffer(this.#pageSize));
    }
    const page = this.#page(index);
    const bit = this.#bitOf(cluster);
    const [offset, shift] = [bit >> 3, bit & 7];
    const word = this.#load(page, offset) & ~(this.end << shift) | value << shift;
    if (this.layout.bits === 32) page.setInt32(offset, word, true);
    else page.setUint16(offset, word, true);
    this.#markChanged(index, offset, offset + Math.ceil(this.layout.bits / 8));
  }

  /** Each may be freed as soon as it is given. */
  *clustersOf({ first, length }: Chain): Generator<number> {
    for (let cluster = first, left = length; left > 0; left--) {
      const next = this.get(cluster);
      yield cluster;
      cluster = next;
    }
  }

  /** Calls `use` with each cluster that is not free, and its entry. */
  forEachUsed(use: (cluster: number, next: number) => void): void {
    for (let index = 0; index < this.#pages.length; index++) {
      if (this.#page(index) === this.#blank) continue;
      const end = Math.min((index + 1) * PAGE_ENTRIES, this.last + 1);
      for (let cluster = Math.max(index * PAGE_ENTRIES, FIRST_CLUSTER); cluster < end; cluster++) {
        const next = this.get(cluster);
        if (next !== FREE) use(cluster, next);
      }
    }
  }

  countFree(): number {
    let free = this.layout.clusterCount;
    this.forEachUsed(() => free--);
    return free;
  }

  /** Chains the lowest free clusters. The caller has made sure that there are enough. */
  allocate(length: number): Chain {
    let [first, last] = [0, 0];
    for (let left = length; left > 0; this.#searchFrom++) {
      if (this.get(this.#searchFrom) !== FREE) continue;
      if (last) this.set(last, this.#searchFrom);
      last = this.#searchFrom;
      first ||= last;
      left--;
    }
    if (last) this.set(last, this.end);
    return { first, last, length };
  }

  flush(): void {
    for (const start of this.#copies) {
      for (const [index, { from, to }] of this.#changed) {
        const part = new Uint8Array(this.#page(index).buffer, from, to - from);
        this.device.write(start + index * this.#pageSize + from, part);
      }
    }
    this.#changed.clear();
  }

  copiesAgree(): boolean {
    return this.#pages.keys().every((index) => this.#isAlikeInCopies(index));
  }

  /** Makes the next `flush` bring the copies into agreement. */
  reconcile(): void {
    for (const index of this.#pages.keys()) {
      if (!this.#isAlikeInCopies(index)) this.#markChanged(index, 0, this.#sizeOf(index));
    }
  }

  #isAlikeInCopies(index: number): boolean {
    const page = this.#page(index);
    const own = new Uint8Array(page.buffer);
    return this.#copies.slice(1).every((start) => {
      const copy = this.#read(start, index);
      return page === this.#blank ? isZero(copy) : copy.every((byte, at) => byte === own[at]);
    });
  }

  #markChanged(index: number, from: number, to: number): void {
    const changed = this.#changed.get(index);
    if (!changed) return void this.#changed.set(index, { from, to });
    changed.from = Math.min(changed.from, from);
    changed.to = Math.max(changed.to, to);
  }

  #page(index: number): DataView {
    const known = this.#pages[index];
    if (known) return known;
    const bytes = this.#read(this.#copies[0], index);
    return this.#pages[index] = isZero(bytes) ? this.#blank : new DataView(bytes.buffer);
  }

  #read(copyStart: number, index: number): Uint8Array {
    return readBytes(this.device, copyStart + index * this.#pageSize, this.#sizeOf(index));
  }

  #sizeOf(index: number): number {
    return Math.min(this.#pageSize, this.#size - index * this.#pageSize);
  }

  /** Entries are packed without gaps, so every other one of FAT12 starts in mid-byte. */
  #bitOf(cluster: number): number {
    return cluster % PAGE_ENTRIES * this.layout.bits;
  }

  #load(page: DataView, offset: number): number {
    return this.layout.bits === 32 ? page.getInt32(offset, true) : page.getUint16(offset, true);
  }
}
