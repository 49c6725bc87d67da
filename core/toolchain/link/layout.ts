// Decides which output section each input section joins, and where each lies.

import { DuckyError, type Warn } from "../../common/error.ts";
import { alignUp, formatSize, hex } from "../../common/text/numbers.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { PAGE_SIZE } from "../../isa/architecture.ts";
import { checkOverlap } from "../../object/load.ts";
import {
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
}

/** An output section. One that a script names may have no pieces. */
export interface Placement {
  name: string;
  base: number;
  size: number;
  pieces: Piece[];
}

interface Group {
  name: string;
  base?: number;
  pieces: Piece[];
}

const MIN_ALIGN = 4;
/** Without a script. The empty prefix stands for every other section. */
const DEFAULT_ORDER = [".text", ".rodata", ".data", "", ".bss"];

export function layOut(
  inputs: LinkInput[],
  script: Script | undefined,
  bases: Record<string, number>,
  warn: Warn,
): Placement[] {
  const groups = gather(inputs, script, warn);
  for (const [name, base] of Object.entries(bases)) {
    const group = groups.find((each) => each.name === name);
    if (!group) {
      const advice = didYouMean(name, groups.map((each) => each.name));
      throw new DuckyError(`there is no output section ${name} to give a base to${advice}`);
    }
    group.base = base;
  }
  let [previousEnd, highestEnd] = [0, 0];
  const placements = groups.map((group, index) => {
    // A script may go back to a lower address, but what it does not mention goes after everything.
    const isOrphan = script && index >= script.outputs.length;
    const placement = place(group, isOrphan ? highestEnd : previousEnd);
    previousEnd = placement.base + placement.size;
    highestEnd = Math.max(highestEnd, previousEnd);
    return placement;
  });
  checkOverlap(placements);
  checkContentSize(placements);
  return placements;
}

function gather(inputs: LinkInput[], script: Script | undefined, warn: Warn): Group[] {
  const groups = new Map<string, Group>(
    script?.outputs.map(({ name, base }) => [name, { name, base, pieces: [] }]),
  );
  for (const input of inputs) {
    for (const section of input.object.sections) {
      const name = script?.outputFor(section.name) ?? section.name;
      if (!groups.has(name)) {
        groups.set(name, { name, pieces: [] });
        if (script && section.size > 0) {
          warn(`the script does not place ${name}, so it goes last`, { file: input.name });
        }
      }
      join(groups.get(name)!, { input, section, address: 0 });
    }
  }
  const all = [...groups.values()];
  return script ? all : all.sort((a, b) => defaultRank(a.name) - defaultRank(b.name));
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

function place({ name, base, pieces }: Group, after: number): Placement {
  base ??= alignUp(after, Math.max(PAGE_SIZE, pieces[0]?.section.align ?? 1));
  let end = base;
  for (const piece of pieces) {
    piece.address = alignUp(end, Math.max(MIN_ALIGN, piece.section.align));
    end = piece.address + piece.section.size;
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
