// The address spaces that have tables. When there is no room for another, the least recently used goes.

import type { Core } from "../../cpu/core.ts";
import type { Memory } from "../../memory/memory.ts";
import type { Layout, Mode } from "../layout.ts";
import { FlatSpace } from "./flat.ts";
import { Frames } from "./frames.ts";
import type { Space, Surroundings } from "./space.ts";
import { TranslatedSpace } from "./translated.ts";
import { WriteWatch } from "./write_watch.ts";

const [TRANSLATED, ALIGNED, USER] = [1, 2, 4];
/** By those bits. */
const MODES: Mode[] = Array.from({ length: 8 }, (_, bits) => ({
  translated: (bits & TRANSLATED) !== 0,
  aligned: (bits & ALIGNED) !== 0,
  user: (bits & USER) !== 0,
}));

export class Spaces implements Surroundings {
  readonly tables: WriteWatch;
  readonly code: WriteWatch;
  changes = 0;
  tablesChangedAt = 0;
  /** All of memory. */
  readonly physical: FlatSpace;

  /** The same, for a core whose accesses must be aligned. */
  readonly #aligned: FlatSpace;
  /** By a key for what sets them apart, the most recently used last. */
  readonly #others = new Map<number, Space>();
  readonly #free: number[];
  /** Made when translation is first on. */
  #frames?: Frames;

  constructor(readonly memory: Memory, readonly layout: Layout) {
    const { bytes, codeMap, spaces: [physical, aligned, ...free] } = layout;
    this.tables = new WriteWatch(memory);
    this.code = new WriteWatch(memory, bytes.subarray(codeMap, codeMap + memory.size / 4));
    this.physical = new FlatSpace(this, physical, MODES[0]);
    this.#aligned = new FlatSpace(this, aligned, MODES[ALIGNED]);
    this.#free = free;
    memory.onTrapChanged = (...change) => this.#noticeTrap(...change);
  }

  /** The space that the core would be in, with P or without. */
  of(core: Core, isPrivileged: boolean): Space {
    const { paging, translating } = core;
    const isAligned = paging && core.options.forceAlignedAccess;
    if (!translating && (isPrivileged || !paging)) return isAligned ? this.#aligned : this.physical;
    const bits = (translating ? TRANSLATED : 0) | (isAligned ? ALIGNED : 0) |
      (isPrivileged ? 0 : USER);
    const table = translating ? core.rootTable : core.pageTable;
    const key = table * MODES.length + bits;
    const space = this.#others.get(key) ?? this.#make(MODES[bits], table);
    this.#others.delete(key);
    this.#others.set(key, space);
    return space;
  }

  #make(mode: Mode, table: number): Space {
    const address = this.#free.shift() ?? this.#evict();
    if (!mode.translated) return new FlatSpace(this, address, mode, table);
    this.#frames ??= new Frames(this, () => this.tablesChangedAt = ++this.changes);
    return new TranslatedSpace(this, address, mode, table, this.#frames);
  }

  #evict(): number {
    const [[key, oldest]] = this.#others;
    this.#others.delete(key);
    oldest.clear();
    return oldest.address;
  }

  /** A page that has lost a trap is found to be usable when a guard next fails on it. */
  #noticeTrap(firstPage: number, lastPage: number, trap: number, isSet: boolean): void {
    this.#frames?.update(firstPage, lastPage);
    if (!isSet) return;
    this.physical.forget(firstPage, lastPage, trap);
    this.#aligned.forget(firstPage, lastPage, trap);
    for (const space of this.#others.values()) {
      if (space instanceof FlatSpace) space.forget(firstPage, lastPage, trap);
    }
  }
}
