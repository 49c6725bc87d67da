// Block IO: moves blocks between a storage and memory, by DMA or a word at a time.
//
// Storages lie outside the machine, and even their size is asked for. So a replay needs none.

import { DuckyError } from "../../common/error.ts";
import { u32, u8 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import type { DeviceConfigOf } from "../../config/config.ts";
import type { Storage } from "../../disk/storage.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { BLOCK_IO } from "../../isa/ports.ts";
import type { Bus, Device, Undo } from "./device.ts";

const { ports: PORTS, status: STATUS } = BLOCK_IO;
const WORD_SIZE = 4;
const NO_WORD = 0xFFFFFFFF;
const DONE = new Uint8Array();

/** The answer when a storage is selected. */
const Geometry = new Struct("geometry", { blocks: u32, readOnly: u8 }, { packed: true });

interface Selection {
  sid: number;
  blocks: number;
  readOnly: number;
}

/** A transfer through the data port. */
interface Transfer {
  writes: boolean;
  sid: number;
  first: number;
  /** In bytes. */
  length: number;
  done: number;
  /** All of a write, or the current block of a read. */
  buffer: Uint8Array;
}

interface State {
  status: number;
  dma: boolean;
  block: number;
  count: number;
  address: number;
  selected?: Selection;
  transfer?: Transfer;
}

const AFTER_RESET: State = { status: STATUS.rdy, dma: false, block: 0, count: 0, address: 0 };

export class BlockIo implements Device {
  #state = { ...AFTER_RESET };
  /** Reads land here first, so that one that fails halfway leaves memory as it was. */
  #landing = new Uint8Array(BLOCK_SIZE);

  constructor(
    private readonly bus: Bus,
    private readonly config: DeviceConfigOf<"block-io">,
    private readonly storages: ReadonlyMap<number, Storage>,
  ) {
    bus.ports(config.mmioAddress, WORD_SIZE, {
      [PORTS.status]: { read: () => this.#state.status, write: (bits) => this.#command(bits) },
      [PORTS.sid]: { write: (sid) => this.#select(sid) },
      [PORTS.block]: { write: (block) => this.#state.block = block },
      [PORTS.count]: { write: (count) => this.#state.count = count },
      [PORTS.addr]: { write: (address) => this.#state.address = address },
      [PORTS.data]: { read: () => this.#readWord(), write: (word) => this.#writeWord(word) },
    });
  }

  save(): State {
    return copyOf(this.#state);
  }

  restore(saved: State): void {
    this.#state = copyOf(saved);
  }

  #select(sid: number): void {
    const answer = this.bus.ask(() => {
      const storage = this.storages.get(sid);
      return storage && Geometry.encode({ blocks: storage.blocks, readOnly: +storage.readOnly });
    });
    this.#state.selected = answer && { sid, ...Geometry.decode(answer) };
    if (!answer) this.#fail();
  }

  #command(bits: number): void {
    if (bits & STATUS.srst) this.#state = { ...AFTER_RESET };
    if (bits & STATUS.dma) this.#state.dma = true;
    if (bits & (STATUS.read | STATUS.write)) this.#start(!(bits & STATUS.read));
  }

  #start(writes: boolean): void {
    const state = this.#state;
    const { selected, block, count, address } = state;
    const { memory } = this.bus;
    const length = count * BLOCK_SIZE;
    state.transfer = undefined;
    if (!selected || block + count > selected.blocks || writes && selected.readOnly) {
      return this.#complete(false);
    }
    const { sid } = selected;
    if (state.dma) {
      if (!memory.contains(address, length)) return this.#complete(false);
      if (writes) return this.#complete(this.#write(sid, block, memory.read(address, length)));
      const data = this.#read(sid, block, length);
      if (data) memory.write(address, data);
      return this.#complete(data !== undefined);
    }
    if (length === 0) return this.#complete(true);
    // A write is held until its last word, and the host must not be made to hold any amount.
    if (writes && length > memory.size) return this.#complete(false);
    const buffer = writes ? new Uint8Array(length) : this.#read(sid, block, BLOCK_SIZE)?.slice();
    if (!buffer) return this.#complete(false);
    state.transfer = { writes, sid, first: block, length, done: 0, buffer };
    if (writes) state.status = state.status & STATUS.err | STATUS.busy;
    else this.#complete(true);
  }

  #readWord(): number {
    const { transfer } = this.#state;
    if (!transfer || transfer.writes || transfer.done === transfer.length) return this.#fail();
    const { sid, first, done, buffer } = transfer;
    const at = done % BLOCK_SIZE;
    if (at === 0 && done > 0) {
      const next = this.#read(sid, first + done / BLOCK_SIZE, BLOCK_SIZE);
      if (!next) return this.#fail();
      buffer.set(next);
    }
    transfer.done += WORD_SIZE;
    return buffer[at] | buffer[at + 1] << 8 | buffer[at + 2] << 16 | buffer[at + 3] << 24;
  }

  #writeWord(word: number): void {
    const { transfer } = this.#state;
    if (!transfer?.writes) return void this.#fail();
    for (let byte = 0; byte < WORD_SIZE; byte++) {
      transfer.buffer[transfer.done++] = word >> 8 * byte;
    }
    if (transfer.done < transfer.length) return;
    this.#state.transfer = undefined;
    this.#complete(this.#write(transfer.sid, transfer.first, transfer.buffer));
  }

  #complete(succeeded: boolean): void {
    if (succeeded) this.#state.status = this.#state.status & STATUS.err | STATUS.rdy;
    else this.#fail();
    if (this.config.irq !== undefined) this.bus.raise(this.config.irq);
  }

  /** Returns what a failed read of the data port gives. */
  #fail(): number {
    this.#state.status = STATUS.err;
    this.#state.transfer = undefined;
    return NO_WORD;
  }

  /** The result is valid until the next read. */
  #read(sid: number, block: number, length: number): Uint8Array | undefined {
    return this.bus.ask(() =>
      this.#onStorage(sid, (storage) => {
        if (this.#landing.length !== length) {
          const { buffer } = this.#landing;
          const room = buffer.byteLength < length ? new ArrayBuffer(length) : buffer;
          this.#landing = new Uint8Array(room, 0, length);
        }
        storage.read(block, this.#landing);
        return this.#landing;
      })
    );
  }

  #write(sid: number, block: number, data: Uint8Array): boolean {
    const put = (bytes: Uint8Array): Uint8Array | undefined =>
      this.#onStorage(sid, (storage) => {
        storage.write(block, bytes);
        return DONE;
      });
    const prepareUndo = (): Undo => {
      const old = this.#onStorage(sid, (storage) => {
        const bytes = new Uint8Array(data.length);
        storage.read(block, bytes);
        return bytes;
      });
      return { run: () => old && put(old), size: data.length };
    };
    return this.bus.ask(() => put(data), prepareUndo) !== undefined;
  }

  /** A failure of the host's is reported, and becomes a failed transfer. */
  #onStorage(sid: number, use: (storage: Storage) => Uint8Array): Uint8Array | undefined {
    const storage = this.storages.get(sid);
    try {
      return storage && use(storage);
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      this.bus.warn(`storage ${sid}: ${error.message}`);
    }
  }
}

function copyOf(state: State): State {
  const { transfer } = state;
  return { ...state, transfer: transfer && { ...transfer, buffer: transfer.buffer.slice() } };
}
