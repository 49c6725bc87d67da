// Drops what has been derived from bytes of RAM, just before any of them is written.

import { PAGE_SHIFT, PAGE_SIZE } from "../../../isa/architecture.ts";
import type { Memory, Observer } from "../../memory/memory.ts";

export interface Dependent {
  /** It must remove itself from every watch. */
  drop(): void;
}

/** Within one page. */
interface Range {
  start: number;
  end: number;
  dependent: Dependent;
}

export class WriteWatch {
  readonly observer: Observer;
  readonly #onPage = new Map<number, Set<Range>>();
  readonly #ranges = new Map<Dependent, Range[]>();

  /** `marks`, if given, is kept at 1 for each word that is watched, and 0 for the rest. */
  constructor(memory: Memory, private readonly marks?: Uint8Array) {
    this.observer = memory.observe("write", (address, length) => this.#notice(address, length));
  }

  add(dependent: Dependent, start: number, end: number): void {
    if (!this.#ranges.has(dependent)) this.#ranges.set(dependent, []);
    while (start < end) {
      const page = start >> PAGE_SHIFT;
      const range = { start, end: start = Math.min(end, page + 1 << PAGE_SHIFT), dependent };
      this.#ranges.get(dependent)!.push(range);
      this.#mark(range, 1);
      if (this.#onPage.get(page)?.add(range)) continue;
      this.#onPage.set(page, new Set([range]));
      this.observer.add(page << PAGE_SHIFT, PAGE_SIZE);
    }
  }

  remove(dependent: Dependent): void {
    for (const range of this.#ranges.get(dependent) ?? []) {
      const page = range.start >> PAGE_SHIFT;
      const others = this.#onPage.get(page)!;
      others.delete(range);
      this.#mark(range, 0);
      if (this.marks) others.forEach((other) => this.#mark(other, 1));
      if (others.size > 0) continue;
      this.#onPage.delete(page);
      this.observer.remove(page << PAGE_SHIFT, PAGE_SIZE);
    }
    this.#ranges.delete(dependent);
  }

  #mark({ start, end }: Range, value: number): void {
    this.marks?.fill(value, start >> 2, end >> 2);
  }

  #notice(address: number, length: number): void {
    const { marks } = this;
    const end = address + length;
    if (marks && length <= 4 && !marks[address >> 2] && !marks[end - 1 >> 2]) return;
    for (let page = address >> PAGE_SHIFT; page << PAGE_SHIFT < end; page++) {
      for (const range of this.#onPage.get(page) ?? []) {
        if (range.start < end && address < range.end) range.dependent.drop();
      }
    }
  }
}
