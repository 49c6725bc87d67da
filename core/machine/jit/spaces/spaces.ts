// The address spaces that have tables. When there is no room for another, the least recently used goes.

import { PAGE_SHIFT, VIRTUAL_PAGE_SIZE } from "../../../isa/architecture.ts";
import type { Core } from "../../cpu/core.ts";
import type { Memory } from "../../memory/memory.ts";
import type { Layout, Mode } from "../layout.ts";
import { FlatSpace } from "./flat.ts";
import type { Space, Surroundings } from "./space.ts";
import { type Frames, TranslatedSpace } from "./translated.ts";
import { WriteWatch } from "./write_watch.ts";

/** Spaces of one kind, by a key for what sets them apart, the most recently used last. */
class Pool<Kind extends Space> {
  readonly spaces = new Map<number, Kind>();

  constructor(private readonly free: number[]) {}

  get(key: number, make: (address: number) => Kind): Kind {
    const space = this.spaces.get(key) ?? make(this.free.shift() ?? this.#evict());
    this.spaces.delete(key);
    this.spaces.set(key, space);
    return space;
  }

  #evict(): number {
    const [[key, oldest]] = this.spaces;
    this.spaces.delete(key);
    oldest.clear();
    return oldest.address;
  }
}

export class Spaces implements Surroundings {
  readonly tables: WriteWatch;
  readonly code: WriteWatch;
  changes = 0;
  /** All of memory. */
  readonly physical: FlatSpace;

  /** The same, for a core whose accesses must be aligned. */
  readonly #aligned: FlatSpace;
  readonly #paged: Pool<FlatSpace>;
  readonly #translated: Pool<TranslatedSpace>;
  readonly #frames: Frames = new Map();
  readonly #modes = new Map<string, Mode>();

  constructor(readonly memory: Memory, readonly layout: Layout) {
    const { bytes, codeMap, flatSpaces: [physical, aligned, ...paged] } = layout;
    this.tables = new WriteWatch(memory);
    this.code = new WriteWatch(memory, bytes.subarray(codeMap, codeMap + memory.size / 4));
    this.physical = new FlatSpace(this, physical, this.#mode(false, false, physical));
    this.#aligned = new FlatSpace(this, aligned, this.#mode(false, true, aligned));
    this.#paged = new Pool(paged);
    this.#translated = new Pool([...layout.translatedSpaces]);
    memory.onTrapsChanged = (first, last) => this.#forget(first, last);
  }

  /** The space that the core would be in, with P or without. */
  of(core: Core, isPrivileged: boolean): Space {
    const { paging, pageTable, rootTable } = core;
    const aligned = paging && core.options.forceAlignedAccess;
    if (core.translating) {
      const key = rootTable + Number(isPrivileged) + 2 * Number(aligned);
      return this.#translated.get(key, (address) => {
        const mode = this.#mode(true, aligned);
        return new TranslatedSpace(this, address, mode, rootTable, isPrivileged, this.#frames);
      });
    }
    if (!paging || isPrivileged) return aligned ? this.#aligned : this.physical;
    return this.#paged.get(pageTable, (address) => {
      // Most guests have one page table, and code that is for one space only is faster.
      const isFirst = address === this.layout.flatSpaces[2];
      const mode = this.#mode(false, aligned, isFirst ? address : undefined);
      return new FlatSpace(this, address, mode, pageTable);
    });
  }

  /** Equal modes are one object. */
  #mode(translated: boolean, aligned: boolean, space?: number): Mode {
    const key = `${translated} ${aligned} ${space}`;
    if (!this.#modes.has(key)) this.#modes.set(key, { translated, aligned, space });
    return this.#modes.get(key)!;
  }

  #forget(firstPage: number, lastPage: number): void {
    for (const space of [this.physical, this.#aligned, ...this.#paged.spaces.values()]) {
      space.forget(firstPage, lastPage);
    }
    if (this.#frames.size === 0) return;
    const first = firstPage << PAGE_SHIFT & -VIRTUAL_PAGE_SIZE;
    for (let frame = first; frame <= lastPage << PAGE_SHIFT; frame += VIRTUAL_PAGE_SIZE) {
      for (const mapping of this.#frames.get(frame) ?? []) mapping.empty();
    }
  }
}
