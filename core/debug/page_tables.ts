// A core's page tables for people: the walk for one address, and all that is mapped, as ranges.

import { DuckyError } from "../common/error.ts";
import { formatSize, hex } from "../common/text/numbers.ts";
import {
  LARGE_PAGE_SIZE,
  PAGE_SHIFT,
  PAGE_SIZE,
  PTE,
  RIGHTS,
  TABLE_ENTRIES,
  VIRTUAL_PAGE_SIZE,
} from "../isa/architecture.ts";
import type { Core } from "../machine/cpu/core.ts";
import { entryBitNames, walk } from "../machine/memory/walk.ts";

const MAX_REPEATS = 4;

export interface MappedRange {
  start: number;
  size: number;
  /** Of its first page. The others follow that in RAM, unless they are scattered. */
  physical: number;
  isScattered: boolean;
  /** Such as `rw-u`: read, write, execute, and user mode. */
  rights: string;
}

/** Of the core's table, of either kind, or of the root table that is given. With none, it is empty. */
export function mappingsOf(core: Core, root?: number): MappedRange[] {
  if (root !== undefined || core.translating) return translatedRanges(core, root ?? core.rootTable);
  const ranges: MappedRange[] = [];
  for (let start = 0; core.paging && start < core.memory.size; start += PAGE_SIZE) {
    const rights = core.rightsOf(start >>> PAGE_SHIFT) & ~RIGHTS.dirty & 0xF;
    if (rights) extend(ranges, start, PAGE_SIZE, start, rights | PTE.user);
  }
  return ranges;
}

function translatedRanges({ memory }: Core, root: number): MappedRange[] {
  requireTable(root);
  const ranges: MappedRange[] = [];
  for (let start = 0; start < 2 ** 32;) {
    const { entries, physical } = walk(memory, root, start);
    const size = entries.length < 2 ? LARGE_PAGE_SIZE : VIRTUAL_PAGE_SIZE;
    if (physical !== undefined) extend(ranges, start, size, physical, entries.at(-1)!.value);
    start += size - start % size;
  }
  return ranges;
}

function extend(
  ranges: MappedRange[],
  start: number,
  size: number,
  physical: number,
  entry: number,
): void {
  const rights = [PTE.read, PTE.write, PTE.execute, PTE.user]
    .map((bit, at) => entry & bit ? "rwxu"[at] : "-").join("");
  const last = ranges.at(-1);
  if (last?.rights !== rights || last.start + last.size !== start) {
    return void ranges.push({ start, size, physical, isScattered: false, rights });
  }
  last.isScattered ||= last.physical + last.size !== physical;
  last.size += size;
}

/** A table. Ranges that repeat at even steps, as stacks with guards between them do, take one line. */
export function describeMappings(ranges: MappedRange[]): string[] {
  const lines = ["Virtual                Rights  Size        Physical"];
  for (let at = 0; at < ranges.length;) {
    const { start, size, physical, isScattered, rights } = ranges[at];
    lines.push(
      `${hex(start)}-${hex(start + size - 1)}  ${rights}    ${formatSize(size).padEnd(10)}  ` +
        `${hex(physical)}${isScattered ? " and elsewhere" : ""}`,
    );
    const step = ranges[at + 1]?.start - start;
    const isRepeat = (range: MappedRange | undefined, count: number): boolean =>
      range?.start === start + count * step && range.size === size && range.rights === rights;
    let count = 1;
    while (isRepeat(ranges[at + count], count)) count++;
    if (count > MAX_REPEATS) {
      lines.push(`  and ${count - 1} more like it, one every ${formatSize(step)}`);
    }
    at += count > MAX_REPEATS ? count : 1;
  }
  return lines;
}

/** A line for each entry on the way, and one for where it leads. */
export function describeWalk(core: Core, address: number, root?: number): string[] {
  if (root === undefined && !core.translating) return [describeUntranslated(core, address)];
  requireTable(root ?? 0);
  const { entries, physical, unreadable } = walk(core.memory, root ?? core.rootTable, address);
  const lines = entries.map(({ address: at, value }, level) => {
    const index = at / 4 % TABLE_ENTRIES;
    const isLeaf = level === 1 || value & PTE.large;
    const bits = entryBitNames(isLeaf ? value & ~(level * PTE.large) : value & PTE.valid).join(" ");
    return `${level === 0 ? "root  " : "second"} table ${hex(at - 4 * index)}, entry ` +
      `${`${index}:`.padEnd(5)} ${hex(value)} ${value & PTE.valid ? bits : "not valid"}`;
  });
  const end = unreadable !== undefined
    ? `needs the entry at ${hex(unreadable)}, which is not in RAM`
    : physical === undefined
    ? "is not mapped"
    : `is physical ${hex(physical)}${core.memory.contains(physical, 1) ? "" : ", outside memory"}`;
  return [...lines, `${hex(address)} ${end}`];
}

function describeUntranslated(core: Core, address: number): string {
  if (!core.paging) return `Paging and translation are off, so ${hex(address)} is physical`;
  const page = address >>> PAGE_SHIFT;
  const rights = entryBitNames(core.rightsOf(page) & 7).join(" ") || "no rights";
  return `${hex(address)} is physical, in page ${page}, whose byte at ` +
    `${hex(core.pageTable + page)} gives user mode: ${rights}`;
}

function requireTable(root: number): void {
  if (root % VIRTUAL_PAGE_SIZE === 0) return;
  throw new DuckyError(`${hex(root)} is no root table, which lies on a multiple of 4096`);
}
