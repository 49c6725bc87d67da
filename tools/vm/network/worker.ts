// The thread of one connection's machine. The server ends it by terminating it.

import { devicesOf } from "../../../core/config/devices_of.ts";
import { openSource, STDIN } from "../../../core/host/streams.ts";
import { Driver } from "../../../core/machine/driver.ts";
import { loadEngine } from "../../../core/machine/engine.ts";
import type { Machine } from "../../../core/machine/machine.ts";
import { limitOutput } from "../../../core/machine/output.ts";
import type { Reason } from "../../../core/machine/report.ts";
import { Messages } from "../../cli/messages.ts";
import { pipedDisksOf } from "../disks.ts";
import { startPlan } from "../start.ts";
import type { FromMachine, Job, ToMachine } from "./protocol.ts";

const NAP_EVERY_MS = 20;

const server = self as unknown as {
  postMessage(message: FromMachine): void;
  onmessage(event: MessageEvent<ToMachine>): void;
};

let onInput: (bytes: Uint8Array) => void;
const awaitingOutputTaken: (() => void)[] = [];

server.onmessage = ({ data }) => {
  if (data.type === "start") run(data.job);
  else if (data.type === "input") onInput(data.bytes);
  else awaitingOutputTaken.shift()!();
};

async function run({ plan, scratch, flags }: Job): Promise<void> {
  // The server has given the plan's warnings once, and a client must not be able to fill its log.
  const messages = Object.assign(new Messages("vm"), { level: "quiet" });
  const piped = pipedDisksOf({ config: plan.config, scratch });
  const { machine } = await startPlan({ ...plan, piped }, flags, messages);
  if (flags["max-output"] !== undefined) limitOutput(machine.outputs, flags["max-output"]);
  await loadEngine(machine);
  const driver = new Driver(machine);
  const finishOutput = connectTerminal(machine, driver);
  keepListening(driver);
  if (flags.timeout) setTimeout(() => driver.stop("timeout"), 1000 * flags.timeout);

  const outcome = await driver.run(flags["max-steps"]) as Reason;
  finishOutput();
  const { status, reason, instructions, fault } = machine.report(outcome);
  const ending = { status, reason, instructions };
  server.postMessage({ type: "ended", ending, fault: fault?.cause });
}

/** Deno gives a worker its messages promptly only if it sleeps, which a busy guest never would. */
function keepListening(driver: Driver): void {
  let nextNap = 0;
  driver.onTurn = () => {
    if (performance.now() < nextNap) return;
    nextNap = performance.now() + NAP_EVERY_MS;
    driver.hold(new Promise((resolve) => setTimeout(resolve)));
  };
}

/** Returns what sends the rest of a character that the guest left unfinished. */
function connectTerminal({ config, inputs, outputs }: Machine, driver: Driver): () => void {
  const terminal = devicesOf(config, "terminal").at(0);
  const keyboard = terminal?.input ?? inputs.keys().next().value;
  const files = terminal?.streamsIn.filter((name) => name !== STDIN) ?? [];
  if (keyboard) {
    inputs.get(keyboard)!.isTerminal = true;
    driver.feed(keyboard, filesThenClient(files));
  }

  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const send = (text: string): void => {
    if (text === "") return;
    server.postMessage({ type: "output", text });
    driver.hold(new Promise<void>((resolve) => awaitingOutputTaken.push(resolve)));
  };
  const tty = terminal?.output ? outputs.get(terminal.output) : outputs.values().next().value;
  if (tty) tty.onData = (bytes) => send(decoder.decode(bytes, { stream: true }));
  return () => send(decoder.decode());
}

async function* filesThenClient(files: string[]): AsyncGenerator<Uint8Array> {
  yield* openSource(files, 0);
  while (true) {
    server.postMessage({ type: "input-wanted" });
    yield await new Promise<Uint8Array>((resolve) => onInput = resolve);
  }
}
