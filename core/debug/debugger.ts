// A debugger that runs both ways. Every front shares it: the command line, DAP, a Web Worker.
//
// A motion (`continue`, `step`, `back`...) lets the event loop turn while it runs, and resolves to
// why it stopped; `pause` cuts it short. One runs at a time. Points and input may change meanwhile.
// Time is the machine's instruction count. Going forward over the past prints and writes nothing.
// inspect.ts reads stacks and code, and describe.ts puts stops and points in words.

import { DuckyError } from "../common/error.ts";
import type { Loaded } from "../machine/boot/loader.ts";
import type { Core } from "../machine/cpu/core.ts";
import { Driver } from "../machine/driver.ts";
import type { InputQueue } from "../machine/input.ts";
import type { Machine } from "../machine/machine.ts";
import type { Reason } from "../machine/report.ts";
import type { Edit } from "./edit.ts";
import { parseExpression, ramFrom, requireRam } from "./expression.ts";
import { finishGoal, stepGoal, type Unit } from "./goals.ts";
import { History } from "./history.ts";
import { Points } from "./points.ts";
import { findRegister } from "./registers.ts";
import { RunControl, type Stop } from "./run_control.ts";
import { Symbols } from "../machine/symbols.ts";

export type { Stop };

export interface DebuggerOptions {
  /** The programs whose symbols and lines are known. More can be added to `symbols`. */
  programs?: Loaded[];
  /** In bytes. */
  historyLimit?: number;
  /** The machine goes no further than this instruction count. */
  maxSteps?: number;
  /** Whether to stop, rather than wait, when the guest seems to need `type` to go on. */
  stopWhenWaiting?: boolean;
}

export class Debugger {
  /** For feeding input and holding for output. Leave running it, and its `onTurn`, to this class. */
  readonly driver: Driver;
  readonly symbols: Symbols = new Symbols(() => this.core);
  readonly points: Points;
  readonly history: History;
  /** The selected core, which steps and expressions are about. A stop selects the core it is about. */
  core: Core;
  /** Why the last motion ended. */
  stop: Stop = { reason: "entry" };
  /** Called every few milliseconds during a motion: the time to draw the machine. */
  onTurn?: () => void;

  readonly #control: RunControl;
  #isRunning = false;

  /** The machine must have its engine already. It stays where it is until a motion is asked for. */
  constructor(readonly machine: Machine, options: DebuggerOptions = {}) {
    for (const { program, base } of options.programs ?? []) this.symbols.add(program, base);
    this.driver = new Driver(machine);
    this.points = new Points(machine, this.symbols);
    this.history = new History(machine, options.historyLimit);
    this.core = machine.processor.current;
    this.#control = new RunControl(this, options);
    for (const configured of machine.config.breakpoints) {
      try {
        this.points.addConfigured(configured);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        machine.warn(`a point of the configuration is left out: ${error.message}`);
      }
    }
  }

  get isRunning(): boolean {
    return this.#isRunning;
  }

  continue(): Promise<Stop> {
    return this.#move(() => this.#control.forward(Infinity));
  }

  /** Executes instructions of the whole machine, on whichever cores have their turn. */
  stepInstructions(count: number = 1): Promise<Stop> {
    return this.#move(() => this.#control.forward(count));
  }

  /** Moves the selected core by one unit, into calls and interrupts. */
  step(unit: Unit = "line"): Promise<Stop> {
    return this.#move(() => this.#control.pursue(stepGoal(this.core, this.symbols, unit, false)));
  }

  /** Moves the selected core by one unit, over calls and interrupts. */
  next(unit: Unit = "line"): Promise<Stop> {
    return this.#move(() => this.#control.pursue(stepGoal(this.core, this.symbols, unit, true)));
  }

  /** Runs until the selected core returns from its function or handler. */
  finish(): Promise<Stop> {
    return this.#move(() => this.#control.pursue(finishGoal(this.core)));
  }

  /** Undoes instructions of the whole machine. Points do not stop it. */
  back(count: number = 1): Promise<Stop> {
    return this.#move(() => this.#control.back(count));
  }

  /** Moves the selected core back by one unit. A line goes over calls, and an instruction into them. */
  stepBack(unit: Unit = "line"): Promise<Stop> {
    return this.#move(() => this.#control.stepBack(this.core, unit));
  }

  /** Goes back to the last hit of a point: to just before the instruction that hit it. */
  reverseContinue(): Promise<Stop> {
    return this.#move(() => this.#control.search());
  }

  /** Ends the motion that is under way, if there is one. */
  pause(reason: "paused" | Extract<Reason, "timeout" | "interrupted"> = "paused"): void {
    if (this.#isRunning) this.#control.interrupt(reason);
  }

  /** The unsigned value of an expression; see expression.ts. */
  evaluate(text: string, core: Core = this.core): number {
    return parseExpression(text, this.symbols)(core) >>> 0;
  }

  /** The addresses of `FILE:LINE`, or the one of an expression. */
  locate(text: string): number[] {
    const [, file, line] = /^(.+):(\d+)$/.exec(text.trim()) ?? [];
    if (!file) return [this.evaluate(text)];
    const code = this.symbols.codeOf(file, Number(line));
    if (code) return code.addresses;
    throw new DuckyError(
      this.symbols.codeOf(file, 1)
        ? `${file} has no code at or after line ${line}`
        : `no lines of ${file} are known; assemble it with -g, and load its symbols`,
    );
  }

  /** A copy of memory. It is shorter than `length` where RAM ends or a device begins. */
  read(address: number, length: number): Uint8Array {
    const { memory } = this.machine;
    return memory.bytes.slice(address, address + ramFrom(memory, address, length));
  }

  /** Like every change, it discards the future. */
  write(address: number, bytes: Uint8Array): void {
    requireRam(this.machine.memory, address, bytes.length);
    this.#edit({ address, bytes: [...bytes] });
  }

  /**
   * The memory that an expression is about: what `*ADDRESS`, `short(ADDRESS)` or `byte(ADDRESS)`
   * reads, all of the data that a label names, or else the word at an address.
   */
  rangeOf(text: string, core: Core = this.core): { address: number; length: number } {
    const expression = parseExpression(text, this.symbols);
    const { memory } = expression;
    if (memory) return { address: memory.address(core) >>> 0, length: memory.width };
    const address = expression(core) >>> 0;
    const symbol = this.symbols.symbolAt(address)?.symbol;
    const isData = symbol?.name === text.trim() && symbol.type !== "function" && symbol.size > 0;
    return { address, length: isData ? symbol.size : 4 };
  }

  /** Sets a register, or at most the first word of `rangeOf(target)`. */
  assign(target: string, value: number, core: Core = this.core): void {
    const { register } = parseExpression(target, this.symbols);
    if (!register) {
      const { address, length } = this.rangeOf(target, core);
      const bytes = Uint8Array.of(value, value >> 8, value >> 16, value >> 24);
      return this.write(address, bytes.subarray(0, length));
    }
    if (!findRegister(register)!.set) throw new DuckyError(`${register} is read-only`);
    this.#edit({ core: this.machine.processor.cores.indexOf(core), register, value: value >>> 0 });
  }

  /** Types on the first keyboard. At rest in the past, this replaces the future and its input. */
  type(text: Uint8Array | string): void {
    this.#keyboard().push(text);
    this.driver.wake();
  }

  /** Ends the first keyboard's input. */
  endInput(): void {
    this.#keyboard().end();
    this.driver.wake();
  }

  #keyboard(): InputQueue {
    const [input] = this.machine.inputs.values();
    if (!input) throw new DuckyError("the machine has no keyboard");
    if (input.ended) throw new DuckyError("the keyboard's input has ended");
    if (!this.#isRunning && !this.machine.events.live) {
      this.#requireChangeable();
      this.history.discardFuture();
      input.discardPending();
    }
    return input;
  }

  #edit(edit: Edit): void {
    this.#requireChangeable();
    this.history.edit(edit);
  }

  #requireChangeable(): void {
    this.#requireRest();
    if (this.machine.events.subscribers.some((log) => !log.undoes)) {
      throw new DuckyError("the run is being recorded, and a recording cannot hold such a change");
    }
  }

  #requireRest(): void {
    if (this.#isRunning) throw new DuckyError("the machine is running; pause it first");
  }

  async #move(motion: () => Promise<Stop>): Promise<Stop> {
    this.#requireRest();
    this.#isRunning = true;
    try {
      this.stop = await this.#control.perform(motion);
    } finally {
      this.#isRunning = false;
    }
    const { fault, current } = this.machine.processor;
    this.core = fault?.core ?? this.stop.core ?? current;
    return this.stop;
  }
}
