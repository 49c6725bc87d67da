// Decides which output section each input section joins, and where each lies.

import { DuckyError, type Warn } from "../../common/error.ts";
import { alignUp, formatSize, hex } from "../../common/text/numbers.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { PAGE_SIZE } from "../../isa/architecture.ts";
import { checkOverlap } from "../../object/load.ts";
import {
  DEBUG_SECTION,
  flagLetters,
  MAX_CONTENT_SIZE,
  type ObjectFile,
  type Section,
  SECTION_FLAGS,
} from "../../object/model.ts";
import type { Script } from "./script.ts";

export interface LinkInput {
  /** For messages and the map. */
  name: string;
  object: ObjectFile;
}

/** An input section, and its address in the output. */
export interface Piece {
  input: LinkInput;
  section: Section;
  address: number;
  /** The section's, and that of any veneers after it. */
  size: number;
}

/** An output section. One that a script names may have no pieces. */
export interface Placement {
  name: string;
  base: number;
  size: number;
  pieces: Piece[];
}

/** An output section before it is placed. */
export interface Group {
  name: string;
  base?: number;
  /** There is a script, and it does not mention this. */
  isOrphan?: boolean;
  pieces: Piece[];
}

const MIN_ALIGN = 4;
/** Without a script. The empty prefix stands for every other section. */
const DEFAULT_ORDER = [".text", ".rodata", ".data", "", ".bss"];
/** Tables of C's constructors and destructors. A number is a priority. */
const ARRAY = /^(\.(?:init|fini)_array)(?:\.(\d+))?$/;

/** Whether the linker defines the symbol when no input does. */
export function isProvided(name: string): boolean {
  return /^(?:_end|__(?:init|fini)_array_(?:start|end))$/.test(name);
}

export function gather(
  inputs: LinkInput[],
  script: Script | undefined,
  bases: Record<string, number>,
  warn: Warn,
): Group[] {
  const groups = new Map<string, Group>(
    script?.outputs.map(({ name, base }) => [name, { name, base, pieces: [] }]),
  );
  for (const input of inputs) {
    for (const section of input.object.sections) {
      const own = ARRAY.exec(section.name)?.[1] ?? section.name;
      const name = own === DEBUG_SECTION ? own : script?.outputFor(own) ?? own;
      if (!groups.has(name)) {
        groups.set(name, { name, isOrphan: script !== undefined, pieces: [] });
        if (script && section.size > 0 && name !== DEBUG_SECTION) {
          warn(`the script does not place ${name}, so it goes last`, { file: input.name });
        }
      }
      join(groups.get(name)!, { input, section, address: 0, size: section.size });
    }
  }
  for (const [name, base] of Object.entries(bases)) {
    if (!groups.has(name)) {
      const advice = didYouMean(name, groups.keys());
      throw new DuckyError(`there is no output section ${name} to give a base to${advice}`);
    }
    groups.get(name)!.base = base;
  }
  for (const group of groups.values()) group.pieces = withArraysSorted(group.pieces);
  const rank = ({ name }: Group): number =>
    name === DEBUG_SECTION ? DEFAULT_ORDER.length : script ? 0 : defaultRank(name);
  return [...groups.values()].sort((a, b) => rank(a) - rank(b));
}

/** Gives each piece its address. It may be called again once pieces have grown. */
export function arrange(groups: Group[]): Placement[] {
  let [previousEnd, highestEnd] = [0, 0];
  const placements = groups.map((group) => {
    if (group.name === DEBUG_SECTION) return place({ ...group, base: 0 }, 0, 1);
    // A script may go back to a lower address, but what it does not mention goes after everything.
    const placement = place(group, group.isOrphan ? highestEnd : previousEnd, MIN_ALIGN);
    previousEnd = placement.base + placement.size;
    highestEnd = Math.max(highestEnd, previousEnd);
    return placement;
  });
  checkOverlap(placements.filter(({ name }) => name !== DEBUG_SECTION));
  checkContentSize(placements);
  return placements;
}

/** The addresses that the names of output sections stand for, and those that `isProvided` names. */
export function landmarksOf(layout: Placement[]): Map<string, number> {
  const loaded = layout.filter(({ pieces }) => pieces[0]?.section.flags & SECTION_FLAGS.loadable);
  const end = loaded.reduce((highest, { base, size }) => Math.max(highest, base + size), 0);
  const landmarks = new Map([["_end", end]]);
  const pieces = layout.flatMap(({ pieces }) => pieces);
  for (const kind of ["init", "fini"]) {
    const parts = pieces.filter(({ section }) =>
      ARRAY.exec(section.name)?.[1] === `.${kind}_array`
    );
    const last = parts.at(-1);
    landmarks.set(`__${kind}_array_start`, parts[0]?.address ?? end);
    landmarks.set(`__${kind}_array_end`, last ? last.address + last.size : end);
  }
  for (const { name, base } of layout) landmarks.set(name, base);
  return landmarks;
}

/** The parts of each array go together, after any other pieces, with low priorities first. */
function withArraysSorted(pieces: Piece[]): Piece[] {
  const key = ({ section }: Piece): number => {
    const [, array, priority] = ARRAY.exec(section.name) ?? [];
    if (!array) return 0;
    return (array === ".init_array" ? 2 ** 33 : 2 ** 34) +
      Math.min(+(priority ?? Infinity), 2 ** 32);
  };
  return pieces.toSorted((a, b) => key(a) - key(b));
}

function defaultRank(name: string): number {
  const rank = DEFAULT_ORDER.findIndex((prefix) => prefix !== "" && name.startsWith(prefix));
  return rank >= 0 ? rank : DEFAULT_ORDER.indexOf("");
}

function join({ name, pieces }: Group, piece: Piece): void {
  const [first = piece] = pieces;
  if (first.section.flags !== piece.section.flags) {
    const describe = ({ section, input }: Piece): string =>
      `${section.name} of ${input.name} is "${flagLetters(section.flags)}"`;
    throw new DuckyError(
      `the parts of ${name} must have the same flags, but ${describe(first)} and ${
        describe(piece)
      }`,
    );
  }
  pieces.push(piece);
}

function place({ name, base, pieces }: Group, after: number, minAlign: number): Placement {
  base ??= alignUp(after, Math.max(PAGE_SIZE, pieces[0]?.section.align ?? 1));
  let end = base;
  for (const piece of pieces) {
    piece.address = alignUp(end, Math.max(minAlign, piece.section.align));
    end = piece.address + piece.size;
  }
  if (!Number.isInteger(base) || base < 0 || end >= 2 ** 32) {
    const start = base === base >>> 0 ? hex(base) : base;
    throw new DuckyError(`${name} starts at ${start}, and does not fit in the address space`);
  }
  return { name, base, size: end - base, pieces };
}

export function isBss({ pieces }: Placement): boolean {
  return (pieces[0]?.section.flags & SECTION_FLAGS.bss) !== 0;
}

function checkContentSize(placements: Placement[]): void {
  const size = placements.reduce((sum, each) => sum + (isBss(each) ? 0 : each.size), 0);
  if (size <= MAX_CONTENT_SIZE) return;
  throw new DuckyError(
    `the program has ${formatSize(size)} of code and data, ` +
      `and the limit is ${formatSize(MAX_CONTENT_SIZE)}`,
  );
}
