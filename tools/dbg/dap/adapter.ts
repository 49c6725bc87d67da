// The Debug Adapter Protocol front: the life of a session, and the requests that move the machine.
//
//   initialize, launch -> `initialized` -> set points, configurationDone -> `stopped` ... disconnect
//
// Requests are served one at a time. One that moves the machine is answered at once, and a `stopped`
// event follows. A halt is a stop like any other, and going on from it ends the session.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import type { Debugger, Stop } from "../../../core/debug/debugger.ts";
import { describeStop } from "../../../core/debug/describe.ts";
import type { Unit } from "../../../core/debug/goals.ts";
import { mainOf } from "../../../core/debug/places.ts";
import { TypedKeys } from "../../../core/machine/input.ts";
import { claimStdin, ClosedPipe } from "../../cli/io.ts";
import type { DbgFlags } from "../flags.ts";
import { commandIn, QUIT } from "../interpreter.ts";
import type { Target } from "../target.ts";
import { Breakpoints } from "./breakpoints.ts";
import { type Defaults, launch, type LaunchArguments } from "./launch.ts";
import { Naming } from "./naming.ts";
import { State } from "./state.ts";
import { Transport } from "./transport.ts";
import { Variables } from "./variables.ts";

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
  supportsTerminateRequest: true,
};

type Motion = (dbg: Debugger, unit: Unit) => Promise<Stop>;

const MOTIONS: Record<string, Motion> = {
  continue: (dbg) => dbg.continue(),
  next: (dbg, unit) => dbg.next(unit),
  stepIn: (dbg, unit) => dbg.step(unit),
  stepOut: (dbg) => dbg.finish(),
  stepBack: (dbg, unit) => dbg.stepBack(unit),
  reverseContinue: (dbg) => dbg.reverseContinue(),
};

/** The others keep their names, which the protocol allows. */
const REASONS: Partial<Record<Stop["reason"], string>> = {
  "paused": "pause",
  "interrupted": "pause",
  "history-start": "entry",
  "fault": "exception",
  "deadlock": "exception",
};

interface Launched {
  target: Target;
  options: LaunchArguments;
  naming: Naming;
  breakpoints: Breakpoints;
  state: State;
  variables: Variables;
}

/** Serves one session, and returns the exit status. */
export async function serve(flags: DbgFlags, program: string | undefined): Promise<number> {
  claimStdin("the protocol");
  const transport = new Transport();
  const adapter = new Adapter(transport, { flags, program });
  try {
    for await (const request of transport.requests()) {
      await adapter.serve(request);
      if (request.command === "disconnect") break;
    }
  } finally {
    await adapter.close();
  }
  return await adapter.close() ? 0 : 1;
}

class Adapter {
  #client: Partial<Dap.InitializeRequestArguments> = {};
  #launched?: Launched;
  readonly #keys = new TypedKeys();
  /** The motion that is under way, up to its `stopped` event. */
  #moving?: Promise<void>;
  #closing?: Promise<boolean>;
  /** What follows the response to the current request. */
  #afterwards?: () => void;

  constructor(private readonly transport: Transport, private readonly defaults: Defaults) {}

  async serve(request: Dap.Request): Promise<void> {
    this.#afterwards = undefined;
    try {
      this.transport.respond(request, await this.#answer(request.command, request.arguments ?? {}));
    } catch (error) {
      if (error instanceof ClosedPipe) throw error;
      // Arguments of the wrong shape fail in many ways, and none should end the session.
      const prefix = error instanceof DuckyError ? "" : `${request.command} is malformed: `;
      return this.transport.refuse(request, prefix + (error as Error).message);
    }
    (this.#afterwards as (() => void) | undefined)?.();
  }

  /** Returns whether all files could be written. */
  close(): Promise<boolean> {
    return this.#closing ??= (async () => {
      this.#launched?.target.dbg.pause();
      await this.#moving;
      return await this.#launched?.target.close() ?? true;
    })();
  }

  // deno-lint-ignore no-explicit-any
  async #answer(command: string, args: any): Promise<object | void> {
    switch (command) {
      case "initialize":
        this.#client = args;
        return CAPABILITIES;
      case "launch":
        return await this.#launch(args);
      case "disconnect":
        return void await this.close();
    }
    if (!this.#launched) throw new DuckyError(`${command} needs a launch first`);
    const { target: { dbg }, naming, breakpoints, state, variables } = this.#launched;
    if (Object.hasOwn(MOTIONS, command)) return this.#startMotion(command, args);
    switch (command) {
      case "configurationDone":
        this.#requireRest();
        return void (this.#afterwards = () => this.#start());
      case "pause":
        return dbg.pause();
      case "terminate":
        await this.close();
        return void (this.#afterwards = () => this.#tellEnd());
      case "setExceptionBreakpoints":
        return {};
      case "evaluate":
        return args.context === "repl" ? await this.#console(args) : variables.evaluate(args);
      case "duckyInput":
        return this.#type(String(args.text));
      case "source":
        return naming.source(args);
      case "setBreakpoints":
      case "setFunctionBreakpoints":
      case "setInstructionBreakpoints":
      case "dataBreakpointInfo":
      case "setDataBreakpoints":
        return breakpoints[command](args);
      case "threads":
        return state.threads();
      case "scopes":
      case "variables":
      case "setVariable":
      case "setExpression":
        return variables[command](args);
      case "stackTrace":
      case "readMemory":
      case "writeMemory":
      case "disassemble":
        return state[command](args);
    }
    throw new DuckyError(`${command} is not supported`);
  }

  async #launch(options: LaunchArguments): Promise<void> {
    if (this.#launched) throw new DuckyError("a machine has been launched already");
    const target = await launch(options, this.defaults, this.transport);
    const naming = new Naming(target, this.#client);
    const [state, variables] = [new State(target.dbg, naming), new Variables(target.dbg, naming)];
    const breakpoints = new Breakpoints(target.dbg, naming, variables);
    this.#launched = { target, options, naming, breakpoints, state, variables };
    this.#afterwards = () => this.transport.emit("initialized");
  }

  #start(): void {
    const { target, target: { dbg }, options: { stopOnEntry, noDebug } } = this.#launched!;
    if (noDebug) { for (const point of dbg.points.all) point.enabled = false; }
    if (!stopOnEntry || noDebug) return this.#follow(() => target.follow(dbg.continue()));
    if (!dbg.frame.isLibrary || !mainOf(dbg.symbols)) return this.#tellStop();
    this.#follow(async () => {
      if ((await target.follow(dbg.start())).reason === "step") dbg.stop.reason = "entry";
    });
  }

  #type(text: string): void {
    const { dbg } = this.#launched!.target;
    const [keyboard] = dbg.machine.inputs.values();
    if (!keyboard || keyboard.ended) return;
    const { bytes, ends } = this.#keys.translate(new TextEncoder().encode(text));
    dbg.type(bytes);
    if (ends) dbg.endInput();
  }

  #startMotion(command: string, { threadId, granularity }: Dap.NextArguments): object | void {
    const { target, target: { dbg }, naming } = this.#launched!;
    this.#requireRest();
    if (threadId) dbg.core = naming.coreOf(threadId);
    const unit = granularity === "instruction" ? "instruction" : "line";
    const isOver = command === "continue" && dbg.machine.reason;
    this.#afterwards = isOver
      ? () => this.#tellEnd()
      : () => this.#follow(() => target.follow(MOTIONS[command](dbg, unit)));
    if (command === "continue") return { allThreadsContinued: true };
  }

  /** The debug console takes the command line's commands, and otherwise expressions. */
  async #console(args: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse["body"]> {
    const { target, naming, variables } = this.#launched!;
    const frame = naming.frameWith(args.frameId);
    const line = commandIn(args.expression, target.dbg, frame);
    if (!line) return variables.evaluate(args);
    const { command, text } = line;
    if (command === QUIT) throw new DuckyError("end the session from the editor");
    if (!this.#moving) target.dbg.frame = frame;
    if (!command.moves) {
      if (command.names[0] === "set" && this.#client.supportsInvalidatedEvent) {
        this.#afterwards = () => this.transport.emit("invalidated", {});
      }
      return { result: (await command.run(target, text) ?? []).join("\n"), variablesReference: 0 };
    }
    this.#requireRest();
    this.#afterwards = () => {
      this.transport.emit("continued", {
        threadId: naming.threadOf(target.dbg.core),
        allThreadsContinued: true,
      });
      this.#follow(async () => await command.run(target, text));
    };
    return { result: "", variablesReference: 0 };
  }

  #requireRest(): void {
    if (this.#moving) throw new DuckyError("the machine is running; pause it first");
    if (this.#closing) throw new DuckyError("the session has ended");
  }

  #follow(move: () => Promise<unknown>): void {
    const run = async (): Promise<void> => {
      const failure = await move().then(() => undefined, (error) => error);
      this.#moving = undefined;
      if (failure && !(failure instanceof DuckyError)) throw failure;
      if (this.#closing) return;
      const { target: { dbg }, options: { noDebug } } = this.#launched!;
      if (!noDebug) return this.#tellStop(failure?.message);
      if (failure) this.#tell([failure.message]);
      else if (dbg.stop.reason !== "halted") this.#tell(describeStop(dbg));
      this.#tellEnd();
    };
    this.#moving = run().catch((error) => {
      if (!(error instanceof ClosedPipe)) throw error;
    });
  }

  /** `failure` is why a motion could not be made. */
  #tellStop(failure?: string): void {
    const { target: { dbg }, naming, breakpoints } = this.#launched!;
    const { reason, point }: Stop = failure ? { reason: "step" } : dbg.stop;
    const lines = failure ? [failure] : describeStop(dbg);
    if (reason !== "breakpoint" || lines.length > 1) this.#tell(lines);
    this.transport.emit("stopped", {
      reason: point ? breakpoints.reasonFor(point) : REASONS[reason] ?? reason,
      description: lines[0],
      text: REASONS[reason] === "exception" ? lines[0] : undefined,
      threadId: naming.threadOf(dbg.core),
      allThreadsStopped: true,
      hitBreakpointIds: point && [point.id],
    });
  }

  #tell(lines: string[]): void {
    if (lines.length === 0) return;
    this.transport.emit("output", { category: "console", output: `${lines.join("\n")}\n` });
  }

  #tellEnd(): void {
    const { machine } = this.#launched!.target.dbg;
    this.transport.emit("exited", {
      exitCode: machine.report(machine.reason ?? "interrupted").status,
    });
    this.transport.emit("terminated");
  }
}
