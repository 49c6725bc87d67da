// The JIT engine. It runs compiled code where there is some, and otherwise the interpreter, which counts
// where it has been. docs/jit.md explains the design.

import { OPCODE_MASK } from "../../isa/encoding.ts";
import { BASE_SET, Op, SP } from "../../isa/instructions.ts";
import { controlRegisterCount } from "../cpu/control.ts";
import type { Breakpoints, Core } from "../cpu/core.ts";
import { type Probe, runFastPath } from "../cpu/fast_path.ts";
import { interpret, interpretFetched, interpretSome } from "../cpu/interpreter.ts";
import type { Engine, Processor } from "../cpu/processor.ts";
import { Slot, State } from "../cpu/state.ts";
import { CodeCache } from "./cache.ts";
import { Care } from "./compiler/context.ts";
import { Action, ExitTable, type Tested } from "./exits.ts";
import { Layout, Reason, RegionField, Shared, Tlb } from "./layout.ts";
import { Planner, type Tuning } from "./planner.ts";
import { Profile } from "./profile.ts";
import { Runtime } from "./runtime/runtime.ts";
import type { Space } from "./spaces/space.ts";
import { Spaces } from "./spaces/spaces.ts";

const DEFAULT_TUNING: Tuning = { hotAfter: 500, regionSize: 3000, patience: 1 };

// V8 folds a module's own constants into hot code, but loads imported ones each time.
const { ip: IP, fuel: FUEL, set: SET, privileged: PRIVILEGED } = Slot;
const { exit: EXIT, pending: PENDING, space: SPACE, version: VERSION } = Shared;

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
  readonly #spaces: Spaces;
  readonly #exits: ExitTable;
  readonly #profile: Profile;
  #runtime?: Runtime;
  #breakpoints?: Breakpoints;

  /** The state that compiled code works on, the core that has it, and the one that this gave up. */
  readonly #state: State;
  #core!: Core;
  #spare = new State();
  /** The core's spaces with P and without, and the control registers that chose them. */
  #kernel!: Space;
  #user!: Space;
  #flags = -1;
  #table = 0;
  /** What `Spaces.changes` was when compiled code was last told of those. */
  #sharedAt = -1;
  #arrival = Arrival.other;
  /** Where the core's last turn ended, and where those of the others did. */
  #stop = 0;
  readonly #stops = new Map<Core, number>();

  constructor(private readonly processor: Processor, tuning: Partial<Tuning> = {}) {
    const { memory, options: { mathCoprocessor, controlCoprocessor, systemCoprocessor = false } } =
      processor;
    const controlRegisters = controlCoprocessor ? controlRegisterCount(processor) : 0;
    const settings = { ...DEFAULT_TUNING, ...tuning, hasMath: mathCoprocessor, controlRegisters };
    const layout = this.#layout = new Layout(memory);
    const spaces = this.#spaces = new Spaces(memory, layout);
    const runtime = (): Runtime =>
      this.#runtime ??= new Runtime(memory, layout, systemCoprocessor, {
        takeStep: this.#takeStep,
        catchUp: this.#catchUp,
        runOut: (fuel) => this.#runPlain(fuel),
      });
    this.#state = new State(memory.wasm.buffer, 0);
    this.#exits = new ExitTable(layout);
    this.#profile = new Profile(settings.hotAfter);
    this.cache = new CodeCache(spaces);
    this.planner = new Planner(spaces, this.cache, this.#exits, this.#profile, runtime, settings);
  }

  run(core: Core): void {
    this.#switchTo(core);
    if (this.processor.breakpoints !== this.#breakpoints) {
      this.#breakpoints = this.processor.breakpoints;
      this.cache.setBreakpoints(this.#breakpoints?.addresses ?? new Set());
    }
    const state = core.state.words;
    // Between turns, only an interrupt moves ip.
    const isInterrupted = state[IP] !== this.#stop;
    this.#arrival = isInterrupted ? Arrival.jump : Arrival.other;
    if (isInterrupted && this.#runtime) this.#fillForEntry();
    while (state[FUEL] > 0) {
      const space = this.#currentSpace();
      if (state[SET] === BASE_SET && this.#isEntry(space, state[IP])) this.#runCompiled(space);
      else this.#runCold(space);
    }
    this.#stop = state[IP];
  }

  /** Whether compiled code can be entered at `ip`, if need be after compiling it. */
  #isEntry(space: Space, ip: number): boolean {
    if (ip & 3) return false;
    if (this.cache.regionAt(space, ip)) return true;
    if (this.#arrival === Arrival.resumption && !this.#isAt(space, ip - 4 | 0, Op.int)) {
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
    const state = this.#state.words;
    const ip = state[IP];
    const fuel = state[FUEL];
    interpretSome(this.#core, fuel, profile);
    if (profile.jumpedFrom !== undefined) {
      this.#arrival = Arrival.jump;
      this.#noteTarget(space, profile.jumpedFrom);
    } else if (state[FUEL] < fuel - 1 || state[IP] === ip + 4) this.#arrival = Arrival.other;
    else this.#arrival = this.#isAt(space, ip, Op.retint) ? Arrival.resumption : Arrival.jump;
  }

  #isAt(space: Space, address: number, op: Op): boolean {
    return ((space.wordAt(address) ?? 0) & OPCODE_MASK) === op;
  }

  #noteTarget(space: Space, jump: number): void {
    const word = space.wordAt(jump);
    if (word !== undefined) this.#profile.addTarget(jump, word, this.#state.words[IP]);
  }

  #runCompiled(space: Space): void {
    const core = this.#core;
    const state = this.#state.words;
    const before = core.instructions;
    this.#share(space);
    const left = this.#runtime!.run(state[FUEL]);
    const exit = this.#layout.get(EXIT);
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
    if (action === Action.refuel) return interpret(this.#core);
    const space = this.#currentSpace();
    this.#arrival = Arrival.jump;
    const [jump, slot] = [this.#exits.causeOf(exit), this.#exits.slotOf(exit)];
    if (typeof jump === "number") this.#noteTarget(space, jump);
    if (layout.get(layout.region(slot, RegionField.budget)) >= 0) return;
    this.planner.noteJumps(space, this.cache.regions[slot]);
  }

  /** Executes the instruction that compiled code would not, and makes its guard likelier to pass. */
  #interpretExit(exit: number): void {
    const state = this.#state.words;
    if (state[FUEL] === 0) return;
    const guard = this.#exits.causeOf(exit) as Tested | undefined;
    if (!guard) return interpretSome(this.#core, 1);
    const space = this.#currentSpace();
    const [origin, next] = [state[guard.base], state[IP] + 4 | 0];
    interpretSome(this.#core, 1);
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
    const core = this.#core;
    const [kernel, state] = [this.#kernel, this.#state.words];
    const sp = state[SP];
    if (this.#isAt(kernel, state[IP], Op.retint)) this.#arrival = Arrival.resumption;
    interpretSome(core, 1);
    kernel.fill(Tlb.read, sp);
    this.#fillForEntry();
  }

  /** After a handler has been entered, so that compiled code can enter the next by itself. */
  #fillForEntry(): void {
    this.#currentSpace();
    this.#kernel.fill(Tlb.write, this.#state.words[SP]);
    this.#spaces.physical.fill(Tlb.read, this.#core.vectorTable);
  }

  /** Compiled code calls this, and waits. Every access to a device comes this way. */
  readonly #takeStep = (exit: number, fuel: number, word: number): number => {
    const state = this.#state.words;
    const space = this.#chosenSpace();
    const { changes } = this.#spaces;
    const guard = this.#exits.causeOf(exit) as Tested | undefined;
    const start = guard ? state[guard.base] + guard.low | 0 : 0;
    state[FUEL] = fuel;
    const isDone = fuel > 0 && interpretFetched(this.#core, word);
    if (guard) space.fillSpan(guard.tlb, start, guard.high - guard.low);
    const isCalm = isDone && state[FUEL] === fuel - 1 &&
      (guard || this.#currentSpace() === space) && this.#spaces.changes === changes;
    if (!isCalm) this.#layout.set(EXIT, Reason.stepped);
    else if (guard) this.#sharePending();
    else this.#share(space);
    return isCalm ? 1 : 0;
  };

  /** Where a system call returns is left for `#isEntry` to count. */
  readonly #catchUp = (fuel: number): number => {
    const state = this.#state.words;
    if (this.#isAt(this.#chosenSpace(), state[IP] - 4 | 0, Op.int)) return fuel;
    const left = this.#runPlain(fuel, this.#profile);
    if (left < fuel) this.#layout.set(EXIT, Reason.caughtUp);
    return left;
  };

  /** Executes only what changes nothing that compiled code has been told. Returns the fuel that is left. */
  #runPlain(fuel: number, probe?: Probe): number {
    const state = this.#state.words;
    const ip = state[IP];
    const word = ip & 3 || this.#breakpoints ? undefined : this.#chosenSpace().wordAt(ip);
    if (word === undefined) return fuel;
    state[FUEL] = fuel - 1;
    return runFastPath(this.#core, ip, word, fuel - 1, probe) ? state[FUEL] : fuel;
  }

  #currentSpace(): Space {
    const core = this.#core;
    const flags = (core.translating ? 2 : 0) | (core.paging ? 1 : 0);
    const table = core.translating ? core.rootTable : core.paging ? core.pageTable : 0;
    if (flags !== this.#flags || table !== this.#table) this.#chooseSpaces(flags, table);
    return this.#chosenSpace();
  }

  #chosenSpace(): Space {
    return this.#state.words[PRIVILEGED] ? this.#kernel : this.#user;
  }

  #chooseSpaces(flags: number, table: number): void {
    this.#flags = flags;
    this.#table = table;
    this.#sharedAt = -1;
    this.#kernel = this.#spaces.of(this.#core, true);
    this.#user = this.#spaces.of(this.#core, false);
  }

  /** Tells compiled code what it needs to know of the core. */
  #share(space: Space): void {
    const layout = this.#layout;
    if (this.#sharedAt !== this.#spaces.changes) this.#shareSpaces();
    this.#sharePending();
    layout.set(SPACE, space.address);
    layout.set(VERSION, space.version);
  }

  #shareSpaces(): void {
    this.#kernel.refresh();
    this.#user.refresh();
    this.#layout.set(Shared.kernelSpace, this.#kernel.address);
    this.#layout.set(Shared.userSpace, this.#user.address);
    this.#runtime!.emptyCaches();
    this.#sharedAt = this.#spaces.changes;
  }

  #sharePending(): void {
    this.#layout.set(PENDING, this.processor.pending | (this.#core.timerPending ? 1 : 0));
  }

  #switchTo(core: Core): void {
    if (this.#core === core) return;
    this.#stops.set(this.#core, this.#stop);
    this.#stop = this.#stops.get(core) ?? core.state.words[IP];
    this.#core?.moveState(this.#spare);
    this.#spare = core.state;
    this.#core = core;
    core.moveState(this.#state);
  }
}
