// Notices accesses to what watchpoints cover. Memory's observers are physical, so for a watchpoint on
// a process's page it also observes the table entries on the way, and follows when they change.

import { VIRTUAL_PAGE_SIZE } from "../isa/architecture.ts";
import type { Memory, Observer } from "../machine/memory/memory.ts";
import { walk } from "../machine/memory/walk.ts";
import type { Value } from "./c/value.ts";
import { type Extent, extentsOf, unsignedOf } from "./memory.ts";
import type { Point } from "./points.ts";

/** The size of the largest scalar. */
const SHOWN_BYTES = 8;

export interface Access {
  kind: "read" | "write";
  /** The part of the access that is watched, or its start; as the watchpoint names addresses. */
  address: number;
  before: Uint8Array;
  after: Uint8Array;
  /** The instruction that made it, also by DMA. An interrupt's entry and an arrival have none. */
  by?: number;
}

/** Whether a write has changed the bits of a bit-field. */
export function changes({ address, before, after }: Access, field: Value): boolean {
  const [first, count] = field.bits!;
  const shift = 8 * (field.address! - address) + first;
  if (Math.abs(shift) > 16 * SHOWN_BYTES) return false;
  return BigInt.asUintN(count, (unsignedOf(before) ^ unsignedOf(after)) >> BigInt(shift)) !== 0n;
}

export class Watcher {
  readonly #observers: Record<Access["kind"], Observer>;
  #points: Point[] = [];
  #extents: (Extent & { point: Point })[] = [];
  /** The addresses of the table entries that the extents depend on. */
  #entries: number[] = [];
  #isStale = false;

  /** After `onRemapping`, `follow` must be called before another instruction runs. */
  constructor(
    private readonly memory: Memory,
    private readonly onAccess: (point: Point, access: Access) => void,
    private readonly onRemapping: () => void,
  ) {
    const observe = (kind: Access["kind"]): Observer =>
      memory.observe(kind, (address, length) => this.#notice(kind, address, length));
    this.#observers = { read: observe("read"), write: observe("write") };
  }

  watch(points: Point[]): void {
    this.#observe("remove");
    [this.#points, this.#extents, this.#entries, this.#isStale] = [points, [], [], false];
    for (const point of points) this.#place(point);
    this.#observe("add");
  }

  follow(): void {
    if (this.#isStale) this.watch(this.#points);
  }

  #place(point: Point): void {
    const { memory } = this;
    const { sites: [{ address }], length, where = [] } = point;
    if (Array.isArray(where)) {
      return void this.#extents.push(...where.map((it) => ({ ...it, point })));
    }
    for (let offset = 0; offset < length;) {
      const at = address + offset;
      const size = Math.min(VIRTUAL_PAGE_SIZE - at % VIRTUAL_PAGE_SIZE, length - offset);
      this.#entries.push(...walk(memory, where.rootTable, at).entries.map((it) => it.address));
      const [extent] = extentsOf({ memory, ...where }, at, size);
      if (extent) this.#extents.push({ ...extent, offset, point });
      offset += size;
    }
  }

  #observe(change: "add" | "remove"): void {
    const { read, write } = this.#observers;
    for (const { start, length, point: { kind } } of this.#extents) {
      if (kind !== "write") read[change](start, length);
      if (kind !== "read") write[change](start, length);
    }
    for (const entry of this.#entries) write[change](entry, 4);
  }

  #notice(kind: Access["kind"], from: number, length: number): void {
    if (kind === "write" && this.#entries.some((at) => at < from + length && from < at + 4)) {
      this.#isStale = true;
      this.onRemapping();
    }
    for (const { point, offset, ...extent } of this.#extents) {
      const start = Math.max(from, extent.start);
      const end = Math.min(from + length, extent.start + extent.length);
      if (start >= end || point.kind !== kind && point.kind !== "access") continue;
      const after = this.memory.bytes.subarray(start, Math.min(end, start + SHOWN_BYTES));
      const address = point.sites[0].address + offset + start - extent.start;
      this.onAccess(point, { kind, address, before: after.slice(), after });
    }
  }
}
