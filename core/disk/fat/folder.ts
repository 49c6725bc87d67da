// A folder's slots, held in memory. It knows names and nothing of clusters or devices.

import { DuckyError } from "../../common/error.ts";
import type { FatBits } from "./layout.ts";
import { decodeLongName, encodeLongName, isNamePart } from "./long_names.ts";
import { findNameFault, foldCase, joinPath } from "./names.ts";
import { ATTRIBUTES, NamePart, newEntry, ShortEntry, SLOT_SIZE } from "./records.ts";
import {
  Aliases,
  decodeLabel,
  decodeShortName,
  DELETED,
  encodeShortName,
  fitsShortName,
} from "./short_names.ts";

export const MAX_FOLDER_SIZE: number = 65536 * SLOT_SIZE;
/** As a first byte: this slot and all after it are unused. */
const END = 0;
/** The first two entries of every folder but the root: itself and its parent. */
const DOTS = [".", ".."];

/** A file or a folder, as its parent lists it. */
export interface Child {
  readonly parent: Folder;
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  /** The slots that it takes: the parts of its long name, and then `record`. */
  readonly firstSlot: number;
  readonly lastSlot: number;
  readonly record: ShortEntry;
  /** The first of its clusters, or 0. */
  cluster: number;
}

export class Folder {
  readonly children: Child[] = [];
  /** The clusters that `.` and `..` name, if they are where they belong. */
  readonly dots: (number | undefined)[] = [];
  label?: string;
  /** Slots with a part of a long name that belongs to nothing. They go with the next change. */
  orphans = 0;
  /** Whether entries follow the end marker. Systems disagree on whether those exist. */
  hasHiddenEntries = false;
  /** The bytes that differ from the disk's. */
  readonly changed = { from: Infinity, to: 0 };

  /** The slots up to the end marker. Those beyond are free. */
  #bytes: Uint8Array;
  readonly #maxSize: number;
  /** By name, as it is spelt. */
  readonly #bySpelling = new Map<string, Child>();
  /** By long and by short name, with the case folded. */
  readonly #byName = new Map<string, Child>();
  readonly #aliases = new Aliases();
  /** For each length of a row of free slots, where the search for one left off. */
  readonly #searchFrom: number[] = [];

  constructor(readonly path: string, bytes: Uint8Array, private readonly bits: FatBits) {
    this.#bytes = bytes;
    this.#maxSize = path === "/" && bits !== 32 ? bytes.length : MAX_FOLDER_SIZE;
    this.#parse();
  }

  /** Another system may have written names that we take for one, so the exact spelling wins. */
  find(name: string): Child | undefined {
    return this.#bySpelling.get(name) ?? this.findFirstLike(name);
  }

  findFirstLike(name: string): Child | undefined {
    return this.#byName.get(foldCase(name));
  }

  /**
   * Adds an entry with no clusters. `find` must not know the name. `reserved` holds the folded
   * names that are still to come, which must not be made up as short names now.
   */
  insert(name: string, isFolder: boolean, modified: Date, reserved: Set<string>): Child {
    const path = joinPath(this.path, name);
    const fault = findNameFault(name);
    if (fault) throw new DuckyError(`${path}: ${fault}`);
    const alias = fitsShortName(name)
      ? name.toUpperCase()
      : this.#aliases.choose(name, (alias) => this.#byName.has(alias) || reserved.has(alias));
    const attributes = isFolder ? ATTRIBUTES.folder : ATTRIBUTES.archive;
    const record = newEntry(encodeShortName(alias), attributes, modified);
    const parts = alias === name ? [] : encodeLongName(name, record.name);
    const firstSlot = this.#findRoom(parts.length + 1, path);
    const slots = [...parts, ShortEntry.encode(record)];
    slots.forEach((slot, index) => this.#store(firstSlot + index, slot));
    return this.#adopt(name, record, firstSlot, firstSlot + parts.length);
  }

  /** Changes only the short entry, which no write can leave half done. */
  update(child: Child, cluster: number, fields: Partial<ShortEntry> = {}): void {
    child.cluster = cluster;
    Object.assign(child.record, fields, this.#splitCluster(cluster));
    this.#store(child.lastSlot, ShortEntry.encode(child.record));
  }

  /** Frees the child's slots, though `children` and `find` still know it. */
  erase(child: Child): void {
    this.#free(child.firstSlot, child.lastSlot + 1);
  }

  writeDots(own: number, parent: number, modified: Date): void {
    [own, parent].forEach((cluster, slot) => {
      const record = newEntry(encodeShortName(DOTS[slot]), ATTRIBUTES.folder, modified);
      this.#store(slot, ShortEntry.encode({ ...record, ...this.#splitCluster(cluster) }));
    });
  }

  changedBytes(): Uint8Array {
    return this.#bytes.subarray(this.changed.from, this.changed.to);
  }

  #splitCluster(cluster: number): Partial<ShortEntry> {
    return this.bits === 32
      ? { cluster: cluster & 0xFFFF, clusterHigh: cluster >> 16 }
      : { cluster };
  }

  #joinCluster({ cluster, clusterHigh }: ShortEntry): number {
    return this.bits === 32 ? clusterHigh * 0x10000 + cluster : cluster;
  }

  #parse(): void {
    const slotCount = this.#bytes.length / SLOT_SIZE;
    let parts: NamePart[] = [];
    let slot = 0;
    const dropParts = (kept: number = 0): void => {
      this.orphans += parts.length - kept;
      this.#free(slot - parts.length, slot - kept);
      parts = [];
    };
    for (; slot < slotCount && this.#marker(slot) !== END; slot++) {
      const offset = slot * SLOT_SIZE;
      if (this.#isFree(slot)) dropParts();
      else if (isNamePart(this.#bytes[offset + ShortEntry.offsets.attributes])) {
        parts.push(NamePart.decode(this.#bytes, offset));
      } else dropParts(this.#parseEntry(slot, parts));
    }
    dropParts();
    const end = slot * SLOT_SIZE;
    for (; slot < slotCount; slot++) this.hasHiddenEntries ||= !this.#isFree(slot);
    this.#bytes = this.#bytes.slice(0, end);
  }

  /** Returns how many of the `parts` before it belong to it. */
  #parseEntry(slot: number, parts: NamePart[]): number {
    const record = ShortEntry.decode(this.#bytes, slot * SLOT_SIZE);
    const long = decodeLongName(parts, record.name);
    const partCount = long?.partCount ?? 0;
    const shortName = decodeShortName(record.name, record.caseFlags);
    if (record.attributes & ATTRIBUTES.label) this.label ??= decodeLabel(record.name);
    else if (shortName === DOTS[slot]) this.dots[slot] = this.#joinCluster(record);
    else this.#adopt(long?.name || shortName, record, slot - partCount, slot);
    return partCount;
  }

  #adopt(name: string, record: ShortEntry, firstSlot: number, lastSlot: number): Child {
    const path = joinPath(this.path, name);
    const isFolder = (record.attributes & ATTRIBUTES.folder) !== 0;
    const cluster = this.#joinCluster(record);
    const child = { parent: this, name, path, isFolder, firstSlot, lastSlot, record, cluster };
    this.children.push(child);
    if (!this.#bySpelling.has(name)) this.#bySpelling.set(name, child);
    for (const key of [name, decodeShortName(record.name)].map(foldCase)) {
      if (!this.#byName.has(key)) this.#byName.set(key, child);
    }
    return child;
  }

  #findRoom(count: number, path: string): number {
    let first = this.#searchFrom[count] ?? (this.path === "/" ? 0 : DOTS.length);
    for (let slot = first; slot < first + count; slot++) {
      if (!this.#isFree(slot)) first = slot + 1;
    }
    this.#searchFrom[count] = first;
    const slots = this.#maxSize / SLOT_SIZE;
    if (first + count <= slots) return first;
    const folder = this.path === "/" ? "the root folder" : this.path;
    throw new DuckyError(
      `no room for ${path}: ${folder} is full (it has ${slots} slots, and this name ` +
        `takes ${count}); use a subfolder`,
    );
  }

  #marker(slot: number): number {
    return this.#bytes[slot * SLOT_SIZE] ?? END;
  }

  #isFree(slot: number): boolean {
    const marker = this.#marker(slot);
    return marker === END || marker === DELETED;
  }

  #free(from: number, to: number): void {
    for (let slot = from; slot < to; slot++) this.#store(slot, Uint8Array.of(DELETED));
  }

  #store(slot: number, bytes: Uint8Array): void {
    const offset = slot * SLOT_SIZE;
    const end = offset + SLOT_SIZE;
    if (end > this.#bytes.length) {
      const grown = new Uint8Array(2 * end);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(bytes, offset);
    this.changed.from = Math.min(this.changed.from, offset);
    this.changed.to = Math.max(this.changed.to, end);
  }
}
