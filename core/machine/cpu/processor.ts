// All the cores of a machine: whose turn it is, and who takes an interrupt.
//
// The schedule depends on instruction counts alone. It is the same on both engines, and the same
// however a run is cut into calls of `run`. Between calls everything is settled: each interrupt that
// could be entered has been, and `current` is the core that executes next.

import { FAULTS, TIMER_VECTOR, VECTOR_COUNT } from "../../isa/architecture.ts";
import { MachineFault } from "../memory/machine_fault.ts";
import type { Memory } from "../memory/memory.ts";
import { type Breakpoints, Core, type CoreHost, type ProcessorOptions } from "./core.ts";
import { enterFromSibling, enterInterrupt } from "./exceptions.ts";
import { Fault } from "./fault.ts";
import { interpret } from "./interpreter.ts";
import { Slot } from "./state.ts";

export interface Engine {
  /** Runs the core until its fuel is spent, and if it likes its overtime too. */
  run(core: Core): void;
}

export interface Schedule {
  /** The index of the current core. */
  turn: number;
  /** Instructions left in its slice. */
  left: number;
  /** Instructions that cores have shared since boot or the last `ipi`. */
  elapsed: number;
}

/** Long enough that switching cores costs nothing. */
const MAX_SLICE = 1 << 18;
/**
 * A slice is this fraction of what each core has had so far. So cores start in lockstep, which
 * the original's programs expect, and never drift apart by much more than 1%.
 */
const SLICE_DIVISOR = 128;
/** V8 swaps optimised code in only between calls, so no turn may run for long. */
const MAX_FUEL = 1 << 20;

export class Processor implements CoreHost {
  readonly cores: Core[] = [];
  /** May be replaced between runs, since a guest cannot tell engines apart. */
  engine: Engine = { run: interpret };
  /** Replace the whole value to change them, so that the JIT notices. */
  breakpoints?: Breakpoints;
  /** Hardware interrupts that no core has taken yet, a bit a vector. */
  pending = 0;
  /** Bit 2 of cr3. */
  tracing = false;
  schedule: Schedule = { turn: 0, left: 1, elapsed: 0 };
  /** What stopped the machine. The core's ip is at the instruction that did it. */
  fault?: { cause: string; core: Core };
  /** Called when the last running core stops, if some are idle. It may `raise`. */
  onAllIdle?: () => void;
  onTracingChanged?: () => void;

  #running = false;
  #paused = false;

  constructor(readonly memory: Memory, readonly options: ProcessorOptions, start: number) {
    for (let cpu = 0; cpu < options.cpus; cpu++) {
      for (let index = 0; index < options.cores; index++) {
        this.cores.push(new Core(this, cpu, index));
        this.cores.at(-1)!.ip = start;
      }
    }
  }

  /** The core that is executing, or that will next. */
  get current(): Core {
    return this.cores[this.schedule.turn];
  }

  /** Executed by all cores. During a device access, this includes the accessing instruction. */
  get instructions(): number {
    let total = 0;
    for (const core of this.cores) total += core.instructions;
    return total;
  }

  get status(): "running" | "idle" | "halted" | "fault" {
    if (this.fault) return "fault";
    if (this.current.activity === "running") return "running";
    return this.cores.some((core) => core.activity === "idle") ? "idle" : "halted";
  }

  /** Executes `limit` instructions, or fewer if `status` changes or something calls `pause`. */
  run(limit: number): void {
    this.#paused = false;
    this.#running = true;
    try {
      while (limit > 0 && !this.#paused && this.status === "running") {
        limit -= this.#takeTurn(Math.min(limit, MAX_FUEL));
        this.#afterTurn();
      }
    } finally {
      this.#running = false;
    }
  }

  /** Makes `run` return after the instruction that is under way. */
  pause(): void {
    this.#paused = true;
    this.current.refuel(0);
  }

  /** Raises a hardware interrupt, during a run or between runs. */
  raise(vector: number): void {
    this.pending |= 1 << vector;
    if (this.#running) this.current.refuel(0);
    else this.#settle();
  }

  /** `ipi`. */
  interruptSibling(sender: Core, cpuid: number, vector: number): void {
    sender.requirePrivilege();
    const target = this.cores.find((core) => core.cpuid === cpuid);
    if (!target || vector >>> 0 >= VECTOR_COUNT) throw new Fault(FAULTS.invalidVector);
    if (target.activity === "halted") return;
    enterFromSibling(target, vector);
    this.schedule = { turn: this.schedule.turn, left: 0, elapsed: 0 };
    sender.refuel(0);
  }

  setTracing(tracing: boolean): void {
    if (tracing === this.tracing) return;
    this.tracing = tracing;
    this.onTracingChanged?.();
  }

  /** Returns how many instructions ran. */
  #takeTurn(limit: number): number {
    // An `ipi` replaces the schedule, and this turn is then charged to the old one.
    const { current: core, schedule } = this;
    const shared = this.cores.some((other) => other !== core && other.activity === "running");
    const before = core.instructions;
    core.refuel(shared ? Math.min(limit, schedule.left) : limit);
    core.stopAtTimer();
    try {
      this.engine.run(core);
    } catch (error) {
      this.#stopOn(error, core);
    } finally {
      core.refuel(0);
    }
    core.pollTimer();
    const executed = core.instructions - before;
    if (shared) {
      schedule.left -= executed;
      schedule.elapsed += executed;
    }
    return executed;
  }

  #afterTurn(): void {
    this.#settle();
    if (this.status !== "idle") return;
    this.onAllIdle?.();
    this.#settle();
  }

  #settle(): void {
    while (this.pending !== 0 && !this.fault) {
      const core = this.cores.find(takesInterrupts);
      if (!core) break;
      const lowest = this.pending & -this.pending;
      this.pending ^= lowest;
      this.#interrupt(core, 31 - Math.clz32(lowest));
    }
    // Only the core that has just run can have run its timer out, or have set H.
    const { current } = this;
    if (current.timerPending && takesInterrupts(current) && !this.fault) {
      current.timerPending = false;
      this.#interrupt(current, TIMER_VECTOR);
    }
    if (this.schedule.left === 0 || this.current.activity !== "running") this.#passTurn();
  }

  #interrupt(core: Core, vector: number): void {
    try {
      enterInterrupt(core, vector);
    } catch (error) {
      this.#stopOn(error, core);
    }
  }

  #passTurn(): void {
    const { cores, schedule } = this;
    for (let step = 1; step <= cores.length; step++) {
      const next = (schedule.turn + step) % cores.length;
      if (cores[next].activity !== "running") continue;
      const grown = Math.floor(schedule.elapsed / (SLICE_DIVISOR * cores.length));
      schedule.turn = next;
      schedule.left = Math.min(1 + grown, MAX_SLICE);
      return;
    }
  }

  #stopOn(error: unknown, core: Core): void {
    if (!(error instanceof MachineFault)) throw error;
    this.fault = { cause: error.message, core };
  }
}

function takesInterrupts(core: Core): boolean {
  return core.activity !== "halted" && core.state.words[Slot.interrupts] !== 0;
}
