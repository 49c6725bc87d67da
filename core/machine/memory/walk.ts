// The walk from a virtual address to a physical one. It has no effect on the machine, so tools can
// use it as well as cores.
//
//     31        22 21        12 11         0
//     root index   second index   offset

import { formatSize, hex } from "../../common/text/numbers.ts";
import {
  LARGE_PAGE_SHIFT,
  LARGE_PAGE_SIZE,
  PAGE_SHIFT,
  PTE,
  TABLE_ENTRIES,
  VIRTUAL_PAGE_SHIFT,
  VIRTUAL_PAGE_SIZE,
} from "../../isa/architecture.ts";
import { DEVICE_TRAP, type Memory } from "./memory.ts";

/** An entry of a table, and its physical address. */
export interface TableEntry {
  address: number;
  value: number;
}

/** All of its numbers are unsigned. */
export interface Walk {
  address: number;
  /** Those that were read: the root table's, and then the second table's. The last is the leaf. */
  entries: TableEntry[];
  /** Set if the walk ended at a valid leaf. It may lie outside memory. */
  physical?: number;
  /** Set if the walk ended at an entry that is not in RAM: where that entry would be. */
  unreadable?: number;
}

/** What decides where a core's addresses lead. A core is one, and so is its saved `system`. */
export interface AddressSpace {
  translating: boolean;
  rootTable: number;
}

export function walk(memory: Memory, rootTable: number, address: number): Walk {
  address >>>= 0;
  const entries: TableEntry[] = [];
  let table = rootTable;
  for (let shift = LARGE_PAGE_SHIFT;; shift = VIRTUAL_PAGE_SHIFT) {
    const at = table + 4 * (address >>> shift & TABLE_ENTRIES - 1);
    if (!memory.isRam(at)) return { address, entries, unreadable: at };
    const value = memory.words[at >> 2] >>> 0;
    entries.push({ address: at, value });
    if (!(value & PTE.valid)) return { address, entries };
    if (shift === VIRTUAL_PAGE_SHIFT || value & PTE.large) {
      const size = shift === VIRTUAL_PAGE_SHIFT ? VIRTUAL_PAGE_SIZE : LARGE_PAGE_SIZE;
      return { address, entries, physical: (value & -size | address & size - 1) >>> 0 };
    }
    table = (value & -VIRTUAL_PAGE_SIZE) >>> 0;
  }
}

// V8 folds a module's own constants into hot code, but loads imported ones each time.
const { valid: VALID, large: LARGE, accessed: ACCESSED, write: WRITE, dirty: DIRTY } = PTE;
const [DEVICE, TRAP_SHIFT] = [DEVICE_TRAP, PAGE_SHIFT];

/**
 * The walk for the interpreter's fast path, given a memory's arrays. It gives the physical address
 * if the leaf has the bits `needed` and the access would not change it, and else a negative number.
 */
export function quickWalk(
  words: Int32Array,
  traps: Uint8Array,
  rootTable: number,
  address: number,
  needed: number,
): number {
  let at = rootTable | address >>> 22 << 2;
  if (at >>> TRAP_SHIFT >= traps.length || traps[at >>> TRAP_SHIFT] & DEVICE) return -1;
  let entry = words[at >> 2];
  let offsets = 0x3FFFFF;
  if ((entry & (VALID | LARGE)) === VALID) {
    at = entry & ~0xFFF | address >>> 10 & 0xFFC;
    if (at >>> TRAP_SHIFT >= traps.length || traps[at >>> TRAP_SHIFT] & DEVICE) return -1;
    entry = words[at >> 2];
    offsets = 0xFFF;
  }
  needed |= VALID | ACCESSED | (needed & WRITE ? DIRTY : 0);
  return (entry & needed) === needed ? entry & ~offsets | address & offsets : -1;
}

/** Where an address leads, whatever the page's rights. */
export function physicalAddress(
  memory: Memory,
  space: AddressSpace,
  address: number,
): number | undefined {
  return space.translating ? walk(memory, space.rootTable, address).physical : address >>> 0;
}

/** A copy of the bytes at `address`. It ends early, before the first that is unmapped or not RAM. */
export function readVirtual(
  memory: Memory,
  space: AddressSpace,
  address: number,
  length: number,
): Uint8Array {
  const bytes = new Uint8Array(length);
  let physical: number | undefined;
  for (let n = 0; n < length; n++) {
    const isNewPage = n === 0 || (address + n) % VIRTUAL_PAGE_SIZE === 0;
    physical = isNewPage ? physicalAddress(memory, space, address + n) : physical! + 1;
    if (physical === undefined || !memory.isRam(physical)) return bytes.subarray(0, n);
    bytes[n] = memory.bytes[physical];
  }
  return bytes;
}

/** The names of the bits of `PTE` that are set in `bits`. */
export function entryBitNames(bits: number): string[] {
  return Object.entries(PTE).filter(([, bit]) => bits & bit).map(([name]) => name);
}

/** Says which entry keeps an access from succeeding that needs the bits `needed` in its leaf. */
export function explainDenial({ entries, physical }: Walk, needed: number): string {
  const lacking = entryBitNames(needed & ~entries.at(-1)!.value).join(" and ");
  const problem = physical === undefined ? "is not valid" : `lacks ${lacking}`;
  return `${describeEntry(entries.at(-1)!, entries.length - 1)}, which ${problem}`;
}

/** Says how a walk came to a table or a page that is not there. */
export function explainStray(memory: Memory, walked: Walk): string {
  const { address, entries, physical, unreadable } = walked;
  const target = unreadable ?? physical!;
  const what = unreadable === undefined ? "leads to physical address" : "needs the table entry at";
  const where = target < memory.size && unreadable !== undefined
    ? "is in a device's page"
    : `is outside memory (${formatSize(memory.size)})`;
  const way = entries.length > 0
    ? entries.map(describeEntry).join(", and ")
    : "cr4 names that table";
  return `virtual address ${hex(address)} ${what} ${hex(target)}, which ${where}: ${way}`;
}

function describeEntry({ address, value }: TableEntry, level: number): string {
  const index = address % VIRTUAL_PAGE_SIZE / 4;
  const table = `${level === 0 ? "root" : "second"} table at ${hex(address - 4 * index)}`;
  return `entry ${index} of the ${table} is ${hex(value)}`;
}
