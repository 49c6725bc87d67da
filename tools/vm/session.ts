// A machine as a command line describes it, with the host's files: opened once, run by whichever
// tool, and closed once. Closing writes what the flags ask for, however the run has ended.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import type { Driver } from "../../core/machine/driver.ts";
import type { Machine } from "../../core/machine/machine.ts";
import { NOT_STARTED, type Reason, type Report, STATUSES } from "../../core/machine/report.ts";
import type { Symbols } from "../../core/machine/symbols.ts";
import { CONFIG_FLAGS } from "../cli/config_flags.ts";
import { isGiven, UsageError } from "../cli/flags.ts";
import { isStdout, refuseTerminal } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { MachineFlags } from "./flags.ts";
import { checkOutputOfRun, checkOutputs, deliver } from "./outputs.ts";
import { makePlan } from "./plan.ts";
import type { Recording } from "./record.ts";
import { writeReport } from "./report.ts";
import { type Started, startPlan } from "./start.ts";
import { Abandoned, type Stop } from "./stopping.ts";
import { markTerminals } from "./wiring.ts";

export class Session {
  readonly machine: Machine;
  readonly #stopped = Promise.withResolvers<Stop>();
  #recording?: Recording;
  #symbols?: Promise<Symbols>;
  #diskSavers: (() => Promise<void>)[] = [];

  private constructor(
    readonly started: Started,
    readonly flags: MachineFlags,
    private readonly messages: Messages,
  ) {
    this.machine = started.machine;
  }

  /** `path` is the PROGRAM argument. The machine is on the interpreter, and has no streams yet. */
  static async open(
    flags: MachineFlags,
    path: string | undefined,
    messages: Messages,
  ): Promise<Session> {
    const session = new Session(await start(flags, path, messages), flags, messages);
    if (flags.symbols?.length) await session.symbols();
    checkOutputs(flags, session.machine.config);
    if (flags.screenshot && session.machine.screens.size === 0) {
      throw new DuckyError("--screenshot needs an svga device, and the configuration has none");
    }
    const { started } = session;
    if (!flags.replay) markTerminals(session.machine, flags.isTyped ?? Deno.stdin.isTerminal());
    const stopped = session.#stopped.promise;
    if (flags["save-disk"].length > 0) {
      const { prepareSaving } = await import("./save_disk.ts");
      session.#diskSavers = flags["save-disk"].map((each) => prepareSaving(started, each, stopped));
    }
    if (flags.record) {
      const { record } = await import("./record.ts");
      session.#recording = await record(started, flags.record, stopped);
    }
    return session;
  }

  /** Whether the reader of the recording has gone. */
  get isClosed(): boolean {
    return this.#recording?.isClosed ?? false;
  }

  /** Finds now, and not after a long run, that a file must not or cannot be written. */
  checkOutput(path: string): void {
    if (isStdout(path)) refuseTerminal();
    checkOutputOfRun(path, this.flags, this.machine.config);
  }

  /** Those of the program, and of `--symbols`. */
  symbols(): Promise<Symbols> {
    return this.#symbols ??= this.#loadSymbols();
  }

  /** To be called after each turn, so that a recording outlives a process that is killed. */
  update(driver: Driver): void {
    this.#recording?.update(driver);
  }

  /** Tells of a timeout or a signal, after which a pipe that nobody reads is given up. */
  noteStop(stop: Stop): void {
    this.#stopped.resolve(stop);
  }

  /** `close` does this too. */
  async endRecording(reason: Reason): Promise<void> {
    const recording = this.#recording;
    this.#recording = undefined;
    await recording?.finish(reason);
  }

  async saveSnapshot(paths: string[], reason: Reason | undefined): Promise<void> {
    if (paths.length === 0) return;
    const { snapshotOf } = await import("./saving.ts");
    const { encodeSnapshot } = await import("../../core/machine/replay/snapshot_file.ts");
    const standalone = this.flags.replay !== undefined;
    const bytes = await encodeSnapshot({ ...snapshotOf(this.started, { standalone }), reason });
    for (const path of paths) await deliver(path, [bytes], this.#stopped.promise);
  }

  /**
   * Returns the exit status, which is the report's too. One file that cannot be written does not cost
   * the others, of which `saveMore` may write some.
   */
  async close(report: Report, saveMore?: () => void): Promise<number> {
    const { machine, flags } = this;
    const outcome = { ...report };
    const steps = [
      () => machine.sync(),
      () => this.endRecording(report.reason),
      ...this.#diskSavers,
      () => this.saveSnapshot(snapshotPaths(flags, machine.config), report.reason),
      () => this.#saveScreenshot(),
      () => saveMore?.(),
      () => flags.report && writeReport(flags.report, outcome, this.#stopped.promise),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        for (const diagnostic of error.diagnostics) this.messages.report(diagnostic);
        outcome.status = error instanceof Abandoned ? STATUSES[error.stop] : NOT_STARTED;
      }
    }
    return outcome.status;
  }

  async #loadSymbols(): Promise<Symbols> {
    const { Symbols } = await import("../../core/machine/symbols.ts");
    const { addPlaced, readPlaced } = await import("./placed.ts");
    const { loaded, machine: { config, processor } } = this.started;
    const symbols = new Symbols(() => processor.current);
    if (loaded) symbols.add(loaded.program, loaded.base, config.bootloader.file);
    for (const text of this.flags.symbols ?? []) {
      addPlaced(symbols, await readPlaced(text, this.messages));
    }
    return symbols;
  }

  async #saveScreenshot(): Promise<void> {
    if (!this.flags.screenshot) return;
    const { frameOf } = await import("../../core/machine/devices/display/frame.ts");
    const { encodePng } = await import("../../core/machine/devices/display/png.ts");
    const [screen] = this.machine.screens.values();
    await deliver(this.flags.screenshot, [await encodePng(frameOf(screen))], this.#stopped.promise);
  }
}

async function start(
  flags: MachineFlags,
  path: string | undefined,
  messages: Messages,
): Promise<Started> {
  const { restore, replay, record } = flags;
  if (replay && (restore || record)) {
    throw new UsageError(`--replay cannot go with ${restore ? "--restore" : "--record"}`);
  }
  if (replay && flags["save-disk"].length > 0) {
    throw new UsageError("a replay has no disks, so --replay cannot go with --save-disk");
  }
  if (!restore && !replay) {
    const plan = await makePlan(flags, path, messages);
    const started = await startPlan(plan, flags, messages);
    const isSaved = record || flags.isDebugged || snapshotPaths(flags, plan.config).length > 0;
    if (!isSaved) return started;
    return { ...started, fingerprint: (await import("./saving.ts")).fingerprintOf(plan) };
  }
  const names = [...Object.keys(CONFIG_FLAGS), "hdt", "poke", ...replay ? ["disk"] : []];
  const isDescribed = path || names.some((name) => isGiven(flags[name as keyof MachineFlags]));
  const plan = isDescribed ? await makePlan(flags, path, messages) : undefined;
  const { startReplay, startSnapshot } = await import("./saving.ts");
  return (replay ? startReplay : startSnapshot)(replay ?? restore!, plan, flags, messages);
}

function snapshotPaths({ snapshot, replay }: MachineFlags, config: Config): string[] {
  const configured = replay ? [] : devicesOf(config, "snapshot").map(({ filepath }) => filepath);
  return snapshot ? [snapshot, ...configured] : configured;
}
