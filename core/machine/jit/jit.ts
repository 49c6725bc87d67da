// The JIT engine. It runs compiled code where there is some, and otherwise interprets a stretch at a
// time while it profiles, until a spot is hot enough to compile a region around it.
//
// Before any instruction that might fault or concern an observer, compiled code returns with the
// core's state exact, and the interpreter executes it. For accesses to devices, see device_access.ts.

import { PAGE_SHIFT } from "../../isa/architecture.ts";
import type { Breakpoints, Core } from "../cpu/core.ts";
import { interpret } from "../cpu/interpreter.ts";
import type { Engine, Processor } from "../cpu/processor.ts";
import { Slot, State } from "../cpu/state.ts";
import { Account } from "./account.ts";
import { CodeCache, type Region } from "./cache.ts";
import { compileRegion } from "./compile.ts";
import { DeviceAccess } from "./device_access.ts";
import { stretchAt } from "./graph.ts";
import { Profile, type Spot } from "./profile.ts";
import { Reaches } from "./reach.ts";
import { selectRegion } from "./region.ts";
import { Exit, Protection, protectionOf, Shared, Workspace } from "./workspace.ts";

export interface Tuning {
  /** How often a spot is interpreted before it is compiled. */
  hotAfter: number;
  /** In instructions. V8's time to optimise a function grows faster than its size. */
  regionSize: number;
  /** Whether to fall back on the interpreter while compiling does not pay; see account.ts. */
  thrifty: boolean;
}

const DEFAULT_TUNING: Tuning = { hotAfter: 100, regionSize: 1000, thrifty: true };

/** V8 swaps optimised code in only between calls, so no call may run for long. */
const MAX_BURST = 1 << 20;
const REVIEW_INTERVAL = MAX_BURST / 2;
/** After a stop in the middle of a region, this many stretches may be needed to reach an entry. */
const STRETCHES_TO_REENTER = 32;

export class Jit implements Engine {
  /** How many instructions have run as compiled code. */
  compiledInstructions = 0;
  readonly cache: CodeCache;

  readonly #workspace: Workspace;
  readonly #reach: Reaches;
  readonly #devices: DeviceAccess;
  readonly #profile = new Profile();
  readonly #account = new Account();
  readonly #tuning: Tuning;
  /** The state that compiled code works on, the core that has it, and the one that it gave up. */
  #seat: { state: State; core?: Core; spare: State };
  #breakpoints?: Breakpoints;
  /** Stretches of compiled code that may yet be interpreted without making them hotter. */
  #grace = 0;
  #nextReview = 0;

  constructor(private readonly processor: Processor, tuning: Partial<Tuning> = {}) {
    const { memory } = processor;
    this.#tuning = { ...DEFAULT_TUNING, ...tuning };
    this.#workspace = new Workspace(memory);
    this.#seat = {
      state: new State(memory.wasm.buffer, this.#workspace.state),
      spare: new State(),
    };
    this.#devices = new DeviceAccess(this.#workspace, this.#tuning.hotAfter >> 1);
    this.cache = new CodeCache(
      memory,
      this.#workspace,
      this.#devices.perform,
      (size) => this.#account.wasted(size),
    );
    this.#reach = new Reaches(memory, this.#workspace, this.cache.onWrite);
  }

  run(core: Core): void {
    if (core.options.systemCoprocessor) return interpret(core);
    this.#seatCore(core);
    this.#noticeBreakpoints();
    this.#grace = STRETCHES_TO_REENTER;
    const state = core.state.words;
    while (state[Slot.fuel] > 0) {
      const address = state[Slot.ip];
      if (this.#account.isOverdrawn && this.#tuning.thrifty) {
        this.#interpret(core, this.#account.workOff(state[Slot.fuel]));
      } else if (address & 3 || !core.memory.isRam(address)) {
        this.#interpret(core, 1);
      } else {
        const spot = address | state[Slot.set];
        const protection = protectionOf(core);
        if (protection === Protection.user) this.#reach.usePageTableOf(core);
        const region = this.cache.find(spot, protection) ?? this.#warm(core, spot, protection);
        if (region) this.#runCompiled(core, region, spot);
        else this.#runCold(core, spot);
      }
    }
  }

  #runCompiled(core: Core, region: Region, spot: Spot): void {
    const before = core.instructions;
    const reserve = Math.max(core.state.words[Slot.fuel] - MAX_BURST, 0);
    this.#workspace.set(Shared.reserve, reserve);
    this.#workspace.set(Shared.pending, this.processor.pending);
    const exit = this.cache.run(region, spot);
    const executed = core.instructions - before;
    this.compiledInstructions += executed;
    this.#account.ranCompiled(executed);
    if (this.compiledInstructions >= this.#nextReview) {
      this.#nextReview = this.compiledInstructions + REVIEW_INTERVAL;
      this.#reach.review(core, region.protection === Protection.user);
    }

    this.#grace = 0;
    if (exit === Exit.step) {
      if (this.#reach.fillUnknown(core)) this.#grace = STRETCHES_TO_REENTER;
      if (this.#devices.notice(core)) this.cache.onWrite(core.ip, 4);
      this.#interpret(core, 1);
    } else if (exit === Exit.disturbed) {
      this.#grace = STRETCHES_TO_REENTER;
      this.#devices.finish(core);
    } else if (exit === Exit.fuel) {
      this.#grace = STRETCHES_TO_REENTER;
      if (reserve === 0) interpret(core);
    } else if (exit === Exit.stale) {
      this.#revalidate(core, this.cache.find(core.ip | core.instructionSet, Protection.user)!);
    }
  }

  #runCold(core: Core, spot: Spot): void {
    const state = core.state.words;
    const { length, last } = stretchAt(core.memory, spot, this.#tuning.regionSize);
    const isWhole = length <= state[Slot.fuel];
    this.#interpret(core, length);
    if (isWhole && (core.ip & 3) === 0) this.#profile.travel(last, core.ip | core.instructionSet);
  }

  #interpret(core: Core, instructions: number): void {
    interpret(core, Math.max(core.state.words[Slot.fuel] - instructions, 0));
  }

  /** Counts a visit to a spot that is no entry, and compiles a region there if it is now hot. */
  #warm(core: Core, spot: Spot, protection: Protection): Region | undefined {
    const isCompiled = this.cache.isCompiled(spot);
    if (isCompiled && this.#grace-- > 0) return undefined;
    const arrival = this.#profile.arrive(spot);
    if (arrival.heat++ < this.#tuning.hotAfter) return undefined;
    arrival.heat = 0;
    if (isCompiled) arrival.misses++;
    this.#compile(core, spot, protection);
    return this.cache.find(spot, protection);
  }

  #compile(core: Core, root: Spot, protection: Protection): void {
    const { memory, options, breakpoints } = this.processor;
    const user = protection === Protection.user;
    const blocks = selectRegion(root, {
      memory,
      profile: this.#profile,
      hasMath: options.mathCoprocessor,
      maxSize: this.#tuning.regionSize,
      mayCompile: (address) =>
        memory.isRam(address) && !breakpoints?.addresses.has(address) &&
        (!user || this.#reach.isExecutable(core, address >> PAGE_SHIFT)),
      isDeviceSite: (address) => this.#devices.isSite(address),
      isWarm: (spot) =>
        (this.#profile.arrivals.get(spot)?.heat ?? 0) > this.#tuning.hotAfter / 4 &&
        !this.cache.isCompiled(spot),
      regionEnteredAt: (spot) => this.cache.find(spot, protection),
    });
    if (blocks.length === 0) return;

    const addresses = new Set(blocks.flatMap(({ steps }) => steps.map(({ address }) => address)));
    const aligned = protection !== Protection.none && options.forceAlignedAccess;
    const { pages } = this.cache.add(
      protection,
      addresses,
      (slot) => compileRegion(blocks, { workspace: this.#workspace, protection, aligned, slot }),
    );
    for (const page of pages) this.#reach.noticeCode(page);
    for (const { spot } of blocks) this.#profile.cool(spot);
  }

  #revalidate(core: Core, region: Region): void {
    const workspace = this.#workspace;
    if ([...region.pages].every((page) => this.#reach.isExecutable(core, page))) {
      workspace.words[(workspace.epochs >> 2) + region.slot] = workspace.get(Shared.epoch);
    } else this.cache.waste(region);
  }

  #seatCore(core: Core): void {
    const seat = this.#seat;
    if (seat.core === core) return;
    seat.core?.moveState(seat.spare);
    seat.spare = core.state;
    seat.core = this.#devices.core = core;
    core.moveState(seat.state);
  }

  /** Compiled code never holds a breakpoint, and should not keep a hole where one used to be. */
  #noticeBreakpoints(): void {
    if (this.processor.breakpoints === this.#breakpoints) return;
    this.#breakpoints = this.processor.breakpoints;
    this.cache.clear();
  }
}
