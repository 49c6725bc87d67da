// One machine under the debugger: the page's commands in, and views of it out.

import { type Diagnostic, DuckyError } from "../../../core/common/error.ts";
import { parseHdt } from "../../../core/config/hdt/hdt.ts";
import { Debugger, type Stop } from "../../../core/debug/debugger.ts";
import { describeStop } from "../../../core/debug/describe.ts";
import type { Core } from "../../../core/machine/cpu/core.ts";
import { frameOf } from "../../../core/machine/devices/display/frame.ts";
import {
  explainDeadlock,
  explainFault,
  instructionAt,
  locate,
  nameOf,
} from "../../../core/machine/explain.ts";
import { TypedKeys } from "../../../core/machine/input.ts";
import type { SourceLine } from "../../../core/object/symbols.ts";
import type { Dump, Loaded, Motion, Query, View } from "../protocol.ts";
import type { Started } from "./start.ts";

/** A terminal answers some escape sequences, so a guest can type to itself without ever reading. */
const MAX_UNREAD_INPUT = 1 << 20;
const WORD_SIZE = 4;

export class Session {
  readonly description: Loaded["machine"];
  readonly #keys = new TypedKeys();
  readonly #debugger: Debugger;
  #breakpointIds: number[] = [];
  #motion: Promise<unknown> = Promise.resolve();
  /** Why the last motion could not be made. */
  #refusal?: string;

  constructor(
    private readonly started: Started,
    private readonly warnings: Diagnostic[],
    send: (bytes: Uint8Array) => Promise<void>,
  ) {
    const { machine, programs, machine: { config, memory, processor } } = started;
    const { hdtAddress } = config.machine;
    const [keyboard] = machine.inputs.values();
    if (keyboard) keyboard.isTerminal = true;
    this.#debugger = new Debugger(machine, { programs });
    for (const output of machine.outputs.values()) {
      output.onData = (bytes) => this.#debugger.driver.hold(send(bytes));
    }
    this.description = {
      hdt: parseHdt(memory.bytes.subarray(hdtAddress)).entries,
      hdtAddress,
      cores: processor.cores.map(nameOf),
      hasDisplay: machine.screens.size > 0,
    };
  }

  /** One on a line without code belongs to the next line that has some. */
  setBreakpoints(lines: SourceLine[]): boolean[] {
    const { points, symbols, machine } = this.#debugger;
    for (const id of this.#breakpointIds.splice(0)) points.delete(id);
    return lines.map(({ file, line }) => {
      const addresses = symbols.files.includes(file) && symbols.codeOf(file, line)?.addresses;
      if (!addresses || !addresses.every((each) => machine.memory.contains(each, 1))) return false;
      this.#breakpointIds.push(points.addBreakpoint(addresses).id);
      return true;
    });
  }

  async go(motion: Motion, core: number | undefined): Promise<void> {
    const debug = this.#debugger;
    debug.core = debug.machine.processor.cores[core ?? -1] ?? debug.core;
    const control: Record<Motion, () => Promise<Stop>> = {
      run: () => debug.continue(),
      step: () => debug.step(),
      over: () => debug.next(),
      out: () => debug.finish(),
      instruction: () => debug.step("instruction"),
      back: () => debug.stepBack(),
      rewind: () => debug.reverseContinue(),
      "instruction-back": () => debug.stepBack("instruction"),
    };
    this.#refusal = undefined;
    await (this.#motion = control[motion]().catch((error) => {
      if (!(error instanceof DuckyError)) throw error;
      this.#refusal = error.message[0].toUpperCase() + error.message.slice(1);
    }));
  }

  async pause(): Promise<void> {
    this.#debugger.pause();
    await this.#motion.catch(() => {/* `go` has told of it. */});
  }

  type(keys: Uint8Array): void {
    const [keyboard] = this.#debugger.machine.inputs.values();
    const unread = keyboard?.save().chunks.reduce((total, chunk) => total + chunk.length, 0);
    if (!keyboard || keyboard.ended) return;
    const { bytes, ends } = this.#keys.translate(keys);
    if (unread < MAX_UNREAD_INPUT) this.#debugger.type(bytes);
    if (ends) this.#debugger.endInput();
  }

  look(query: Query): View {
    const { machine, symbols } = this.#debugger;
    const { cores } = machine.processor;
    const core = cores[query.core ?? -1] ?? this.#debugger.core;
    const [screen] = machine.screens.values();
    return {
      ...this.#state(),
      instructions: machine.instructions,
      core: {
        index: cores.indexOf(core),
        registers: Array.from({ length: 32 }, (_, number) => core.register(number) >>> 0),
        flags: core.flags,
        location: locate(core.ip, symbols),
        instruction: core.activity === "halted" ? "(halted)" : instructionAt(core, symbols),
        line: symbols.lineAt(core.activity === "running" ? core.ip : core.ip - WORD_SIZE),
      },
      memory: query.memory && this.#memory(query.memory, core),
      frame: query.frame && screen ? frameOf(screen) : undefined,
      warnings: this.warnings.splice(0),
      written: this.started.storage?.takeChanges() ?? new Map(),
    };
  }

  #state(): Pick<View, "phase" | "summary" | "trouble"> {
    const { isRunning, machine, stop, symbols } = this.#debugger;
    const { reason, processor } = machine;
    if (isRunning) return { phase: "running", summary: "Running" };
    if (stop.reason === "entry") return { phase: "ready", summary: "Ready" };
    if (reason === "fault") {
      return {
        phase: "stopped",
        summary: "Machine fault",
        trouble: explainFault(processor, symbols),
      };
    }
    if (reason === "deadlock") {
      return {
        phase: "stopped",
        summary: "Deadlock",
        trouble: explainDeadlock(processor, symbols),
      };
    }
    if (reason === "input-ended") return { phase: "stopped", summary: "Input ended" };
    if (reason) {
      return { phase: "stopped", summary: `Halted with status ${machine.report().status}` };
    }
    const words = stop.reason === "breakpoint"
      ? "At a breakpoint"
      : describeStop(this.#debugger)[0];
    return { phase: "paused", summary: this.#refusal ?? words ?? "Paused" };
  }

  #memory({ at, length }: NonNullable<Query["memory"]>, core: Core): Dump {
    const { memory } = this.#debugger.machine;
    try {
      const address = this.#debugger.evaluate(at, core);
      const bytes = Array.from(
        { length },
        (_, index) => memory.isRam(address + index) ? memory.bytes[address + index] : undefined,
      );
      return { address, bytes };
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return { address: 0, bytes: [], error: error.message };
    }
  }
}
