// The JIT engine. It runs compiled code where there is some, and otherwise the interpreter, which counts
// where it has been. docs/jit.md explains the design.

import { BASE_SET, Op, SP } from "../../isa/instructions.ts";
import { controlRegisterCount } from "../cpu/control.ts";
import type { Breakpoints, Core } from "../cpu/core.ts";
import { interpret, interpretSome } from "../cpu/interpreter.ts";
import type { Engine, Processor } from "../cpu/processor.ts";
import { Slot } from "../cpu/state.ts";
import { assistant } from "./assistant.ts";
import { CodeCache } from "./cache.ts";
import { Care } from "./compiler/context.ts";
import { Action, ExitTable, type Tested } from "./exits.ts";
import { Layout, Reason, RegionField, Shared, Tlb } from "./layout.ts";
import { Planner, type Tuning } from "./planner.ts";
import { Profile } from "./profile.ts";
import { Resident } from "./resident.ts";
import { Runtime } from "./runtime/runtime.ts";
import type { Space } from "./spaces/space.ts";
import { Spaces } from "./spaces/spaces.ts";

const DEFAULT_TUNING: Tuning = { hotAfter: 500, regionSize: 3000, patience: 1 };

const { ip: IP, fuel: FUEL, set: SET } = Slot;

/** How the core came to ip. A region starts only where jumps lead, or else it would split a block. */
const enum Arrival {
  jump,
  /** By `retint`, which goes wherever an interrupt or a fault happened to come. */
  resumption,
  other,
}

export class Jit implements Engine {
  /** How many instructions have run as compiled code. */
  compiledInstructions = 0;
  readonly cache: CodeCache;
  readonly planner: Planner;

  readonly #layout: Layout;
  readonly #resident: Resident;
  readonly #exits: ExitTable;
  readonly #profile: Profile;
  #runtime?: Runtime;
  #breakpoints?: Breakpoints;

  #arrival = Arrival.other;
  /** Where each core's last turn ended. */
  readonly #stops = new Map<Core, number>();

  constructor(private readonly processor: Processor, tuning: Partial<Tuning> = {}) {
    const { memory, options: { mathCoprocessor, controlCoprocessor, systemCoprocessor = false } } =
      processor;
    const controlRegisters = controlCoprocessor ? controlRegisterCount(processor) : 0;
    const settings = { ...DEFAULT_TUNING, ...tuning, hasMath: mathCoprocessor, controlRegisters };
    const layout = this.#layout = new Layout(memory);
    const spaces = new Spaces(memory, layout);
    const resident = this.#resident = new Resident(spaces);
    const exits = this.#exits = new ExitTable(layout);
    const profile = this.#profile = new Profile(settings.hotAfter);
    const runtime = (): Runtime =>
      this.#runtime ??= new Runtime(
        memory,
        layout,
        systemCoprocessor,
        assistant(resident, spaces, exits, profile, runtime),
      );
    this.cache = new CodeCache(spaces);
    this.planner = new Planner(spaces, this.cache, exits, profile, runtime, settings);
  }

  run(core: Core): void {
    if (core !== this.#resident.core) this.#resident.switchTo(core);
    if (this.processor.breakpoints !== this.#breakpoints) {
      this.#breakpoints = this.processor.breakpoints;
      this.cache.setBreakpoints(this.#breakpoints?.addresses ?? new Set());
    }
    const state = core.state.words;
    // Between turns, only an interrupt moves ip.
    const isInterrupted = state[IP] !== (this.#stops.get(core) ?? state[IP]);
    this.#arrival = isInterrupted ? Arrival.jump : Arrival.other;
    if (isInterrupted && this.#runtime) this.#resident.fillForEntry();
    while (state[FUEL] > 0) {
      const space = this.#resident.chooseSpace();
      if (state[SET] === BASE_SET && this.#isEntry(space, state[IP])) this.#runCompiled();
      else this.#runCold(space);
    }
    this.#stops.set(core, state[IP]);
  }

  /** Whether compiled code can be entered at `ip`, if need be after compiling it. */
  #isEntry(space: Space, ip: number): boolean {
    if (ip & 3) return false;
    if (this.cache.regionAt(space, ip)) return true;
    if (this.#arrival === Arrival.resumption && !space.hasOpAt(ip - 4 | 0, Op.int)) {
      return false;
    }
    const word = space.wordAt(ip);
    if (word === undefined) return false;
    if (this.planner.reuse(space, ip)) return true;
    if (!this.#profile.visit(ip, word, this.#arrival !== Arrival.other)) return false;
    this.planner.compile(space, ip);
    return this.cache.regionAt(space, ip) !== undefined;
  }

  #runCold(space: Space): void {
    const profile = this.#profile;
    profile.jumpedFrom = undefined;
    const state = this.#resident.words;
    const ip = state[IP];
    const fuel = state[FUEL];
    interpretSome(this.#resident.core, fuel, profile);
    if (profile.jumpedFrom !== undefined) {
      this.#arrival = Arrival.jump;
      this.#noteTarget(space, profile.jumpedFrom);
    } else if (state[FUEL] < fuel - 1 || state[IP] === ip + 4) this.#arrival = Arrival.other;
    else this.#arrival = space.hasOpAt(ip, Op.retint) ? Arrival.resumption : Arrival.jump;
  }

  #noteTarget(space: Space, jump: number): void {
    const word = space.wordAt(jump);
    if (word !== undefined) this.#profile.addTarget(jump, word, this.#resident.words[IP]);
  }

  #runCompiled(): void {
    const core = this.#resident.core;
    const state = this.#resident.words;
    const before = core.instructions;
    this.#resident.share(this.#runtime!);
    const left = this.#runtime!.run(state[FUEL]);
    const exit = this.#layout.get(Shared.exit);
    if (exit !== Reason.stepped) state[FUEL] = left;
    this.compiledInstructions += core.instructions - before;
    if (exit === Reason.returned) this.#arrival = Arrival.resumption;
    else if (exit === Reason.caughtUp) this.#arrival = Arrival.other;
    else this.#arrival = exit <= Reason.stepped ? Arrival.jump : Arrival.other;
    if (exit === Reason.interpret) this.#interpretInterrupt();
    else if (exit > Reason.stepped) this.#followExit(exit);
  }

  #followExit(exit: number): void {
    const layout = this.#layout;
    const action = this.#exits.actionOf(exit);
    if (action === Action.interpret) return this.#interpretExit(exit);
    if (action === Action.refuel) return interpret(this.#resident.core);
    const space = this.#resident.chooseSpace();
    this.#arrival = Arrival.jump;
    const [jump, slot] = [this.#exits.causeOf(exit), this.#exits.slotOf(exit)];
    if (typeof jump === "number") this.#noteTarget(space, jump);
    if (layout.get(layout.region(slot, RegionField.budget)) >= 0) return;
    this.planner.noteJumps(space, this.cache.regions[slot]);
  }

  /** Executes the instruction that compiled code would not, and makes its guard likelier to pass. */
  #interpretExit(exit: number): void {
    const state = this.#resident.words;
    if (state[FUEL] === 0) return;
    const guard = this.#exits.causeOf(exit) as Tested | undefined;
    if (!guard) return interpretSome(this.#resident.core, 1);
    const space = this.#resident.chooseSpace();
    const [origin, next] = [state[guard.base], state[IP] + 4 | 0];
    interpretSome(this.#resident.core, 1);
    const start = origin + guard.low | 0;
    space.fillSpan(guard.tlb, start, guard.high - guard.low);
    if (state[IP] !== next) return;
    if (space.covers(guard.tlb, start, guard.high - guard.low)) return;
    const { offset, size, writes } = guard.members[0].access!;
    const own = origin + offset | 0;
    const tlb = writes ? Tlb.write : Tlb.read;
    space.fill(tlb, own);
    const isPlain = space.covers(tlb, own, size);
    const region = this.cache.regions[this.#exits.slotOf(exit)];
    this.planner.noteFailure(space, region, guard, isPlain ? Care.alone : Care.careful);
  }

  /** `int` or `retint`, which may only have missed in a TLB. */
  #interpretInterrupt(): void {
    const { core, kernel, words } = this.#resident;
    const sp = words[SP];
    if (kernel.hasOpAt(words[IP], Op.retint)) this.#arrival = Arrival.resumption;
    interpretSome(core, 1);
    kernel.fill(Tlb.read, sp);
    this.#resident.fillForEntry();
  }
}
