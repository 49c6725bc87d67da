// The allocation table: for each cluster, the next one of its file. Changes stay in memory until
// `flush`, which writes them to every copy. Only the first copy is believed.

import { u16 } from "../../common/struct/fields.ts";
import { type ByteDevice, readBytes } from "../byte_device.ts";
import { FIRST_CLUSTER, type Layout } from "./layout.ts";

export const FREE = 0;

export class Table {
  /** The highest cluster that exists. */
  readonly last: number;
  /** Ends a chain, as do the seven values below it. */
  readonly end: number;
  /** Marks a cluster that must not be used. */
  readonly bad: number;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #changed = { from: Infinity, to: 0 };
  #searchFrom = FIRST_CLUSTER;

  constructor(private readonly device: ByteDevice, private readonly layout: Layout) {
    this.last = FIRST_CLUSTER + layout.clusterCount - 1;
    this.end = 2 ** layout.bits - 1;
    this.bad = this.end - 8;
    this.#bytes = readBytes(device, layout.tableStart, this.#locate(this.last).offset + u16.size);
    this.#view = new DataView(this.#bytes.buffer);
  }

  get(cluster: number): number {
    const { offset, shift } = this.#locate(cluster);
    return u16.read(this.#view, offset) >> shift & this.end;
  }

  set(cluster: number, value: number): void {
    const { offset, shift } = this.#locate(cluster);
    const neighbour = u16.read(this.#view, offset) & ~(this.end << shift);
    u16.write(this.#view, offset, neighbour | value << shift);
    this.#changed.from = Math.min(this.#changed.from, offset);
    this.#changed.to = Math.max(this.#changed.to, offset + u16.size);
  }

  clusters(): number[] {
    return Array.from({ length: this.layout.clusterCount }, (_, index) => FIRST_CLUSTER + index);
  }

  countFree(): number {
    return this.clusters().filter((cluster) => this.get(cluster) === FREE).length;
  }

  /** Chains the lowest free clusters. The caller has made sure that there are enough. */
  allocate(count: number): number[] {
    const chain: number[] = [];
    for (; chain.length < count; this.#searchFrom++) {
      if (this.get(this.#searchFrom) === FREE) chain.push(this.#searchFrom);
    }
    chain.forEach((cluster, index) => this.set(cluster, chain[index + 1] ?? this.end));
    return chain;
  }

  /** Makes the next `flush` write the whole table, so that the copies agree. */
  markAllChanged(): void {
    this.#changed = { from: 0, to: this.#bytes.length };
  }

  flush(): void {
    const { from, to } = this.#changed;
    if (from >= to) return;
    const part = this.#bytes.subarray(from, to);
    for (const start of this.#copyStarts()) this.device.write(start + from, part);
    this.#changed = { from: Infinity, to: 0 };
  }

  copiesAgree(): boolean {
    return this.#copyStarts().every((start) =>
      readBytes(this.device, start, this.#bytes.length).every((byte, at) =>
        byte === this.#bytes[at]
      )
    );
  }

  #copyStarts(): number[] {
    const { tableCount, tableStart, tableSize } = this.layout;
    return Array.from({ length: tableCount }, (_, copy) => tableStart + copy * tableSize);
  }

  /** Entries are packed without gaps, so every other one of FAT12 starts in mid-byte. */
  #locate(cluster: number): { offset: number; shift: number } {
    const bit = cluster * this.layout.bits;
    return { offset: bit >> 3, shift: bit & 7 };
  }
}
