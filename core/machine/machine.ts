// The whole computer: memory, cores, devices, and the log of events from outside.
//
// It is synchronous, and never waits. Between calls of `run` everything is settled, and what a guest
// sees does not depend on how its run is cut into calls. driver.ts paces it against real time.

import { DuckyError, type Warn } from "../common/error.ts";
import type { Config } from "../config/config.ts";
import type { Storage } from "../disk/storage.ts";
import { ADDRESSES } from "../isa/architecture.ts";
import { type Backplane, makeBus, makerOf } from "./bus.ts";
import { Claims } from "./claims.ts";
import { Clock, type SavedClock } from "./clock.ts";
import { Processor } from "./cpu/processor.ts";
import { restoreProcessor, type SavedProcessor, saveProcessor } from "./cpu/saved.ts";
import type { Bus, Device, MakeDevice } from "./devices/device.ts";
import type { Screen } from "./devices/svga.ts";
import type { InputQueue, SavedInput } from "./input.ts";
import { canWake } from "./interrupts.ts";
import { type Mapping, Mappings } from "./mappings.ts";
import { Memory } from "./memory/memory.ts";
import type { OutputBuffer } from "./output.ts";
import { EventLog } from "./replay/event_log.ts";
import { type CoreReport, coresOf, type Reason, type Report, report } from "./report.ts";

export type EngineName = "jit" | "interpreter";

export interface MachineOptions {
  /** Time follows the instruction count, and the keyboard waits for its input. */
  deterministic?: boolean;
  /** The JIT by default. Only on the interpreter does `cpu.check-frames` have its effect. */
  engine?: EngineName;
  /** For the configuration's devices whose `driver` is not built in. */
  drivers?: Record<string, MakeDevice>;
  warn?: Warn;
}

/**
 * How `run` left the machine. It is `waiting` if only input or time can make it go on, `paused` by a
 * breakpoint or by `pause`, and `stopped` for `machine.reason`.
 */
export type Status = "running" | "waiting" | "paused" | "stopped";

/** All of a machine's state but RAM, as plain data. */
export interface Checkpoint {
  processor: SavedProcessor;
  clock: SavedClock;
  devices: Record<string, unknown>;
  inputs: Record<string, SavedInput>;
  /** `EventLog.position`. */
  position: number;
}

/** Instructions between looks at the deadline: 0.1 ms on the JIT, and 5 on the interpreter. */
const SLICE = 1 << 19;

/** What docs/devices.md lists of it is the library's API. The rest is for our own tools. */
export class Machine implements Backplane {
  readonly memory: Memory;
  readonly processor: Processor;
  readonly events: EventLog;
  readonly clock: Clock;
  readonly claims: Claims;
  readonly mappings: Mappings;
  readonly engine: EngineName;
  readonly deterministic: boolean;
  readonly warn: Warn;

  /** By storage id. They may be changed at any time. */
  readonly storages: Map<number, Storage> = new Map();
  /** These three are by device name. */
  readonly inputs: Map<string, InputQueue> = new Map();
  readonly outputs: Map<string, OutputBuffer> = new Map();
  readonly screens: Map<string, Screen> = new Map();

  readonly #devices = new Map<string, Device>();
  #stopped?: Reason;
  #deadline = Infinity;
  /** What `run` is to return, if it has been cut short. */
  #cut?: Status;
  /** Whether the processor was paused only for the clock to be looked at again. */
  #clockChanged = false;

  /** A machine with its devices and nothing in memory. It interprets until engine.ts has its say. */
  constructor(readonly config: Config, options: MachineOptions = {}) {
    const { engine = "jit", drivers = {} } = options;
    this.engine = engine;
    this.deterministic = options.deterministic ?? false;
    this.warn = options.warn ?? (() => {});
    this.memory = new Memory(config.memory.size, config.cpu.systemCoprocessor);
    this.processor = new Processor(this.memory, {
      ...config.machine,
      ...config.cpu,
      forceAlignedAccess: config.memory.forceAlignedAccess,
      checkFrames: config.cpu.checkFrames && engine === "interpreter",
    }, ADDRESSES.start);
    this.processor.onAllIdle = () => this.#devices.forEach((device) => device.onIdle?.());

    this.events = new EventLog(() => this.instructions);
    this.claims = new Claims(config.memory.size);
    this.mappings = new Mappings(this.memory, this.claims, this.events, this.warn);
    this.clock = new Clock(this.processor, this.events, this.deterministic, () => {
      this.#clockChanged = true;
      this.processor.pause();
    });
    for (const device of config.devices) {
      const make = makerOf(this, device, drivers);
      if (make) this.attach(device.name, make);
    }
  }

  /** Executed by all cores. */
  get instructions(): number {
    return this.processor.instructions;
  }

  /** Why the machine has stopped, if it has. */
  get reason(): Reason | undefined {
    const { status } = this.processor;
    if (status === "halted" || status === "fault") return status;
    return this.#stopped ?? (status === "idle" && !this.#canBeWoken() ? "deadlock" : undefined);
  }

  /** A copy of each core's state. */
  get cores(): CoreReport[] {
    return coresOf(this.processor);
  }

  /** A machine that has not stopped by itself counts as stopped by its caller's step limit. */
  report(reason: Reason = this.reason ?? "step-limit"): Report {
    return report(this.processor, reason);
  }

  attach(name: string, make: (bus: Bus) => Device | void): void {
    if (this.#devices.has(name)) throw new DuckyError(`there is already a device named ${name}`);
    this.#devices.set(name, make(makeBus(this, name)) ?? {});
  }

  map(mapping: Mapping): void {
    this.mappings.add(mapping);
    this.events.admit();
  }

  unmap(address: number): void {
    this.mappings.remove(address);
    this.events.admit();
  }

  /**
   * Lets in what waits outside, then executes `limit` instructions. It executes fewer if the status
   * changes, or once `performance.now()` has passed `deadline`.
   *
   * What arrives after the last instruction is left for the next run, in a replay as in life.
   */
  run(limit: number = Infinity, deadline: number = Infinity): Status {
    const target = this.instructions + limit;
    this.#deadline = deadline;
    this.#cut = undefined;
    try {
      this.clock.catchUp();
      this.events.catchUp();
      if (this.#stopped || this.processor.status === "fault") return "stopped";
      this.mappings.exchange();
      this.events.admit();
      while (!this.#cut && this.processor.status === "running" && this.instructions < target) {
        this.#runUpTo(Math.min(target, this.instructions + SLICE, this.clock.due, this.events.due));
        const isLast = this.instructions === target || this.#cut === "paused";
        this.events.catchUp(isLast ? this.events.position : Infinity);
        this.checkDeadline();
      }
    } finally {
      this.flush();
    }
    const isStuck = this.processor.status !== "running" && this.events.due > this.instructions;
    if (isStuck && !this.events.live) throw this.events.departure();
    return this.#status();
  }

  step(): Status {
    return this.run(1);
  }

  /** Makes `run` return `paused`, after the instruction that is under way. */
  pause(): void {
    this.cutShort("paused");
  }

  /** Makes `run` return `status`, after the instruction that is under way. */
  cutShort(status: Status): void {
    if (!this.#cut || this.#cut === "running") this.#cut = status;
    this.processor.pause();
  }

  /** Stops the machine until it is next restored. */
  stop(reason: Reason): void {
    this.#stopped = reason;
    this.cutShort("stopped");
  }

  checkDeadline(): void {
    if (this.#deadline < Infinity && performance.now() > this.#deadline) this.cutShort("running");
  }

  /** Passes on the output that has gathered. */
  flush(): void {
    this.mappings.flush();
    for (const output of this.outputs.values()) output.flush();
  }

  /** Brings shared mappings' files up to date, and makes writes to storages outlast a power cut. */
  sync(): void {
    this.mappings.sync();
    for (const storage of this.storages.values()) storage.sync();
  }

  checkpoint(): Checkpoint {
    const saveAll = <T>(parts: Map<string, { save?(): T }>): Record<string, T> =>
      Object.fromEntries([...parts].map(([name, part]) => [name, part.save?.() as T]));
    return {
      processor: saveProcessor(this.processor),
      clock: this.clock.save(),
      devices: saveAll(this.#devices),
      inputs: saveAll(this.inputs),
      position: this.events.position,
    };
  }

  /** Goes back to a checkpoint, any number of times. RAM is the caller's to put back. */
  restore(checkpoint: Checkpoint): void {
    restoreProcessor(this.processor, checkpoint.processor);
    this.clock.restore(checkpoint.clock);
    for (const [name, device] of this.#devices) device.restore?.(checkpoint.devices[name]);
    for (const [name, input] of this.inputs) input.restore(checkpoint.inputs[name]);
    this.events.position = checkpoint.position;
    this.#stopped = undefined;
  }

  #runUpTo(count: number): void {
    this.#clockChanged = false;
    this.processor.run(count - this.instructions);
    const isShort = this.instructions < count && this.processor.status === "running";
    if (isShort && !this.#clockChanged) this.#cut ??= "paused";
    this.clock.catchUp();
  }

  #status(): Status {
    if (this.#cut === "paused") return "paused";
    if (!this.reason) {
      for (const input of this.inputs.values()) {
        input.wanted ||= input.irq !== undefined && canWake(this.processor, input.irq);
      }
      return this.processor.status === "idle" ? "waiting" : this.#cut ?? "running";
    }
    this.mappings.sync();
    return "stopped";
  }

  #canBeWoken(): boolean {
    return this.clock.untilWaking < Infinity ||
      this.inputs.values().some(({ irq, ended }) =>
        irq !== undefined && !ended && canWake(this.processor, irq)
      );
  }
}
