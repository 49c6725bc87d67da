// Storages: arrays of 1024-byte blocks, which a guest reaches through block IO.

import { DuckyError } from "../common/error.ts";
import { formatSize, plural } from "../common/text/numbers.ts";
import { BLOCK_SIZE } from "../isa/architecture.ts";

/** A guest can name no block beyond this. */
const MAX_BLOCKS = 2 ** 32 - 1;
const MAX_SCRATCH_SIZE = 1 << 30;

/** Checks bounds. A subclass only reads and writes, and throws a `DuckyError` if it cannot. */
export abstract class Storage {
  readonly blocks: number;

  /** `size` is in bytes. A partial block at the end is out of reach. */
  constructor(size: number, readonly readOnly: boolean = false) {
    this.blocks = Math.min(Math.floor(size / BLOCK_SIZE), MAX_BLOCKS);
  }

  /** Fills `into`, whose length is a whole number of blocks. */
  read(block: number, into: Uint8Array): void {
    this.#checkRange(block, into.length);
    this.readBlocks(block, into);
  }

  write(block: number, data: Uint8Array): void {
    if (this.readOnly) throw new DuckyError("the storage is read-only");
    this.#checkRange(block, data.length);
    this.writeBlocks(block, data);
  }

  /** Makes every write so far outlast a power cut. */
  sync(): void {}

  protected abstract readBlocks(block: number, into: Uint8Array): void;
  /** `data` is only valid during the call. */
  protected abstract writeBlocks(block: number, data: Uint8Array): void;

  #checkRange(block: number, length: number): void {
    if (length % BLOCK_SIZE !== 0 || !Number.isInteger(block)) {
      throw new DuckyError(`a storage moves whole blocks of ${BLOCK_SIZE} bytes`);
    }
    if (block < 0 || block + length / BLOCK_SIZE > this.blocks) {
      const range = `${plural(length / BLOCK_SIZE, "block")} from block ${block}`;
      throw new DuckyError(`a storage of ${plural(this.blocks, "block")} has no ${range}`);
    }
  }
}

/** Blocks in `bytes`, which writes change. */
export class MemoryStorage extends Storage {
  constructor(readonly bytes: Uint8Array, readOnly: boolean = false) {
    super(bytes.length, readOnly);
  }

  protected readBlocks(block: number, into: Uint8Array): void {
    into.set(this.bytes.subarray(block * BLOCK_SIZE, block * BLOCK_SIZE + into.length));
  }

  protected writeBlocks(block: number, data: Uint8Array): void {
    this.bytes.set(data, block * BLOCK_SIZE);
  }
}

/** Shows another storage, and keeps writes in memory. */
export class ScratchStorage extends Storage {
  /** By block number. */
  readonly written: Map<number, Uint8Array> = new Map();

  constructor(private readonly base: Storage) {
    super(base.blocks * BLOCK_SIZE);
  }

  protected readBlocks(block: number, into: Uint8Array): void {
    this.base.read(block, into);
    for (let at = 0; at < into.length; at += BLOCK_SIZE) {
      const changed = this.written.get(block + at / BLOCK_SIZE);
      if (changed) into.set(changed, at);
    }
  }

  protected writeBlocks(block: number, data: Uint8Array): void {
    const blocks = Array.from({ length: data.length / BLOCK_SIZE }, (_, index) => block + index);
    const added = blocks.filter((each) => !this.written.has(each)).length;
    if ((this.written.size + added) * BLOCK_SIZE > MAX_SCRATCH_SIZE) {
      throw new DuckyError(`a scratch disk keeps at most ${formatSize(MAX_SCRATCH_SIZE)}`);
    }
    blocks.forEach((each, index) => {
      this.written.set(each, data.slice(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE));
    });
  }
}
