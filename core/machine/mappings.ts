// Files shown in memory. A mapping is a copy in RAM, so the guest and the JIT use it at full speed.
//
// A shared one also has a shadow: the bytes on which RAM and the file last agreed. Where RAM differs
// from it the guest has stored, and where the file differs another process has written. Only such
// bytes are copied, so neither side undoes the other's work. Those for RAM go in the event log.

import { DuckyError, type Warn } from "../common/error.ts";
import { u32 } from "../common/struct/fields.ts";
import { Struct } from "../common/struct/struct.ts";
import { formatSize, hex } from "../common/text/numbers.ts";
import type { Config, MappingConfig } from "../config/config.ts";
import type { ByteDevice } from "../disk/byte_device.ts";
import { PAGE_SIZE } from "../isa/architecture.ts";
import type { Claims } from "./claims.ts";
import type { Memory } from "./memory/memory.ts";
import type { EventLog } from "./replay/event_log.ts";

export interface Mapping {
  /** For messages. */
  name: string;
  file: ByteDevice;
  address: number;
  size: number;
  offset?: number;
  /** Whether changes to the file reach the guest. */
  shared?: boolean;
  /** Whether, in a shared mapping, the guest's stores reach the file. */
  writable?: boolean;
}

/** An arrival is this, and then the bytes. */
const Change = new Struct("change to a mapping", { address: u32 });

/** Mappings this small in all are compared at every run, and larger ones as often as is cheap. */
const SMALL_SIZE = 1 << 16;
const REST_PER_WORK = 50;

export class Mappings {
  readonly all: Mapping[] = [];
  readonly #shadows = new Map<Mapping, Uint8Array>();
  readonly #changes: Uint8Array[] = [];
  #restUntil = 0;

  constructor(
    private readonly memory: Memory,
    private readonly claims: Claims,
    private readonly events: EventLog,
    private readonly warn: Warn,
  ) {
    events.open({
      poll: () => this.#changes.shift(),
      receive(change: Uint8Array): void {
        const { address } = Change.decode(change);
        const bytes = change.subarray(Change.size);
        if (!memory.contains(address, bytes.length)) throw events.departure();
        memory.write(address, bytes);
      },
    });
  }

  add(mapping: Mapping): void {
    const { name, file, address, size, offset = 0 } = mapping;
    if (!(address >= 0 && size > 0 && address % PAGE_SIZE === 0 && size % PAGE_SIZE === 0)) {
      throw new DuckyError(`a mapping's address and size are multiples of 256`, { file: name });
    }
    if (offset + size > file.size) {
      const needed = `${formatSize(size)} from byte ${offset}`;
      const message = `the mapping needs ${needed}, but the file ends at byte ${file.size}`;
      throw new DuckyError(message, { file: name });
    }
    this.claims.add(`the mapping of ${name}`, address, size);
    try {
      const content = contentOf(mapping);
      if (mapping.shared) this.#shadows.set(mapping, content);
      this.#change(address, content);
    } catch (error) {
      this.claims.remove(address);
      throw error;
    }
    this.all.push(mapping);
  }

  /** Its pages become zeros. */
  remove(address: number): void {
    const mapping = this.all.find((each) => each.address === address);
    if (!mapping) throw new DuckyError(`no mapping starts at ${hex(address)}`);
    this.sync();
    this.all.splice(this.all.indexOf(mapping), 1);
    this.#shadows.delete(mapping);
    this.claims.remove(address);
    this.#change(address, new Uint8Array(mapping.size));
  }

  /** Before a run: sends the guest's stores, and queues the files' changes. */
  exchange(): void {
    if (this.#shadows.size === 0 || performance.now() < this.#restUntil) return;
    const start = performance.now();
    this.#onShared((mapping, shadow) => {
      this.#send(mapping, shadow);
      forEachChange(contentOf(mapping), shadow, (at, bytes) => {
        this.#change(mapping.address + at, bytes);
      });
    });
    const end = performance.now();
    if (!this.#isSmall) this.#restUntil = end + REST_PER_WORK * (end - start);
  }

  /** After a run: sends the guest's stores if that is cheap, so that they precede its output. */
  flush(): void {
    if (this.#shadows.size > 0 && this.#isSmall) this.sync();
  }

  /** Sends the guest's stores. */
  sync(): void {
    this.#onShared((mapping, shadow) => this.#send(mapping, shadow));
  }

  get #isSmall(): boolean {
    return this.#shadows.keys().reduce((total, { size }) => total + size, 0) <= SMALL_SIZE;
  }

  #send({ file, address, size, offset = 0, writable }: Mapping, shadow: Uint8Array): void {
    if (!writable) return;
    const ram = this.memory.bytes.subarray(address, address + size);
    forEachChange(ram, shadow, (at, bytes) => file.write(offset + at, bytes));
  }

  #onShared(act: (mapping: Mapping, shadow: Uint8Array) => void): void {
    // While changes are queued, RAM lags behind the shadows.
    if (!this.events.live || this.#changes.length > 0) return;
    for (const [mapping, shadow] of this.#shadows) {
      try {
        act(mapping, shadow);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        this.#shadows.delete(mapping);
        this.warn(`${error.message}; its mapping is private from now on`);
      }
    }
  }

  #change(address: number, bytes: Uint8Array): void {
    const change = Change.encode({ address }, new Uint8Array(Change.size + bytes.length));
    change.set(bytes, Change.size);
    this.#changes.push(change);
  }
}

export function mappingsOf(
  { mmaps }: Pick<Config, "mmaps">,
  open: (mapping: MappingConfig) => ByteDevice,
): Mapping[] {
  return mmaps.map((mapping) => ({ ...mapping, name: mapping.file, file: open(mapping) }));
}

/** What the file has now. */
export function contentOf({ file, size, offset = 0 }: Mapping): Uint8Array {
  const content = new Uint8Array(size);
  file.read(offset, content);
  return content;
}

/** Visits each run of bytes in which `current` differs from `shadow`, and updates the shadow. */
function forEachChange(
  current: Uint8Array,
  shadow: Uint8Array,
  visit: (at: number, bytes: Uint8Array) => void,
): void {
  const [now, before] = [current, shadow].map(wordsOf);
  for (let word = 0; word < now.length; word++) {
    while (now[word] !== before[word]) {
      let start = 4 * word;
      while (current[start] === shadow[start]) start++;
      let end = start;
      while (current[end] !== shadow[end]) end++;
      visit(start, current.subarray(start, end));
      shadow.set(current.subarray(start, end), start);
    }
  }
}

export function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}
