// A byte for each 4 KiB frame of RAM, which is all that runtime/tlb.ts needs to walk a guest's tables
// by itself. It walks only tables that are watched. The first write to one makes every inline cache
// stale and ends the watch, so a kernel that goes on to fill or free the table runs at full speed.

import { PAGE_SHIFT, VIRTUAL_PAGE_SHIFT, VIRTUAL_PAGE_SIZE } from "../../../isa/architecture.ts";
import { DEVICE_TRAP, type Observer } from "../../memory/memory.ts";
import { barredFrom, TLBS, WATCHED_TABLE } from "../layout.ts";
import { type Surroundings, trapsFor } from "./space.ts";

const PAGES_SHIFT = VIRTUAL_PAGE_SHIFT - PAGE_SHIFT;

export class Frames {
  readonly #bytes: Uint8Array;
  readonly #observer: Observer;

  /** `renew` makes the inline caches of all translated spaces stale. */
  constructor(private readonly around: Surroundings, private readonly renew: () => void) {
    const { memory, layout: { bytes, frames } } = around;
    this.#bytes = bytes.subarray(frames, frames + (memory.size >> VIRTUAL_PAGE_SHIFT));
    this.#observer = memory.observe("write", (address, length) => {
      const start = address & -VIRTUAL_PAGE_SIZE;
      this.#observer.remove(start, (address + length - 1 | VIRTUAL_PAGE_SIZE - 1) + 1 - start);
      renew();
    });
    this.update(0, memory.traps.length - 1);
  }

  /** The byte for a physical address. Outside memory, everything is barred. */
  at(address: number): number {
    return this.#bytes[address >>> VIRTUAL_PAGE_SHIFT] ?? ~WATCHED_TABLE;
  }

  watchTable(address: number): void {
    const { traps } = this.around.memory;
    const frame = address >>> VIRTUAL_PAGE_SHIFT;
    if (frame >= this.#bytes.length || this.#bytes[frame] & WATCHED_TABLE) return;
    const isRam = !(this.#trapsIn(frame, traps) & DEVICE_TRAP);
    if (isRam) this.#observer.add(frame << VIRTUAL_PAGE_SHIFT, VIRTUAL_PAGE_SIZE);
  }

  /** Follows a change to the traps of these pages. */
  update(firstPage: number, lastPage: number): void {
    const { around } = this;
    const last = Math.min(lastPage >> PAGES_SHIFT, this.#bytes.length - 1);
    let gained = 0;
    for (let frame = firstPage >> PAGES_SHIFT; frame <= last; frame++) {
      const traps = this.#trapsIn(frame, around.memory.traps);
      let byte = traps & this.#observer.trap ? WATCHED_TABLE : 0;
      if (traps === 0 && this.#bytes[frame] === 0) continue;
      for (const tlb of TLBS) if (traps & trapsFor(around, tlb)) byte |= barredFrom(tlb);
      gained |= byte & ~this.#bytes[frame];
      this.#bytes[frame] = byte;
    }
    if (gained & ~WATCHED_TABLE) this.renew();
  }

  #trapsIn(frame: number, traps: Uint8Array): number {
    let all = 0;
    for (let page = frame << PAGES_SHIFT; page < frame + 1 << PAGES_SHIFT; page++) {
      all |= traps[page];
    }
    return all;
  }
}
