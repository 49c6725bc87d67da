// A machine as a command line describes it, with the host's files: opened once, run by whichever
// tool, and closed once. Closing writes what the flags ask for, however the run has ended.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { readStart, statIfPossible } from "../../core/host/files.ts";
import type { Machine } from "../../core/machine/machine.ts";
import { NOT_STARTED, type Reason } from "../../core/machine/report.ts";
import type { SymbolTable } from "../../core/object/symbols.ts";
import { CONFIG_FLAGS } from "../cli/config_flags.ts";
import { UsageError } from "../cli/flags.ts";
import { isStandardStream, writeOutput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { MachineFlags } from "./flags.ts";
import { checkOutput, checkOutputs } from "./outputs.ts";
import { makePlan } from "./plan.ts";
import type { Recording } from "./record.ts";
import { devicesOf, type Started, startPlan } from "./start.ts";

const REPORT_START = '{"status":';

export class Session {
  readonly machine: Machine;
  #recording?: Recording;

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
    checkOutputs(flags, session.machine.config);
    if (flags.screenshot && session.machine.screens.size === 0) {
      throw new DuckyError("--screenshot needs an svga device, and the configuration has none");
    }
    if (flags.record) {
      const { record } = await import("./record.ts");
      session.#recording = await record(session.started, flags.record);
    }
    return session;
  }

  /** Finds now, and not after a long run, that a file must not or cannot be written. */
  checkOutput(path: string | undefined): void {
    if (!isStandardStream(path)) checkOutput(path, this.flags, this.machine.config);
  }

  async symbols(): Promise<SymbolTable | undefined> {
    const { loaded } = this.started;
    const { SymbolTable } = await import("../../core/object/symbols.ts");
    return loaded && new SymbolTable(loaded.program, loaded.base);
  }

  /** To be called now and then, so that a recording outlives a process that is killed. */
  update(): void {
    this.#recording?.update();
  }

  /** `close` does this too. */
  endRecording(reason: Reason): void {
    this.#recording?.finish(reason);
    this.#recording = undefined;
  }

  async saveSnapshot(paths: string[], reason: Reason | undefined): Promise<void> {
    if (paths.length === 0) return;
    const { snapshotOf } = await import("./saving.ts");
    const { encodeSnapshot } = await import("../../core/machine/replay/snapshot_file.ts");
    const standalone = this.flags.replay !== undefined;
    const bytes = await encodeSnapshot({ ...snapshotOf(this.started, { standalone }), reason });
    for (const path of paths) writeOutput(path, bytes);
  }

  /**
   * Returns the exit status. One file that cannot be written does not cost the others, of which
   * `saveMore` may write some.
   */
  async close(reason: Reason, saveMore?: () => void): Promise<number> {
    const { machine, flags } = this;
    const outcome = machine.report(reason);
    const steps = [
      () => machine.sync(),
      () => this.endRecording(reason),
      () => this.saveSnapshot(snapshotPaths(flags, machine.config), reason),
      () => this.#saveScreenshot(),
      () => saveMore?.(),
      () => flags.report && writeOutput(flags.report, `${JSON.stringify(outcome)}\n`),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        for (const diagnostic of error.diagnostics) this.messages.report(diagnostic);
        outcome.status = NOT_STARTED;
      }
    }
    return outcome.status;
  }

  async #saveScreenshot(): Promise<void> {
    if (!this.flags.screenshot) return;
    const { frameOf } = await import("../../core/machine/devices/display/frame.ts");
    const { encodePng } = await import("../../core/machine/devices/display/png.ts");
    const [screen] = this.machine.screens.values();
    writeOutput(this.flags.screenshot, await encodePng(frameOf(screen)));
  }
}

/** Writes `--report` for a machine that an error has kept from starting, or from going on. */
export function reportFailure(error: DuckyError, path: string): void {
  if (!isReplaceable(path)) return;
  const outcome = { status: NOT_STARTED, error: error.message, instructions: 0, cores: [] };
  try {
    writeOutput(path, `${JSON.stringify(outcome)}\n`);
  } catch { /* The first error is the one to tell. */ }
}

/** The inputs may not all be known yet, so of files with content only an earlier report is. */
function isReplaceable(path: string): boolean {
  const old = statIfPossible(path);
  if (!old?.isFile || old.size === 0) return true;
  return new TextDecoder().decode(readStart(path, REPORT_START.length)) === REPORT_START;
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
  if (!restore && !replay) {
    const plan = await makePlan(flags, path, messages);
    const started = await startPlan(plan, flags, messages);
    const isSaved = record || flags.isDebugged || snapshotPaths(flags, plan.config).length > 0;
    if (!isSaved) return started;
    return { ...started, fingerprint: (await import("./saving.ts")).fingerprintOf(plan) };
  }
  const names = [...Object.keys(CONFIG_FLAGS), "hdt", "poke", ...replay ? ["disk"] : []];
  const isDescribed = path || names.some((name) => String(flags[name as keyof MachineFlags] ?? ""));
  const plan = isDescribed ? await makePlan(flags, path, messages) : undefined;
  const { startReplay, startSnapshot } = await import("./saving.ts");
  return (replay ? startReplay : startSnapshot)(replay ?? restore!, plan, flags, messages);
}

function snapshotPaths({ snapshot, replay }: MachineFlags, config: Config): string[] {
  const configured = replay ? [] : devicesOf(config, "snapshot").map(({ filepath }) => filepath);
  return snapshot ? [snapshot, ...configured] : configured;
}
