// What ends a run from outside: a timeout or a signal. Either must also end the wait for a pipe that
// nobody reads.

import { DuckyError } from "../../core/common/error.ts";
import { openSink, type Sink, STDOUT } from "../../core/host/streams.ts";
import { isStdout } from "../cli/io.ts";

export type Stop = "timeout" | "interrupted";

/** After a stop, a file is still written to a pipe for as long as its reader pauses less than this. */
const PATIENCE_MS = 1000;

/** A stop has come, and the reader of a pipe has not. */
export class Abandoned extends DuckyError {
  constructor(readonly stop: Stop, file: string) {
    super("cannot write: nothing reads this pipe", { file });
  }
}

export function listenForStop(timeout: number | undefined): Promise<Stop> {
  const signals: Deno.Signal[] = Deno.build.os === "windows"
    ? ["SIGINT"]
    : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
  return new Promise((resolve) => {
    if (timeout) setTimeout(() => resolve("timeout"), 1000 * timeout);
    for (const signal of signals) Deno.addSignalListener(signal, () => resolve("interrupted"));
  });
}

/** Writes a file to stdout, a pipe or a device, without ever blocking this thread. */
export class Pipe {
  readonly #sink: Sink;
  #stop?: Stop;

  constructor(private readonly path: string, stopped: Promise<Stop>) {
    this.#sink = openSink(isStdout(path) ? STDOUT : path, { append: false });
    stopped.then((stop) => this.#stop = stop);
  }

  get isClosed(): boolean {
    return this.#sink.isClosed;
  }

  /** Settles once the reader has taken `bytes`. Only that of stdout may leave before the end. */
  async write(bytes: Uint8Array): Promise<void> {
    const sink = this.#sink;
    const { promise: abandoned, reject } = Promise.withResolvers<never>();
    let taken = sink.total;
    const watch = setInterval(() => {
      if (this.#stop && sink.total === taken) reject(new Abandoned(this.#stop, sink.name));
      taken = sink.total;
    }, PATIENCE_MS);
    await Promise.race([sink.write(bytes), abandoned]).finally(() => clearInterval(watch));
    if (sink.isClosed && !isStdout(this.path)) {
      throw new DuckyError("cannot write: broken pipe", { file: this.path });
    }
  }
}
