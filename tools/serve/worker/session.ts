// One machine under the debugger: the page's commands in, and views of it out.

import { type Diagnostic, DuckyError } from "../../../core/common/error.ts";
import { parseHdt } from "../../../core/config/hdt/hdt.ts";
import { Debugger, type Stop } from "../../../core/debug/debugger.ts";
import { describeStop } from "../../../core/debug/describe.ts";
import { variableOf } from "../../../core/debug/variables.ts";
import { frameOf } from "../../../core/machine/devices/display/frame.ts";
import { explainDeadlock, explainFault, nameOf } from "../../../core/machine/explain.ts";
import { TypedKeys } from "../../../core/machine/input.ts";
import type { SourceLine } from "../../../core/object/symbols.ts";
import type { Commands, Loaded, Motion } from "../protocol.ts";
import type { PointView, Query, View } from "../view.ts";
import { codeOf, coreOf, dumpOf, orElse, pagesOf, stackOf, variablesOf } from "./inspect.ts";
import type { Started } from "./start.ts";

/** A terminal answers some escape sequences, so a guest can type to itself without ever reading. */
const MAX_UNREAD_INPUT = 1 << 20;
const WORD_SIZE = 4;

const MOTIONS: Record<Motion, (debug: Debugger) => Promise<Stop>> = {
  "run": (debug) => debug.continue(),
  "step": (debug) => debug.step(),
  "over": (debug) => debug.next(),
  "out": (debug) => debug.finish(),
  "instruction-step": (debug) => debug.step("instruction"),
  "back": (debug) => debug.stepBack(),
  "rewind": (debug) => debug.reverseContinue(),
  "instruction-back": (debug) => debug.stepBack("instruction"),
};

export class Session {
  readonly description: Loaded["machine"];
  readonly #keys = new TypedKeys();
  readonly #debugger: Debugger;
  #breakpointIds: number[] = [];
  /** The points that are not on lines, by their ids. */
  readonly #points = new Map<number, PointView>();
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
    const debug = this.#debugger;
    for (const id of this.#breakpointIds.splice(0)) debug.points.delete(id);
    return lines.map(({ file, line }) =>
      orElse(() => {
        const sites = debug.sitesOfLine(file, line);
        if (sites.length > 0) this.#breakpointIds.push(debug.points.addBreakpoint(sites).id);
        return sites.length > 0;
      }, () => false)
    );
  }

  addPoint({ kind, expression }: Pick<PointView, "kind" | "expression">): void {
    const debug = this.#debugger;
    const { id, sites: [{ address }] } = kind === "break"
      ? debug.points.addBreakpoint([debug.evaluate(expression)])
      : debug.watch(kind, expression);
    const isKnown = this.#points.values().some((old) =>
      old.kind === kind && old.address === address && old.expression === expression
    );
    if (isKnown) debug.points.delete(id);
    else this.#points.set(id, { id, kind, expression, address });
  }

  removePoint(id: number): void {
    if (this.#points.delete(id)) this.#debugger.points.delete(id);
  }

  select({ core, depth = 0 }: Parameters<Commands["select"]>[0]): void {
    const debug = this.#debugger;
    debug.core = debug.machine.processor.cores[core ?? -1] ?? debug.core;
    debug.frame = debug.frames(debug.core, depth + 1).at(-1)!;
  }

  /** The panel of registers shows the core's own, whichever frame is selected. */
  assign({ expression, value }: Parameters<Commands["assign"]>[0]): void {
    const debug = this.#debugger;
    debug.assign(expression, value, /^\$\w+$/.test(expression) ? debug.core : debug.frame);
  }

  evaluate(expression: string): ReturnType<Commands["evaluate"]> {
    const debug = this.#debugger;
    return orElse(() => variableOf(debug, expression, debug.frame), () => undefined);
  }

  async go(motion: Motion): Promise<void> {
    const debug = this.#debugger;
    const isFirstStep = debug.machine.instructions === 0 &&
      (motion === "step" || motion === "over");
    const move = isFirstStep && this.started.hasMain ? () => debug.start() : MOTIONS[motion];
    this.#refusal = undefined;
    const moveAndLook = async (): Promise<void> => {
      const { reason } = await move(debug);
      // A program that is paused is most often waiting in the library, for a line of its own.
      const own = reason === "paused" && debug.frames().find(({ isLibrary }) => !isLibrary);
      if (own && own.source) debug.frame = own;
    };
    await (this.#motion = moveAndLook().catch((error) => {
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

  look({ screen, variables, code, memory, pages }: Query): View {
    const debug = this.#debugger;
    const { machine, core, frame, symbols } = debug;
    const [display] = machine.screens.values();
    const showsFrames = variables && !debug.isRunning;
    // A core that has halted or sleeps is already past the instruction that made it so.
    const isPast = frame.depth === 0 && core.activity !== "running";
    return {
      ...this.#state(),
      instructions: machine.instructions,
      core: coreOf(debug),
      depth: frame.depth,
      line: isPast ? symbols.lineAt(core.ip - WORD_SIZE) : frame.source,
      points: [...this.#points.values()],
      screen: screen && display ? frameOf(display) : undefined,
      stack: showsFrames ? stackOf(debug) : undefined,
      variables: showsFrames ? variablesOf(debug, variables) : undefined,
      code: code && codeOf(debug, code),
      memory: memory && dumpOf(debug, memory),
      pages: pages && pagesOf(debug, pages),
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
        trouble: explainFault(processor, symbols, stop.jump),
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
    // The page shows no point's number.
    const words = describeStop(this.#debugger)[0]
      ?.replace(/^Breakpoint \d+/, "At a breakpoint").replace(/^Watchpoint \d+/, "At a watchpoint");
    return { phase: "paused", summary: this.#refusal ?? words ?? "Paused" };
  }
}
