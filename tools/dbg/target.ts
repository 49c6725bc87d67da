// The machine that a command line describes, under a debugger. Both fronts open and close one.

import { infoOf } from "../../core/debug/c/info.ts";
import { Debugger, type Stop } from "../../core/debug/debugger.ts";
import type { Sink } from "../../core/host/streams.ts";
import { loadEngine } from "../../core/machine/engine.ts";
import type { Reason } from "../../core/machine/report.ts";
import type { Program } from "../../core/machine/symbols.ts";
import type { SourceLine } from "../../core/object/symbols.ts";
import type { Messages } from "../cli/messages.ts";
import { type Instruments, startInstruments } from "../vm/instruments.ts";
import { addPlaced, readPlaced } from "../vm/placed.ts";
import { Session } from "../vm/session.ts";
import { Wiring } from "../vm/wiring.ts";
import type { DbgFlags } from "./flags.ts";
import { folderOf, Sources } from "./sources.ts";

export interface Front {
  messages: Messages;
  /** For what the guest prints. */
  stdout: Sink;
  /** Whether keys from a terminal go to the guest. */
  isTyped: boolean;
  /** See `DebuggerOptions`. */
  stopWhenWaiting: boolean;
}

export interface Display {
  expression: string;
  format?: string;
}

export class Target {
  readonly sources: Sources;
  /** What is shown at every stop, by its number. */
  readonly displays: Map<number, Display> = new Map();
  /** Where `list` goes on. */
  listed?: SourceLine;
  /** Why the machine stopped for good, if it ever did. A recording ends for that reason. */
  #ending?: Reason;

  private constructor(
    readonly dbg: Debugger,
    private readonly session: Session,
    private readonly wiring: Wiring,
    private readonly instruments: Instruments,
    private readonly flags: DbgFlags,
    private readonly messages: Messages,
  ) {
    this.sources = new Sources(dbg.symbols, [folderOf(flags["machine-config"] ?? "")]);
  }

  static async open(flags: DbgFlags, program: string | undefined, front: Front): Promise<Target> {
    const { messages, stdout, isTyped, stopWhenWaiting } = front;
    const session = await Session.open({ ...flags, isDebugged: true, isTyped }, program, messages);
    const { machine, machine: { processor, events } } = session;
    await loadEngine(machine);

    // The instruments go under the debugger, and are passed by while it repeats the past.
    const plain = processor.engine;
    let instrumented = plain;
    processor.engine = { run: (core) => (events.muted ? plain : instrumented).run(core) };
    const dbg = new Debugger(machine, {
      historyLimit: flags.history,
      maxSteps: flags["max-steps"],
      stopWhenWaiting,
    });
    const wiring = await Wiring.connect(machine, dbg.driver, messages, {
      keepsStdin: true,
      stdout,
      maxOutput: flags["max-output"],
    });
    const outermost = processor.engine;
    processor.engine = plain;
    const instruments = await startInstruments(session, flags, wiring);
    [instrumented, processor.engine] = [processor.engine, outermost];
    dbg.onTurn = () => {
      instruments.flush();
      wiring.update();
      session.update(dbg.driver);
    };

    const target = new Target(dbg, session, wiring, instruments, flags, messages);
    dbg.symbols.programs.push(...(await session.symbols()).programs);
    target.#checkTables(dbg.symbols.programs);
    return target;
  }

  /** `text` is `PATH[@ADDRESS]`. */
  async loadSymbols(text: string): Promise<Program[]> {
    const programs = addPlaced(this.dbg.symbols, await readPlaced(text, this.messages));
    this.#checkTables(programs);
    return programs;
  }

  /** Waits for a motion, at most for `--timeout`, and then for the guest's output. */
  async follow(motion: Promise<Stop>): Promise<Stop> {
    const { timeout } = this.flags;
    const timer = timeout && setTimeout(() => this.dbg.pause("timeout"), 1000 * timeout);
    try {
      return await motion;
    } finally {
      clearTimeout(timer);
      this.#ending ??= this.dbg.machine.reason;
      await this.wiring.drain();
    }
  }

  /** For a signal that ends the tool. */
  interrupt(): void {
    this.dbg.pause("interrupted");
    this.session.noteStop("interrupted");
  }

  async saveSnapshot(path: string): Promise<void> {
    this.session.checkOutput(path);
    this.#warnOfLaterWrites();
    this.dbg.machine.sync();
    await this.session.saveSnapshot([path], this.dbg.machine.reason);
  }

  /** Writes what the flags ask for, of the present moment. Returns whether all of it was written. */
  async close(): Promise<boolean> {
    const reason = this.#reason;
    if (this.flags.record) await this.#endRecording();
    if (this.flags.snapshot || this.flags["save-disk"].length > 0) this.#warnOfLaterWrites();
    await this.wiring.finish();
    const { timeout } = this.flags;
    if (timeout) {
      Deno.unrefTimer(setTimeout(() => this.session.noteStop("timeout"), 1000 * timeout));
    }
    const report = this.dbg.machine.report(reason);
    return await this.session.close(report, this.instruments.save) === report.status;
  }

  /** Those of users' programs, which are many, are read only when they are needed. */
  #checkTables(programs: Program[]): void {
    for (const program of programs.filter(({ rivals }) => rivals.length <= 1)) {
      const { problem } = infoOf(program);
      if (problem) {
        this.messages.warn(`${problem}; only its lines are known`, { file: program.path });
      }
    }
  }

  get #reason(): Reason {
    const { machine, stop: { reason } } = this.dbg;
    return machine.reason ??
      (reason === "step-limit" || reason === "timeout" ? reason : "interrupted");
  }

  /** A recording holds all of the run, so it must end at the edge. */
  async #endRecording(): Promise<void> {
    const { dbg, dbg: { machine, points } } = this;
    const behind = dbg.history.edge - machine.instructions;
    for (const { id } of points.all) points.delete(id);
    if (behind > 0) await dbg.stepInstructions(behind);
    machine.events.catchUp();
    await this.session.endRecording(this.#ending ?? this.#reason);
    await dbg.back(behind);
  }

  #warnOfLaterWrites(): void {
    if (!this.dbg.history.hasLaterWrites) return;
    this.messages.warn(
      "the disks hold writes from after this moment, and what is saved keeps them",
    );
  }
}
