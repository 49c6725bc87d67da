// Joins a machine's keyboards, TTYs and displays to the host's streams, as its configuration says.

import { devicesOf } from "../../core/config/devices_of.ts";
import type { Pty } from "../../core/host/pty.ts";
import {
  openSink,
  openSource,
  type Sink,
  STDIN,
  STDOUT,
  streamNameOf,
} from "../../core/host/streams.ts";
import type { Driver } from "../../core/machine/driver.ts";
import type { Machine } from "../../core/machine/machine.ts";
import { limitOutput, type Quota } from "../../core/machine/output.ts";
import type { Messages } from "../cli/messages.ts";
import type { Viewer } from "./viewer.ts";

export interface WiringOptions {
  /** Whether stdin is the tool's own, so that a keyboard gets nothing from it, not even an end. */
  keepsStdin?: boolean;
  /** Takes the place of stdout. */
  stdout?: Sink;
  /** The most bytes that the guest may print, on all TTYs and in plain frames together. */
  maxOutput?: number;
}

export class Wiring {
  /** By name. Devices that name one stream share it, and their output keeps its order. */
  readonly #sinks = new Map<string, Sink>();
  readonly #viewers: Viewer[] = [];
  readonly #ptys: Pty[] = [];
  #quota?: Quota;

  private constructor(private readonly machine: Machine, private readonly driver: Driver) {}

  static async connect(
    machine: Machine,
    driver: Driver,
    messages: Messages,
    { keepsStdin = false, stdout, maxOutput }: WiringOptions = {},
  ): Promise<Wiring> {
    const wiring = new Wiring(machine, driver);
    if (stdout) wiring.#sinks.set(STDOUT, stdout);
    if (maxOutput !== undefined) wiring.#quota = limitOutput(machine.outputs, maxOutput);
    wiring.#connectTerminals(keepsStdin);
    await wiring.#connectPtys(messages);
    await wiring.#connectDisplays();
    return wiring;
  }

  /** Whether the reader of some output has gone. */
  get isClosed(): boolean {
    return this.#sinks.values().some((sink) => sink.isClosed);
  }

  /** What writes text to a path or a standard stream, and holds the machine until it is taken. */
  writerTo(name: string, append?: boolean): (text: string) => void {
    const sink = this.#sink(name, append);
    return (text) => this.#send(sink, new TextEncoder().encode(text));
  }

  /** Redraws the displays that are due. */
  update(): void {
    for (const viewer of this.#viewers) viewer.update();
  }

  /** Waits until all output so far has been taken. */
  async drain(): Promise<void> {
    await Promise.all(this.#sinks.values().map((sink) => sink.drained));
  }

  /** Draws the last frames, and waits until all output has been taken. */
  async finish(): Promise<void> {
    for (const viewer of this.#viewers) viewer.finish();
    await this.drain();
    await Promise.all(this.#ptys.map((pty) => pty.linger()));
  }

  #connectTerminals(keepsStdin: boolean): void {
    const { config, inputs, outputs } = this.machine;
    for (const [input, streams] of streamsOfInputs(this.machine)) {
      const isKept = keepsStdin && streams.includes(STDIN);
      const names = isKept ? streams.filter((name) => name !== STDIN) : streams;
      if (isKept && names.length === 0) continue;
      this.#feed(input, () => openSource(names, inputs.get(input)!.total), !isKept);
    }
    const terminals = devicesOf(config, "terminal");
    for (const { output, streamOut } of terminals) {
      if (output) this.#drain(output, this.#sink(streamOut));
    }
    const claims = [...terminals, ...devicesOf(config, "pty")];
    for (const name of outputs.keys()) {
      if (!claims.some(({ output }) => output === name)) this.#drain(name, this.#sink(STDOUT));
    }
  }

  async #connectPtys(messages: Messages): Promise<void> {
    for (const { name, input, output } of devicesOf(this.machine.config, "pty")) {
      const pty = (await import("../../core/host/pty.ts")).openPty();
      messages.report({ severity: "note", message: `terminal ${name} is at ${pty.path}` });
      this.#ptys.push(pty);
      this.#sinks.set(pty.path, pty.sink);
      if (input) this.#feed(input, () => pty.source);
      if (output) this.#drain(output, pty.sink);
    }
  }

  async #connectDisplays(): Promise<void> {
    for (const { gpu, streamOut } of devicesOf(this.machine.config, "display")) {
      const { view } = await import("./viewer.ts");
      const screen = this.machine.screens.get(gpu)!;
      const sink = this.#sink(streamOut);
      const write = sink.isTerminal
        ? this.writerTo(streamOut)
        : (text: string): void => this.#sendFrame(sink, text);
      this.#viewers.push(view(screen, sink.isTerminal, write));
    }
  }

  /** A frame on a terminal replaces the last, but elsewhere they add up like any other output. */
  #sendFrame(sink: Sink, text: string): void {
    const frame = new TextEncoder().encode(text);
    const allowed = frame.subarray(0, this.#quota?.left);
    if (this.#quota) this.#quota.left -= allowed.length;
    this.#send(sink, allowed);
    if (allowed.length < frame.length && !this.machine.reason) this.machine.stop("output-limit");
  }

  /** A replay has its input already, and opens no source. */
  #feed(device: string, open: () => AsyncIterable<Uint8Array>, ends?: boolean): void {
    if (this.machine.events.live) this.driver.feed(device, open(), ends);
  }

  #drain(device: string, sink: Sink): void {
    this.machine.outputs.get(device)!.onData = (bytes) => this.#send(sink, bytes);
  }

  #send(sink: Sink, bytes: Uint8Array): void {
    this.driver.hold(
      sink.write(bytes).then(() => sink.isClosed && this.driver.stop("interrupted")),
    );
  }

  /** A restored machine adds to the files that it has been writing. */
  #sink(path: string, append: boolean = this.machine.instructions > 0): Sink {
    const name = streamNameOf(path);
    if (!this.#sinks.has(name)) this.#sinks.set(name, openSink(name, { append }));
    return this.#sinks.get(name)!;
  }
}

/** Lets each keyboard tell its guest whether a person types on it. */
export function markTerminals(machine: Machine, isStdinTyped: boolean): void {
  const streams = streamsOfInputs(machine);
  for (const [name, input] of machine.inputs) {
    input.isTerminal = !streams.has(name) || isStdinTyped && streams.get(name)!.includes(STDIN);
  }
}

/** What each input reads, but for those of a pty. Stdin goes to the first that no terminal claims. */
function streamsOfInputs({ config, inputs }: Machine): Map<string, string[]> {
  const streams = new Map<string, string[]>();
  for (const { input, streamsIn } of devicesOf(config, "terminal")) {
    if (input) streams.set(input, streamsIn.map(streamNameOf));
  }
  for (const name of inputs.keys()) {
    if (streams.has(name) || devicesOf(config, "pty").some(({ input }) => input === name)) continue;
    streams.set(name, streams.values().some((each) => each.includes(STDIN)) ? [] : [STDIN]);
  }
  return streams;
}
