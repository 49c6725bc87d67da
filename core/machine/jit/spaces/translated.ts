// The space that a root table gives a core, with P or without. runtime/tlb.ts fills its TLBs, by way
// of frames.ts. A page is used only once its leaf has the accessed bit, and for writing the dirty bit, so
// compiled code never has to set them.

import { LARGE_PAGE_SHIFT, PTE, VIRTUAL_PAGE_SHIFT } from "../../../isa/architecture.ts";
import { quickWalk, walk } from "../../memory/walk.ts";
import { barredFrom, Header, type Mode, Tlb } from "../layout.ts";
import type { Frames } from "./frames.ts";
import { Space, type Surroundings, UNMAPPED } from "./space.ts";
import type { Dependent } from "./write_watch.ts";

export class TranslatedSpace extends Space {
  readonly pageShift = VIRTUAL_PAGE_SHIFT;

  constructor(
    around: Surroundings,
    address: number,
    mode: Mode,
    private readonly rootTable: number,
    private readonly frames: Frames,
  ) {
    super(around, address, mode);
    around.layout.set(address + Header.rootTable, rootTable);
    around.layout.set(address + Header.needed, PTE.valid | PTE.accessed | this.#rights(PTE.read));
  }

  fill(_tlb: Tlb, address: number): void {
    const { rootTable, frames, around: { memory } } = this;
    frames.watchTable(rootTable);
    const entry = memory.words[rootTable / 4 + (address >>> LARGE_PAGE_SHIFT)];
    if ((entry & (PTE.valid | PTE.large)) === PTE.valid) frames.watchTable(entry);
  }

  covers(tlb: Tlb, address: number, size: number): boolean {
    const rights = tlb === Tlb.read ? PTE.read : PTE.read | PTE.write;
    const [first, last] = [this.#walk(address, rights), this.#walk(address + size - 1 | 0, rights)];
    const barred = (this.frames.at(first) | this.frames.at(last)) & barredFrom(tlb);
    return !barred && last - first === size - 1;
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

  #rights(rights: number): number {
    return this.mode.user ? rights | PTE.user : rights;
  }

  #walk(address: number, rights: number): number {
    const { words, traps } = this.around.memory;
    return quickWalk(words, traps, this.rootTable | 0, address, this.#rights(rights));
  }
}
