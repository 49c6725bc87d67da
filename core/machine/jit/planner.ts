// Decides what is compiled, and when it is compiled again.
//
// Code that gets hot becomes a region, which stops at the entries of those around it. A region that keeps
// jumping out of itself is compiled again, with its neighbours and all that has run since. So is one whose
// guards keep failing. Each waits until its losses are about what compiling it again will cost.

import { Op } from "../../isa/instructions.ts";
import { type CodeCache, type Region, runsOf } from "./cache.ts";
import { compileRegion } from "./compiler/compile.ts";
import { Care, type Environment } from "./compiler/context.ts";
import { End } from "./compiler/graph.ts";
import { type Selection, selectRegion } from "./compiler/select.ts";
import { decodeStep, NO_REGISTER, type Step } from "./compiler/step.ts";
import type { ExitTable, Tested } from "./exits.ts";
import { MAX_REGIONS, RegionField } from "./layout.ts";
import type { Profile } from "./profile.ts";
import type { Loadable, Runtime } from "./runtime/runtime.ts";
import type { Space, Surroundings } from "./spaces/space.ts";

export interface Tuning {
  /** How often an instruction is come to in the interpreter before it is compiled. */
  hotAfter: number;
  /** In instructions. V8's time to optimise a function grows faster than its size. */
  regionSize: number;
  /** Scales how long a region puts up with its losses. */
  patience: number;
}

/** What a region has suffered since it was compiled. */
interface Losses {
  /** How many times its code has been compiled before. */
  generation: number;
  jumps: number;
  failures: number;
  guards: Map<Tested, { failures: number; care: Care }>;
}

/** Roughly what these take, in nanoseconds. Compiling counts V8's part, and our own cold JavaScript. */
const COST = { region: 600_000, instruction: 15_000, jump: 12, failure: 2000 };
/** No instruction takes more exits than this. */
const EXITS_A_STEP = 6;
const MAX_BUDGET = 2 ** 30;

export class Planner {
  /** How many regions have been compiled, and how many instructions were in them. */
  readonly totals = { regions: 0, instructions: 0 };
  readonly #losses: Losses[] = [];

  constructor(
    private readonly around: Surroundings,
    private readonly cache: CodeCache,
    private readonly exits: ExitTable,
    private readonly profile: Profile,
    private readonly runtime: () => Runtime,
    private readonly tuning: Tuning & { hasMath: boolean; controlRegisters: number },
  ) {}

  /** Compiles a region at `root`, and in the same module those that it calls and that are warm. */
  compile(space: Space, root: number): void {
    const { cache, profile } = this;
    const batch: Loadable[] = [];
    const roots = new Set([root]);
    for (const address of roots) {
      if (cache.regionAt(space, address) || address !== root && cache.find(space, address)) {
        continue;
      }
      const selection = this.#select(space, [address], (at) => !!cache.regionAt(space, at));
      if (selection.steps.length === 0) continue;
      if (!this.#hasRoomFor(selection)) {
        if (batch.length > 0) break;
        this.#clear();
      }
      const own = selection.blocks.filter(({ isCopy, steps }) => !isCopy && steps.length > 0);
      profile.backOff(address, own.map(({ steps }) => steps[0]));
      batch.push(this.#build(space, [address], selection, 0, batch.length));
      for (const { end, steps } of own) {
        const { op, source, imm } = steps.at(-1)!;
        if (end !== End.call || op !== Op.call || source !== NO_REGISTER) continue;
        if (this.#countAt(space, imm) > profile.limit / 4) roots.add(imm);
      }
    }
    if (batch.length > 0) this.runtime().load(batch);
  }

  /** Installs a region that was compiled earlier, if one fits. */
  reuse(space: Space, address: number): boolean {
    const region = this.cache.find(space, address);
    if (region) this.#reinstall(region, space);
    return region !== undefined;
  }

  /** Called when a region has jumped out of itself as often as its budget allowed. */
  noteJumps(space: Space, region: Region): void {
    const { cache } = this;
    const losses = this.#losses[region.slot];
    if (region.successor && cache.fits(region.successor, space)) {
      cache.uninstall(region, space);
      return this.#reinstall(region.successor, space);
    }
    const { roots, selection, absorbed } = this.#regrow(space, region);
    const size = selection.steps.length;
    const isLarger = absorbed.size > 1 || size > region.size;
    const due = isLarger ? this.#budgetFor(size, losses.generation) : 8 * losses.jumps;
    if (isLarger && due <= losses.jumps) return this.#replace(space, roots, selection, absorbed);
    this.#setBudget(region.slot, Math.max(due - losses.jumps, 1));
  }

  /** Called when a guard has failed though the TLB was up to date. */
  noteFailure(space: Space, region: Region, guard: Tested, care: Care): void {
    const { profile } = this;
    if (profile.careOf(guard.members[0]) === Care.careful) return;
    const losses = this.#losses[region.slot];
    const failures = (losses.guards.get(guard)?.failures ?? 0) + 1;
    losses.guards.set(guard, { failures, care });
    if (++losses.failures * COST.failure < this.#bearableLoss(region.size)) return;
    for (const [{ members }, { care }] of losses.guards) {
      for (const member of members) profile.raiseCare(member, care);
    }
    losses.failures = 0;
    const { roots, selection, absorbed } = this.#regrow(space, region);
    this.#replace(space, roots, selection, absorbed);
  }

  #regrow(
    space: Space,
    region: Region,
  ): { roots: number[]; selection: Selection; absorbed: Set<Region> } {
    const absorbed = new Set([region]);
    const roots = [...region.roots];
    let room = this.tuning.regionSize - region.size;
    const selection = this.#select(space, roots, (address) => {
      const other = this.cache.regionAt(space, address);
      if (!other || absorbed.has(other)) return false;
      if (other.size > room) return true;
      room -= other.size;
      absorbed.add(other);
      roots.push(...other.roots);
      return false;
    });
    return { roots: [...new Set(roots)], selection, absorbed };
  }

  #replace(space: Space, roots: number[], selection: Selection, absorbed: Set<Region>): void {
    const { cache } = this;
    const [region] = absorbed;
    if (!region.installed.has(space) || selection.steps.length === 0) return;
    const generation = 1 +
      Math.max(...[...absorbed].map(({ slot }) => this.#losses[slot].generation));
    for (const each of absorbed) cache.uninstall(each, space);
    if (!this.#hasRoomFor(selection)) this.#clear();
    const built = this.#build(space, roots, selection, generation, 0);
    for (const each of absorbed) each.successor = cache.regions[built.slot];
    this.runtime().load([built]);
  }

  #select(space: Space, roots: number[], isTaken: (address: number) => boolean): Selection {
    const { profile } = this;
    return selectRegion(roots, {
      stepAt: (address, set) => this.#stepAt(space, address, set),
      countAt: (address) => this.#countAt(space, address),
      targetsOf: (address) => profile.targetsOf(address, space.wordAt(address)!),
      isBoundary: (address) => this.#isFunction(space, address) || isTaken(address),
    }, this.tuning.regionSize);
  }

  #build(
    space: Space,
    roots: number[],
    { blocks, steps }: Selection,
    generation: number,
    index: number,
  ): Loadable {
    const { cache, exits, profile, around: { layout } } = this;
    const { mode } = space;
    const runtime = this.runtime();
    const { guards } = runtime;
    const environment: Environment = {
      layout,
      exits,
      guards,
      mode,
      controlRegisters: this.tuning.controlRegisters,
      careOf: (step) => profile.careOf(step),
      isFunction: (address) => this.#isFunction(space, address),
      needsEntry: (address) => this.#isFunction(space, address) || profile.isRepeatedRoot(address),
      callSlot: (address) => runtime.callSlot(mode, address),
    };
    const slot = cache.regions.length;
    const caches = guards.next;
    const { body, entries, start } = compileRegion(blocks, { slot, index }, environment);
    layout.set(layout.region(slot, RegionField.caches), caches);
    layout.set(layout.region(slot, RegionField.cachesLength), guards.next - caches);
    const size = steps.length;
    const region = {
      slot,
      mode,
      roots,
      start,
      runs: runsOf(steps),
      size,
      entries,
      installed: new Map(),
    };
    cache.add(region);
    this.#install(region, space);
    this.#losses[slot] = { generation, jumps: 0, failures: 0, guards: new Map() };
    this.#setBudget(slot, this.#budgetFor(size, generation));
    this.totals.regions++;
    this.totals.instructions += size;
    return { slot, mode, start, body };
  }

  #reinstall(region: Region, space: Space): void {
    this.#install(region, space);
    this.runtime().aimCalls(region);
  }

  #install(region: Region, space: Space): void {
    this.cache.install(region, space);
    for (const address of region.entries.keys()) {
      this.profile.markEntry(address, space.wordAt(address)!);
    }
  }

  #bearableLoss(size: number): number {
    return this.tuning.patience * (COST.region + COST.instruction * size);
  }

  #budgetFor(size: number, generation: number): number {
    return Math.ceil(this.#bearableLoss(size) / COST.jump * 2 ** generation);
  }

  #setBudget(slot: number, jumps: number): void {
    const { layout } = this.around;
    jumps = Math.min(jumps, MAX_BUDGET);
    layout.set(layout.region(slot, RegionField.budget), jumps);
    this.#losses[slot].jumps += jumps;
  }

  #hasRoomFor({ steps, blocks }: Selection): boolean {
    const { cache, exits } = this;
    const runtime = this.runtime();
    return cache.regions.length < MAX_REGIONS && exits.room > EXITS_A_STEP * steps.length &&
      runtime.guards.room > steps.length && runtime.callSlotsLeft > 2 * blocks.length &&
      (cache.linkPagesLeft > blocks.length || cache.linkPagesLeft > runsOf(steps).length);
  }

  #clear(): void {
    this.runtime().clear();
    this.cache.clear();
    this.exits.clear();
  }

  #stepAt(space: Space, address: number, set: number): Step | undefined {
    const word = space.wordAt(address);
    if (word === undefined || this.cache.breakpoints.has(address >>> 0)) return undefined;
    const step = decodeStep(address, word, set, this.tuning.hasMath);
    if (step?.op === Op.call && step.source === NO_REGISTER) {
      this.profile.addFunction(step.imm, space.wordAt(step.imm) ?? 0);
    }
    return step;
  }

  #countAt(space: Space, address: number): number {
    const word = space.wordAt(address);
    return word === undefined ? 0 : this.profile.countOf(address, word);
  }

  #isFunction(space: Space, address: number): boolean {
    return this.profile.isFunction(address, space.wordAt(address) ?? 0);
  }
}
