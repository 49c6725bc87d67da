// Memory as the debugger reaches it: by a core's own addresses, whatever their rights, or by physical
// ones. No device and no watchpoint notices.

import { DuckyError } from "../common/error.ts";
import { hex } from "../common/text/numbers.ts";
import { PAGE_SIZE } from "../isa/architecture.ts";
import type { Memory } from "../machine/memory/memory.ts";
import { physicalAddress } from "../machine/memory/walk.ts";
import type { View } from "../machine/stack.ts";

/** Bytes that lie together in RAM, `offset` bytes into what was asked for. */
export interface Extent {
  start: number;
  length: number;
  offset: number;
}

export function physicalView({ memory }: { memory: Memory }): View {
  return { memory, translating: false, rootTable: 0 };
}

/** The RAM behind a range, up to its first byte that is none. */
export function extentsOf(view: View, address: number, length: number): Extent[] {
  const extents: Extent[] = [];
  for (let offset = 0; offset < length && address >= 0 && address + offset < 2 ** 32;) {
    const start = physicalAddress(view.memory, view, address + offset);
    if (start === undefined || !view.memory.isRam(start)) break;
    const size = Math.min(PAGE_SIZE - start % PAGE_SIZE, length - offset);
    const last = extents.at(-1);
    if (last && last.start + last.length === start) last.length += size;
    else extents.push({ start, length: size, offset });
    offset += size;
  }
  return extents;
}

/** How many of the bytes from `address` on are RAM, up to `length`. */
export function ramFrom(view: View, address: number, length: number): number {
  const last = extentsOf(view, address, length).at(-1);
  return last ? last.offset + last.length : 0;
}

export function requireRam(view: View, address: number, length: number): void {
  const end = address + ramFrom(view, address, length);
  if (end === address + length) return;
  const physical = end < 0 || end >= 2 ** 32 ? -1 : physicalAddress(view.memory, view, end);
  if (physical === undefined) throw new DuckyError(`${hex(end)} is not mapped`);
  const what = view.memory.contains(physical, 1) ? "a device's port, not RAM" : "outside memory";
  throw new DuckyError(`${hex(end)} is ${what}`);
}

/** A copy, which is shorter than `length` where RAM ends. */
export function readSome(view: View, address: number, length: number): Uint8Array {
  const extents = extentsOf(view, address, length);
  const bytes = new Uint8Array(extents.reduce((sum, { length }) => sum + length, 0));
  for (const { start, length, offset } of extents) {
    bytes.set(view.memory.bytes.subarray(start, start + length), offset);
  }
  return bytes;
}

export function readAll(view: View, address: number, length: number): Uint8Array {
  const bytes = readSome(view, address, length);
  if (bytes.length < length) requireRam(view, address, length);
  return bytes;
}

/** Of bytes in the machine's order. */
export function unsignedOf(bytes: Uint8Array): bigint {
  return bytes.reduceRight((sum, byte) => sum << 8n | BigInt(byte), 0n);
}
