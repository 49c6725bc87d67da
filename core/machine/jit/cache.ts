// The compiled regions: where each can be entered, and when it must go. A region is discarded when
// one of its words is written, when newer regions have taken its place, or to make room.

import { PAGE_SHIFT, PAGE_SIZE } from "../../isa/architecture.ts";
import type { Listener, Memory, Observer } from "../memory/memory.ts";
import type { Compiled } from "./compile.ts";
import { addressOf, setOf } from "./graph.ts";
import { lookupOffset, trampoline } from "./lookup.ts";
import type { Spot } from "./profile.ts";
import { type HostFunction, instantiate, type Main } from "./wasm_module.ts";
import { type Exit, MAX_REGIONS, Protection, type Workspace } from "./workspace.ts";

export interface Region {
  slot: number;
  protection: Protection;
  /** Of its instructions. */
  addresses: Set<number>;
  pages: Set<number>;
  /** The entries that it still owns, with their labels. */
  entries: Map<Spot, number>;
}

/** In all regions together: 1 MiB of guest code. */
const MAX_INSTRUCTIONS = 1 << 18;

export class CodeCache {
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: MAX_REGIONS });
  readonly #trampoline: Main;
  readonly #observer: Observer;
  /** Oldest first. */
  readonly #regions = new Set<Region>();
  readonly #onPage = new Map<number, Set<Region>>();
  readonly #enteredAt = Array.from({ length: Protection.count }, () => new Map<Spot, Region>());
  /** Slot 0 stands for no region. */
  readonly #freeSlots = Array.from({ length: MAX_REGIONS - 1 }, (_, index) => index + 1);
  #instructions = 0;

  constructor(
    private readonly memory: Memory,
    private readonly workspace: Workspace,
    private readonly perform: HostFunction,
    private readonly onWaste: (instructions: number) => void,
  ) {
    this.#trampoline = instantiate([trampoline(workspace)], {
      memory: memory.wasm,
      table: this.#table,
    });
    this.#observer = memory.observe("write", this.onWrite);
  }

  get regionCount(): number {
    return this.#regions.size;
  }

  find(spot: Spot, protection: Protection): Region | undefined {
    return this.#enteredAt[protection].get(spot);
  }

  isCompiled(address: number): boolean {
    return this.workspace.bytes[this.workspace.compiled + (address >> 2)] !== 0;
  }

  /** Runs compiled code from `spot`, which must be where the core is and an entry of `region`. */
  run(region: Region, spot: Spot): Exit {
    // Another address may have taken its place in the look-up table.
    this.#publish(region, spot, region.slot << 16 | region.entries.get(spot)!);
    return this.#trampoline(this.workspace.lookup(region.protection, 0));
  }

  /** `compile` is given the slot that the region will have. */
  add(protection: Protection, addresses: Set<number>, compile: (slot: number) => Compiled): Region {
    for (const oldest of this.#regions) {
      if (this.#freeSlots.length > 0 && this.#instructions + addresses.size <= MAX_INSTRUCTIONS) {
        break;
      }
      this.waste(oldest);
    }
    const slot = this.#freeSlots.pop()!;
    const { functions, entries } = compile(slot);
    this.#table.set(slot, instantiate(functions, { memory: this.memory.wasm, host: this.perform }));
    const pages = new Set(Array.from(addresses, (address) => address >> PAGE_SHIFT));
    const region = { slot, protection, addresses, pages, entries };
    this.#regions.add(region);
    this.#instructions += addresses.size;
    for (const page of pages) {
      this.#onPage.set(page, (this.#onPage.get(page) ?? new Set()).add(region));
      this.#observer.add(page << PAGE_SHIFT, PAGE_SIZE);
    }
    for (const address of addresses) this.#mark(address, true);
    for (const [spot, label] of entries) {
      const earlier = this.find(spot, protection);
      earlier?.entries.delete(spot);
      if (earlier?.entries.size === 0) this.#discard(earlier);
      this.#enteredAt[protection].set(spot, region);
      this.#publish(region, spot, slot << 16 | label);
    }
    this.#discardSwallowedBy(region);
    return region;
  }

  /** They might live on through an entry that the new region has no use for, and hide it. */
  #discardSwallowedBy(region: Region): void {
    const neighbours = new Set([...region.pages].flatMap((page) => [...this.#onPage.get(page)!]));
    for (const other of neighbours) {
      const isOlder = other !== region && other.protection === region.protection;
      if (isOlder && other.addresses.isSubsetOf(region.addresses)) this.#discard(other);
    }
  }

  /** Discards a region that might still have been of use. */
  waste(region: Region): void {
    this.#discard(region);
    this.onWaste(region.addresses.size);
  }

  #discard(region: Region): void {
    this.workspace.changes++;
    for (const spot of region.entries.keys()) {
      this.#enteredAt[region.protection].delete(spot);
      this.#publish(region, spot, 0);
    }
    for (const page of region.pages) this.#onPage.get(page)!.delete(region);
    for (const address of region.addresses) this.#mark(address, this.#holding(address).length > 0);
    for (const page of region.pages) {
      if (this.#onPage.get(page)!.size > 0) continue;
      this.#onPage.delete(page);
      this.#observer.remove(page << PAGE_SHIFT, PAGE_SIZE);
    }
    this.#table.set(region.slot, null);
    this.#freeSlots.push(region.slot);
    this.#regions.delete(region);
    this.#instructions -= region.addresses.size;
  }

  /** Discards the regions that hold any of these bytes. */
  readonly onWrite: Listener = (address, length) => {
    for (let word = address & ~3; word < address + length; word += 4) {
      if (this.isCompiled(word)) this.#holding(word).forEach((region) => this.waste(region));
    }
  };

  clear(): void {
    for (const region of this.#regions) this.#discard(region);
  }

  #holding(address: number): Region[] {
    return [...this.#onPage.get(address >> PAGE_SHIFT)!].filter(({ addresses }) =>
      addresses.has(address)
    );
  }

  #mark(address: number, isCompiled: boolean): void {
    this.workspace.bytes[this.workspace.compiled + (address >> 2)] = isCompiled ? 1 : 0;
  }

  #publish({ protection }: Region, spot: Spot, target: number): void {
    const { workspace } = this;
    const entry = workspace.lookup(protection, setOf(spot)) + lookupOffset(spot) >> 2;
    workspace.words[entry] = addressOf(spot);
    workspace.words[entry + 1] = target;
  }
}
