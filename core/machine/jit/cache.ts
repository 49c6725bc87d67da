// The compiled regions, and where they are installed.
//
// A region stands for certain words at certain virtual addresses, wherever those lie in RAM. It is
// installed in a space that has just those words there, and is taken out when one of them, or the way to
// it, is written. It stays in the cache. So after `fork`, `exec` or a step back, it only has to be
// compared with memory again.

import { PAGE_SHIFT } from "../../isa/architecture.ts";
import type { Step } from "./compiler/step.ts";
import { LINK_PAGE_SHIFT, LINK_PAGES, type Mode, RegionField, ROUTE_SHIFT } from "./layout.ts";
import { type Space, type Surroundings, UNMAPPED } from "./spaces/space.ts";
import type { Dependent } from "./spaces/write_watch.ts";

/** Consecutive instructions within one page. */
export interface Run {
  address: number;
  words: number[];
}

export interface Region {
  slot: number;
  mode: Mode;
  /** Where its selection started. */
  roots: number[];
  /** The address that it is quickest to enter at. */
  start: number;
  runs: Run[];
  /** In instructions. */
  size: number;
  /** The route of each address at which it can be entered. */
  entries: Map<number, number>;
  installed: Map<Space, Dependent>;
  /** The larger region that has taken its place. It is still of use where that one does not fit. */
  successor?: Region;
}

/** Of the regions with an entry at one address, this many of the latest are looked at. */
const MAX_CANDIDATES = 8;

export class CodeCache {
  /** By slot. Slot 0 stands for no region. */
  readonly regions: Region[] = [undefined!];
  /** Addresses that no installed region may hold. */
  breakpoints: ReadonlySet<number> = new Set();
  /** By an entry's address, newest first. */
  readonly #candidates = new Map<number, Region[]>();
  readonly #directory: Uint16Array;
  /** What has a place in the directory. Place 0 has no links, in any space. */
  #linkPages = [0];

  constructor(private readonly around: Surroundings) {
    const { bytes, directory } = around.layout;
    this.#directory = new Uint16Array(bytes.buffer, directory, 2 ** (32 - LINK_PAGE_SHIFT));
  }

  get linkPagesLeft(): number {
    return LINK_PAGES - this.#linkPages.length;
  }

  /** The region that is entered at an aligned address. */
  regionAt(space: Space, address: number): Region | undefined {
    const link = this.around.layout.get(space.address + this.#offsetOf(address));
    return this.regions[link & (1 << ROUTE_SHIFT) - 1];
  }

  add(region: Region): void {
    this.regions[region.slot] = region;
    for (const address of region.entries.keys()) {
      const page = address >>> LINK_PAGE_SHIFT;
      this.#directory[page] ||= this.#linkPages.push(page) - 1;
      const older = this.#candidates.get(address)?.slice(0, MAX_CANDIDATES - 1) ?? [];
      this.#candidates.set(address, [region, ...older]);
    }
  }

  /** The newest region with an entry at `address` that could be installed in the space. */
  find(space: Space, address: number): Region | undefined {
    return this.#candidates.get(address)?.find((region) => {
      for (let later = region.successor; later; later = later.successor) {
        if (later.installed.has(space)) return false;
      }
      return this.fits(region, space);
    });
  }

  fits(region: Region, space: Space): boolean {
    return region.installed.has(space) ||
      region.mode === space.mode && this.#matches(region, space);
  }

  /** The region must match the space. It gets those of its entries that no other region has. */
  install(region: Region, space: Space): void {
    const { layout, code } = this.around;
    for (const [address, route] of region.entries) {
      const link = space.address + this.#offsetOf(address);
      if (layout.get(link) === 0) layout.set(link, route << ROUTE_SHIFT | region.slot);
    }
    if (region.installed.has(space)) return;
    const dependent = { drop: (): void => this.uninstall(region, space) };
    region.installed.set(space, dependent);
    space.contents.add(dependent);
    let page;
    for (const { address, words } of region.runs) {
      const physical = space.locateCode(address);
      code.add(dependent, physical, physical + 4 * words.length);
      if (page !== (page = address >> space.pageShift)) space.watchCode(address, dependent);
    }
  }

  uninstall(region: Region, space: Space): void {
    const { layout, code, tables } = this.around;
    const dependent = region.installed.get(space);
    if (!dependent) return;
    for (const address of region.entries.keys()) {
      if (this.regionAt(space, address) !== region) continue;
      layout.set(space.address + this.#offsetOf(address), 0);
    }
    layout.set(layout.region(region.slot, RegionField.version), 0);
    region.installed.delete(space);
    space.contents.delete(dependent);
    code.remove(dependent);
    tables.remove(dependent);
    this.around.changes++;
  }

  setBreakpoints(addresses: ReadonlySet<number>): void {
    this.breakpoints = addresses;
    for (const region of this.regions.slice(1)) {
      if (region.runs.some((run) => this.#hasBreakpoint(run))) this.#uninstallEverywhere(region);
    }
  }

  clear(): void {
    for (const region of this.regions.slice(1)) this.#uninstallEverywhere(region);
    this.regions.length = 1;
    this.#candidates.clear();
    for (const page of this.#linkPages) this.#directory[page] = 0;
    this.#linkPages = [0];
  }

  #uninstallEverywhere(region: Region): void {
    for (const space of region.installed.keys()) this.uninstall(region, space);
  }

  #offsetOf(address: number): number {
    const within = address & (1 << LINK_PAGE_SHIFT) - 1;
    return this.#directory[address >>> LINK_PAGE_SHIFT] << LINK_PAGE_SHIFT | within;
  }

  #matches({ runs }: Region, space: Space): boolean {
    const { memory } = this.around;
    return runs.every((run) => {
      const physical = space.locateCode(run.address);
      return physical !== UNMAPPED && !this.#hasBreakpoint(run) &&
        run.words.every((word, index) => word === memory.words[(physical >> 2) + index]);
    });
  }

  #hasBreakpoint({ address, words }: Run): boolean {
    const { breakpoints } = this;
    return breakpoints.size > 0 && words.some((_, at) => breakpoints.has(address + 4 * at >>> 0));
  }
}

export function runsOf(steps: Step[]): Run[] {
  const runs: Run[] = [];
  let next;
  for (const { address, word } of steps.toSorted((a, b) => a.address - b.address)) {
    if (address + 4 === next) continue;
    const startsPage = address >> PAGE_SHIFT << PAGE_SHIFT === address;
    if (address !== next || startsPage) runs.push({ address, words: [] });
    runs.at(-1)!.words.push(word);
    next = address + 4;
  }
  return runs;
}
