// The space that a root table gives a core, with P or without. A page is in a TLB only once its leaf has
// the accessed bit, and for writing the dirty bit, so compiled code never has to set them.

import {
  PAGE_SHIFT,
  PTE,
  VIRTUAL_PAGE_SHIFT,
  VIRTUAL_PAGE_SIZE,
} from "../../../isa/architecture.ts";
import { quickWalk, walk } from "../../memory/walk.ts";
import { type Mode, Tlb, TLB_ENTRIES, TLB_ENTRY_SIZE } from "../layout.ts";
import { Space, type Surroundings, TLBS, UNMAPPED } from "./space.ts";
import type { Dependent } from "./write_watch.ts";

/** A virtual page that has been in the TLBs. */
export interface Mapping extends Dependent {
  /** Whether it still is, as far as it may be. */
  isFilled: boolean;
  readonly physical: number;
  /** Takes it out of them. If it `hasLost` a right, what was cached from them goes too. */
  empty(hasLost: boolean): void;
}

/** Every space's mappings, by their physical page. */
export type Frames = Map<number, Set<Mapping>>;

export class TranslatedSpace extends Space {
  readonly pageShift = VIRTUAL_PAGE_SHIFT;
  /** By virtual page. One that another has pushed out stays watched: a guard may have passed by it. */
  readonly #mappings = new Map<number, Mapping>();
  /** By index in the TLBs. */
  readonly #occupants = new Map<number, Mapping>();

  constructor(
    around: Surroundings,
    address: number,
    mode: Mode,
    private readonly rootTable: number,
    private readonly frames: Frames,
  ) {
    super(around, address, mode);
    this.#vacate(0);
  }

  fill(_tlb: Tlb, address: number): void {
    const page = address & -VIRTUAL_PAGE_SIZE;
    const mapping = this.#mappings.get(page) ?? this.#map(page);
    if (!mapping || mapping.isFilled) return;
    const index = indexOf(page);
    const occupant = this.#occupants.get(index);
    if (occupant) occupant.isFilled = false;
    this.#occupants.set(index, mapping);
    mapping.isFilled = true;
    this.#vacate(index);

    const { memory, layout: { words } } = this.around;
    const { physical } = mapping;
    if (!memory.contains(physical, VIRTUAL_PAGE_SIZE)) return;
    let traps = 0;
    const last = physical + VIRTUAL_PAGE_SIZE - 1 >> PAGE_SHIFT;
    for (let part = physical >> PAGE_SHIFT; part <= last; part++) traps |= memory.traps[part];
    for (const tlb of TLBS) {
      const rights = tlb === Tlb.read ? PTE.read : PTE.read | PTE.write;
      if (traps & this.trapsFor(tlb) || this.#walk(page, rights) < 0) continue;
      const entry = this.#entry(tlb, index);
      words[entry] = page;
      words[entry + 1] = physical - page;
    }
  }

  covers(tlb: Tlb, address: number, size: number): boolean {
    const { words } = this.around.layout;
    const page = address & -VIRTUAL_PAGE_SIZE;
    const next = page + VIRTUAL_PAGE_SIZE | 0;
    const [first, second] = [this.#entry(tlb, indexOf(page)), this.#entry(tlb, indexOf(next))];
    if (words[first] !== page) return false;
    return address - page + size <= VIRTUAL_PAGE_SIZE ||
      words[second] === next && words[second + 1] === words[first + 1];
  }

  locateCode(address: number): number {
    const physical = this.#walk(address, PTE.execute);
    return this.around.memory.isRam(physical) ? physical : UNMAPPED;
  }

  watchCode(address: number, dependent: Dependent): void {
    const { memory, tables } = this.around;
    for (const entry of walk(memory, this.rootTable, address).entries) {
      tables.add(dependent, entry.address, entry.address + 4);
    }
  }

  /** Its index in `Layout.words`. */
  #entry(tlb: Tlb, index: number): number {
    return this.address + tlb + TLB_ENTRY_SIZE * index >> 2;
  }

  #walk(address: number, rights: number): number {
    const { words, traps } = this.around.memory;
    const needed = this.mode.user ? rights | PTE.user : rights;
    return quickWalk(words, traps, this.rootTable | 0, address, needed);
  }

  #map(page: number): Mapping | undefined {
    const physical = this.#walk(page, PTE.read);
    if (physical < 0) return undefined;
    const { around, frames } = this;
    const mapping: Mapping = {
      isFilled: false,
      physical,
      empty: (hasLost) => {
        if (hasLost) this.renew();
        if (mapping.isFilled) this.#vacate(indexOf(page));
        mapping.isFilled = false;
      },
      drop: () => {
        mapping.empty(true);
        this.#mappings.delete(page);
        this.contents.delete(mapping);
        frames.get(physical)!.delete(mapping);
        around.tables.remove(mapping);
      },
    };
    this.watchCode(page, mapping);
    this.#mappings.set(page, mapping);
    this.contents.add(mapping);
    frames.set(physical, (frames.get(physical) ?? new Set()).add(mapping));
    return mapping;
  }

  /** An empty entry names a page that belongs at another index. For most, page 0 will do. */
  #vacate(index: number): void {
    const { words } = this.around.layout;
    const stranger = index === 0 ? VIRTUAL_PAGE_SIZE : 0;
    for (const tlb of TLBS) words[this.#entry(tlb, index)] = stranger;
  }
}

function indexOf(address: number): number {
  return address >>> VIRTUAL_PAGE_SHIFT & TLB_ENTRIES - 1;
}
