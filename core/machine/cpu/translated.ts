// A core's accesses while translation is on. Each first finds all of its pages, which may fault, and
// only then sets their accessed and dirty bits and moves data. So one that faults changes nothing.

import { hex } from "../../common/text/numbers.ts";
import { FAULT_ACCESS, PTE, VIRTUAL_PAGE_SIZE } from "../../isa/architecture.ts";
import { MachineFault } from "../memory/machine_fault.ts";
import type { Memory, Width } from "../memory/memory.ts";
import { explainDenial, explainStray, quickWalk, walk } from "../memory/walk.ts";
import { PageFault } from "./fault.ts";
import { Slot, type State } from "./state.ts";

/** What translation needs of a core. */
interface Core {
  readonly memory: Memory;
  readonly state: State;
  readonly rootTable: number;
  faultAddress: number;
  faultAccess: number;
  checkAlignment(address: number, width: Width): void;
}

/** The part of an access that lies in one page. `leaf` is the address of the page's entry. */
interface Part {
  physical: number;
  length: number;
  leaf: number;
}

const VERBS: Record<number, string> = {
  [FAULT_ACCESS.read]: "read",
  [FAULT_ACCESS.write]: "write",
  [FAULT_ACCESS.fetch]: "execute",
};

export function fetch(core: Core, address: number): number {
  const physical = locateQuickly(core, address, 4, PTE.execute);
  if (physical >= 0) return core.memory.fetch(physical);
  const parts = locate(core, address, 4, PTE.execute);
  mark(core.memory, parts, PTE.accessed);
  if (parts.length === 1) return core.memory.fetch(parts[0].physical);
  return join(
    parts,
    ({ physical, length }) => core.memory.bytes.subarray(physical, physical + length),
  );
}

export function load(core: Core, address: number, width: Width): number {
  const physical = locateQuickly(core, address, width, PTE.read);
  if (physical >= 0) return core.memory.load(physical, width);
  return read(core.memory, locate(core, address, width, PTE.read), width);
}

export function loadWords(core: Core, address: number, count: number): number[] {
  const words = [];
  for (let n = 0; n < count; n++) words.push(locate(core, address + 4 * n | 0, 4, PTE.read));
  return words.map((parts) => read(core.memory, parts, 4));
}

export function store(core: Core, address: number, width: Width, value: number): void {
  const physical = locateQuickly(core, address, width, PTE.write);
  if (physical >= 0) return core.memory.store(physical, width, value);
  write(core.memory, locate(core, address, width, PTE.write), width, value);
}

export function storeBelow(core: Core, top: number, values: number[], privileged: boolean): void {
  const { memory } = core;
  const size = 4 * values.length;
  const bottom = locateQuickly(core, top - size | 0, 4, PTE.write, privileged);
  const fits = bottom >= 0 && bottom % VIRTUAL_PAGE_SIZE + size <= VIRTUAL_PAGE_SIZE;
  if (fits && memory.isRam(bottom) && memory.isRam(bottom + size - 1)) {
    return values.forEach((value, n) => memory.store(bottom + size - 4 * (n + 1), 4, value));
  }
  const words = values.map((_, n) => locate(core, top - 4 * (n + 1) | 0, 4, PTE.write, privileged));
  words.forEach((parts, n) => write(core.memory, parts, 4, values[n]));
}

/** `cas` needs both rights, even when it stores nothing. */
export function checkReadWrite(core: Core, address: number): void {
  locate(core, address, 4, PTE.read | PTE.write);
}

/** The physical address of an aligned access that cannot fault or change its leaf. Else negative. */
function locateQuickly(
  { memory, rootTable, state }: Core,
  address: number,
  width: Width,
  rights: number,
  privileged: boolean = state.words[Slot.privileged] !== 0,
): number {
  if (address & width - 1) return -1;
  const needed = privileged ? rights : rights | PTE.user;
  const physical = quickWalk(memory.words, memory.traps, rootTable | 0, address, needed);
  return physical < memory.size ? physical : -1;
}

function locate(
  core: Core,
  address: number,
  width: Width,
  rights: number,
  privileged: boolean = core.state.words[Slot.privileged] !== 0,
): Part[] {
  core.checkAlignment(address, width);
  const needed = privileged ? rights : rights | PTE.user;
  const room = VIRTUAL_PAGE_SIZE - (address & VIRTUAL_PAGE_SIZE - 1);
  const parts = [locatePart(core, address, Math.min(width, room), needed)];
  if (room >= width) core.memory.route(parts[0].physical, width);
  else {
    parts.push(locatePart(core, address + room | 0, width - room, needed));
    if (!parts.every(({ physical }) => core.memory.isRam(physical))) {
      throw new MachineFault(`the access at ${hex(address)} lies only partly in a device's page`);
    }
  }
  return parts;
}

function locatePart(core: Core, address: number, length: number, needed: number): Part {
  const { memory } = core;
  const walked = walk(memory, core.rootTable, address);
  const { entries, physical, unreadable } = walked;
  if (unreadable !== undefined) throw new MachineFault(explainStray(memory, walked));
  const leaf = entries.at(-1)!;
  const lacking = physical === undefined ? needed : needed & ~leaf.value;
  if (lacking !== 0) {
    // The bits of cr6 are those of the rights. A `cas` counts as a write, unless it only cannot read.
    const access = needed & PTE.write && lacking !== PTE.read ? PTE.write : needed & -needed;
    core.faultAddress = walked.address;
    core.faultAccess = access | (physical === undefined ? 0 : FAULT_ACCESS.denied);
    const explain = (): string =>
      `cannot ${VERBS[access]} ${hex(address)}, since ${explainDenial(walked, needed)}`;
    throw new PageFault(address, explain);
  }
  if (!memory.contains(physical!, length)) throw new MachineFault(explainStray(memory, walked));
  return { physical: physical!, length, leaf: leaf.address };
}

function mark(memory: Memory, parts: Part[], bits: number): void {
  for (const { leaf } of parts) {
    const value = memory.words[leaf >> 2];
    if ((value & bits) !== bits) memory.store(leaf, 4, value | bits);
  }
}

function read(memory: Memory, parts: Part[], width: Width): number {
  mark(memory, parts, PTE.accessed);
  if (parts.length === 1) return memory.load(parts[0].physical, width);
  return join(parts, ({ physical, length }) => memory.read(physical, length));
}

function write(memory: Memory, parts: Part[], width: Width, value: number): void {
  mark(memory, parts, PTE.accessed | PTE.dirty);
  if (parts.length === 1) return memory.store(parts[0].physical, width, value);
  for (const { physical, length } of parts) {
    memory.write(physical, Uint8Array.of(value, value >> 8, value >> 16).subarray(0, length));
    value >>= 8 * length;
  }
}

function join(parts: Part[], bytesOf: (part: Part) => Uint8Array): number {
  return parts.flatMap((part) => [...bytesOf(part)]).reduceRight((high, byte) => high << 8 | byte);
}
