// Guest RAM, which lies in a WebAssembly memory so that compiled code reaches it directly.
//
// Each page has a byte of traps. An access to a page with none is plain. A trap sends it to the
// page's device, or first tells an observer: the JIT, a watchpoint, a checkpoint.

import { formatSize, hex } from "../../common/text/numbers.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../isa/architecture.ts";
import { MachineFault } from "./machine_fault.ts";

/** Bytes in one access. */
export type Width = 1 | 2 | 4;

/** What answers for a device's page. */
export interface Ports {
  readonly name: string;
  /** The one width that it serves. */
  readonly width: Width;
  read(offset: number): number;
  write(offset: number, value: number): void;
}

/** Called just before an access, by a core or a device, that touches one of the observer's pages. */
export type Listener = (address: number, length: number) => void;

/** A set of pages whose reads, or whose writes, go to a listener. */
export interface Observer {
  /** Its bit in `Memory.traps`. */
  readonly trap: number;
  add(address: number, length: number): void;
  remove(address: number, length: number): void;
  /** Removes every page, for good. */
  close(): void;
}

// V8 folds a module's own constants into hot code, but loads imported ones each time.
const SHIFT = PAGE_SHIFT;
export const DEVICE_TRAP = 1;
const OBSERVER_TRAPS = [2, 4, 8, 16, 32, 64, 128];
export const WASM_PAGE_SIZE = 1 << 16;

/** Where RAM starts in the Wasm memory. The JIT's hottest words lie below, at short addresses. */
export const RAM_OFFSET = 4096;

/** Room after RAM for the JIT's tables. Like RAM, it costs the host nothing until it is touched. */
function workspaceSize(ramSize: number, translates: boolean): number {
  return ((translates ? 160 : 48) << 20) + ramSize / 4;
}

export class Memory {
  readonly wasm: WebAssembly.Memory;
  /** RAM itself. Reading it has no effect; to change it, use `write`, so that observers are told. */
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** A byte a page, which is 0 if the page may be accessed directly. Only this class changes it. */
  readonly traps: Uint8Array;
  /** The traps that a read must heed, and those that a write must. Only this class changes them. */
  readTraps = DEVICE_TRAP;
  writeTraps = DEVICE_TRAP;
  /** Told of pages that have gained a trap, or lost it. */
  onTrapChanged?: (firstPage: number, lastPage: number, trap: number, isSet: boolean) => void;

  readonly #view: DataView;
  /** A device's page has its place in `#devices` here. Place 0 is RAM's. */
  readonly #owners: Uint16Array;
  readonly #devices: (Ports | undefined)[] = [undefined];
  readonly #listeners: { trap: number; listener: Listener }[] = [];

  /** `translates` says whether cores have the system coprocessor, for which the JIT needs room. */
  constructor(readonly size: number, translates: boolean = false) {
    const pages = Math.ceil((RAM_OFFSET + size + workspaceSize(size, translates)) / WASM_PAGE_SIZE);
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.wasm.buffer, RAM_OFFSET, size);
    this.words = new Int32Array(this.wasm.buffer, RAM_OFFSET, size / 4);
    this.#view = new DataView(this.wasm.buffer, RAM_OFFSET, size);
    this.traps = new Uint8Array(size / PAGE_SIZE);
    this.#owners = new Uint16Array(size / PAGE_SIZE);
  }

  /** A core's load, as a signed 32-bit number. Addresses may be signed or unsigned. */
  load(address: number, width: Width): number {
    if (this.#trapsAt(address, width) & this.readTraps) {
      const device = this.route(address, width);
      if (device) return truncate(device.read(address & (1 << SHIFT) - 1), width) | 0;
      this.#notify(this.readTraps, address, width);
    }
    if (width === 4) return this.#view.getInt32(address, true);
    return width === 2 ? this.#view.getUint16(address, true) : this.bytes[address];
  }

  /** A core's store. */
  store(address: number, width: Width, value: number): void {
    if (this.#trapsAt(address, width) & this.writeTraps) {
      const device = this.route(address, width);
      if (device) return device.write(address & (1 << SHIFT) - 1, truncate(value, width));
      this.#notify(this.writeTraps, address, width);
    }
    if (width === 4) this.#view.setInt32(address, value, true);
    else if (width === 2) this.#view.setUint16(address, value, true);
    else this.bytes[address] = value;
  }

  /** A core's instruction fetch, which observers do not see. */
  fetch(address: number): number {
    if (this.#trapsAt(address, 4) & DEVICE_TRAP) return this.load(address, 4);
    return this.#view.getInt32(address, true);
  }

  /** The device that would serve an access, or undefined for RAM. Faults if nothing would. */
  route(address: number, width: Width): Ports | undefined {
    if (!this.contains(address, width)) {
      throw new MachineFault(`${hex(address)} is outside memory (${formatSize(this.size)})`);
    }
    const device = this.#devices[this.#owners[address >> SHIFT]];
    const next = this.#devices[this.#owners[address + width - 1 >> SHIFT]];
    if (device !== next) {
      const { name } = (device ?? next)!;
      throw new MachineFault(`the access at ${hex(address)} lies only partly in device ${name}`);
    }
    if (device && device.width !== width) {
      throw new MachineFault(
        `${8 * width}-bit access at ${hex(address)}, but device ${device.name} has ` +
          `${8 * device.width}-bit ports`,
      );
    }
    return device;
  }

  contains(address: number, length: number): boolean {
    return address >= 0 && length >= 0 && address + length <= this.size;
  }

  /** A live view of RAM, for a device to read. */
  read(address: number, length: number): Uint8Array {
    return this.#range(this.readTraps, address, length);
  }

  /** Changes RAM from outside a core: DMA, a mapping, the loader, the debugger. */
  write(address: number, data: Uint8Array): void {
    this.writable(address, data.length).set(data);
  }

  /** A live view of RAM that the caller must fill at once, to spare `write`'s copy. */
  writable(address: number, length: number): Uint8Array {
    return this.#range(this.writeTraps, address, length);
  }

  /** Gives the page at `address` to a device. */
  attach(address: number, ports: Ports): void {
    this.#owners[address >> SHIFT] = this.#devices.push(ports) - 1;
    this.#setTrap(DEVICE_TRAP, address, PAGE_SIZE, true);
  }

  /** Makes an observer, with no pages yet. There can be seven at a time. */
  observe(access: "read" | "write", listener: Listener): Observer {
    const trap = OBSERVER_TRAPS.find((bit) => !((this.readTraps | this.writeTraps) & bit));
    if (!trap) throw new RangeError("memory has too many observers");
    if (access === "read") this.readTraps |= trap;
    else this.writeTraps |= trap;
    const entry = { trap, listener };
    this.#listeners.push(entry);
    return {
      trap,
      add: (address, length) => this.#setTrap(trap, address, length, true),
      remove: (address, length) => this.#setTrap(trap, address, length, false),
      close: () => {
        this.#setTrap(trap, 0, this.size, false);
        this.#listeners.splice(this.#listeners.indexOf(entry), 1);
        this.readTraps &= ~trap;
        this.writeTraps &= ~trap;
      },
    };
  }

  /** Whether `address` is in memory and not a device's. */
  isRam(address: number): boolean {
    return ((this.traps[address >>> SHIFT] ?? DEVICE_TRAP) & DEVICE_TRAP) === 0;
  }

  #trapsAt(address: number, width: Width): number {
    if (address < 0 || address > this.size - width) return DEVICE_TRAP;
    return this.traps[address >> SHIFT] | this.traps[address + width - 1 >> SHIFT];
  }

  #range(mask: number, address: number, length: number): Uint8Array {
    if (!this.contains(address, length)) {
      throw new RangeError(`${length} bytes at ${hex(address)} reach outside memory`);
    }
    if (length > 0) this.#notify(mask, address, length);
    return this.bytes.subarray(address, address + length);
  }

  #notify(mask: number, address: number, length: number): void {
    let traps = 0;
    const last = address + length - 1 >> SHIFT;
    for (let page = address >> SHIFT; page <= last; page++) traps |= this.traps[page];
    for (const { trap, listener } of this.#listeners) {
      if (traps & mask & trap) listener(address, length);
    }
  }

  #setTrap(trap: number, address: number, length: number, on: boolean): void {
    if (length === 0 || address >= this.size) return;
    const first = address >>> SHIFT;
    const last = Math.min(address + length, this.size) - 1 >> SHIFT;
    let changed = false;
    for (let page = first; page <= last; page++) {
      if (((this.traps[page] & trap) !== 0) === on) continue;
      this.traps[page] ^= trap;
      changed = true;
    }
    if (changed) this.onTrapChanged?.(first, last, trap, on);
  }
}

/** The low `width` bytes, unsigned. */
function truncate(value: number, width: Width): number {
  return width === 4 ? value >>> 0 : value & (1 << 8 * width) - 1;
}
