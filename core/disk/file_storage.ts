// Blocks in a file. Writes are not buffered: one has reached the file when it returns.
//
// A call to the host costs more than copying a few blocks. So while a guest reads straight on in
// small steps, each call fetches twice as much as the one before.

import { BLOCK_SIZE } from "../isa/architecture.ts";
import type { ByteDevice } from "./byte_device.ts";
import { Storage } from "./storage.ts";

const MAX_READ_AHEAD = 1 << 16;
/** Blocks read ahead are dropped after this long, since another process may change the file. */
const FRESH_MS = 1;

export class FileStorage extends Storage {
  #unsynced = false;
  /** Its start holds the file's bytes from `#start` to `#end`. */
  readonly #ahead = new Uint8Array(MAX_READ_AHEAD);
  #start = 0;
  #end = 0;
  #freshUntil = 0;

  constructor(private readonly file: ByteDevice, readOnly: boolean) {
    super(file.size, readOnly);
  }

  override sync(): void {
    if (this.#unsynced) this.file.sync();
    this.#unsynced = false;
  }

  protected readBlocks(block: number, into: Uint8Array): void {
    const start = block * BLOCK_SIZE;
    const end = start + into.length;
    if (into.length > MAX_READ_AHEAD / 4) return this.file.read(start, into);
    // The first read of a fetch is never repeated from it, so a guest may poll a block.
    const isAhead = start > this.#start && end <= this.#end;
    if (!isAhead || performance.now() > this.#freshUntil) this.#fetch(start, into.length);
    into.set(this.#ahead.subarray(start - this.#start, end - this.#start));
  }

  protected writeBlocks(block: number, data: Uint8Array): void {
    this.#unsynced = true;
    this.#start = this.#end = 0;
    this.file.write(block * BLOCK_SIZE, data);
  }

  #fetch(start: number, length: number): void {
    const wanted = start === this.#end ? Math.max(2 * (this.#end - this.#start), length) : length;
    const size = Math.min(wanted, MAX_READ_AHEAD, this.blocks * BLOCK_SIZE - start);
    this.#start = this.#end = start;
    this.file.read(start, this.#ahead.subarray(0, size));
    this.#end = start + size;
    this.#freshUntil = performance.now() + FRESH_MS;
  }
}
