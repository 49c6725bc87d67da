// What a loader puts in memory.
//
// A program linked without a script holds absolute addresses for ADDRESSES.start, which is all
// that the original VM needs. It also lists them, so that they can be made right for another place.

import { DuckyError } from "../common/error.ts";
import { hex } from "../common/text/numbers.ts";
import { ADDRESSES } from "../isa/architecture.ts";
import { type ObjectFile, type Section, SECTION_FLAGS } from "./model.ts";
import { patch } from "./patch.ts";

export interface LoadedSection {
  name: string;
  address: number;
  size: number;
  /** A sum of `SECTION_FLAGS`. */
  flags: number;
  /** Zeros follow these, up to `size`. They may be the program's own, so do not change them. */
  bytes: Uint8Array;
}

/** The sections of an executable that take up memory, as they are when it is loaded at `base`. */
export function loadableSections(program: ObjectFile, base: number): LoadedSection[] {
  if (program.kind !== "executable") {
    throw new DuckyError("this is an object, not an executable; link it with `ld` first");
  }
  const moves = base !== ADDRESSES.start && program.absolutes.length > 0;
  const loaded = (moves ? rebase(program, base) : program.sections)
    .filter(({ flags, size }) => flags & SECTION_FLAGS.loadable && size > 0);
  checkOverlap(loaded);
  return loaded.map((section) => {
    const { name, size, flags, bytes } = section;
    return { name, address: base + section.base, size, flags, bytes };
  });
}

/** Throws if two of the sections share an address. */
export function checkOverlap(sections: Pick<Section, "name" | "base" | "size">[]): void {
  const sorted = sections.filter(({ size }) => size > 0).sort((a, b) => a.base - b.base);
  for (let i = 1; i < sorted.length; i++) {
    const [first, second] = [sorted[i - 1], sorted[i]];
    if (first.base + first.size > second.base) {
      throw new DuckyError(
        `sections overlap: ${first.name} runs from ${hex(first.base)} to ` +
          `${hex(first.base + first.size)}, and ${second.name} starts at ${hex(second.base)}`,
      );
    }
  }
}

function rebase(program: ObjectFile, base: number): Section[] {
  const sections = [...program.sections];
  for (const index of new Set(program.absolutes.map(({ section }) => section))) {
    sections[index] = { ...sections[index], bytes: new Uint8Array(sections[index].bytes) };
  }
  for (const site of program.absolutes) {
    try {
      // The linker has already warned of an address that was negative from the start.
      const wasNegative = patch(sections[site.section], site, ADDRESSES.start + site.target);
      const isNegative = patch(sections[site.section], site, base + site.target);
      if (isNegative && !wasNegative) throw new DuckyError(isNegative);
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      throw new DuckyError(
        `the program cannot move to ${hex(base)}, because of the label that is used at ` +
          `${hex(base + site.address)}: ${error.message}`,
      );
    }
  }
  return sections;
}
