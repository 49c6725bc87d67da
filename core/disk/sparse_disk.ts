// A disk in memory that keeps only its blocks that are not zero, so that one from a pipe may be far
// larger than the host's memory. Blocks lie in the slots of shared slabs, since an array for each
// would cost a fifth as much again.

import { DuckyError } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";
import { BLOCK_SIZE } from "../isa/architecture.ts";
import { type ByteDevice, checkBounds, isZero, readChunks } from "./byte_device.ts";

/** Any FAT16 disk fits, however full. */
const MAX_STORED_SIZE = 2 ** 31;
const SLAB_SLOTS = 256;

export class SparseDisk implements ByteDevice {
  #size: number;
  /** By block number. */
  readonly #slots = new Map<number, number>();
  readonly #slabs: Uint8Array[] = [];

  /** A disk of zeros, which refuses to hold more than `limit` bytes of other blocks. */
  constructor(size: number = 0, private readonly limit: number = MAX_STORED_SIZE) {
    this.#size = size;
  }

  get size(): number {
    return this.#size;
  }

  /** How much memory its blocks take. */
  storedSize(): number {
    return Math.min(this.#slots.size * BLOCK_SIZE, this.#size);
  }

  /** Makes the disk longer by `data`. */
  append(data: Uint8Array): void {
    this.#size += data.length;
    if (!isZero(data)) this.write(this.#size - data.length, data);
  }

  read(offset: number, into: Uint8Array): void {
    into.fill(0);
    this.#forEachBlock(offset, into.length, (block, skip, from, to) => {
      const stored = this.#find(block);
      if (stored) into.set(stored.subarray(skip, skip + to - from), from);
    });
  }

  write(offset: number, data: Uint8Array): void {
    this.#forEachBlock(offset, data.length, (block, skip, from, to) => {
      const part = data.subarray(from, to);
      const stored = this.#find(block) ?? (isZero(part) ? undefined : this.#add(block));
      stored?.set(part, skip);
    });
  }

  sync(): void {}

  /** The whole disk, a piece at a time. Each piece is overwritten by the next. */
  chunks(): Iterable<Uint8Array> {
    return readChunks(this, 0, this.#size);
  }

  /** The blocks that it keeps, by number and in order. All others are zeros. */
  *storedBlocks(): Generator<[number, Uint8Array]> {
    for (const block of Float64Array.from(this.#slots.keys()).sort()) {
      yield [block, this.#find(block)!];
    }
  }

  /** Calls `use` with each block of a range, the bytes to skip in it, and its part of the range. */
  #forEachBlock(
    offset: number,
    length: number,
    use: (block: number, skip: number, from: number, to: number) => void,
  ): void {
    checkBounds(this, offset, length);
    let block = Math.floor(offset / BLOCK_SIZE);
    for (let from = 0, skip = offset % BLOCK_SIZE; from < length; skip = 0) {
      const to = Math.min(from + BLOCK_SIZE - skip, length);
      use(block++, skip, from, to);
      from = to;
    }
  }

  #find(block: number): Uint8Array | undefined {
    const slot = this.#slots.get(block);
    if (slot === undefined) return undefined;
    const start = slot % SLAB_SLOTS * BLOCK_SIZE;
    return this.#slabs[Math.floor(slot / SLAB_SLOTS)].subarray(start, start + BLOCK_SIZE);
  }

  #add(block: number): Uint8Array {
    if (this.storedSize() >= this.limit) {
      throw new DuckyError(
        `a disk in a pipe may have at most ${formatSize(this.limit)} of blocks that are not ` +
          "zero; use a file",
      );
    }
    const slot = this.#slots.size;
    if (slot % SLAB_SLOTS === 0) this.#slabs.push(new Uint8Array(SLAB_SLOTS * BLOCK_SIZE));
    this.#slots.set(block, slot);
    return this.#find(block)!;
  }
}
