// Writes a recording as the machine runs.

import { isStream, onFile, writeAll, writingOptions } from "../../core/host/files.ts";
import type { Driver } from "../../core/machine/driver.ts";
import { Recorder } from "../../core/machine/replay/recording.ts";
import type { Reason } from "../../core/machine/report.ts";
import { isStdout } from "../cli/io.ts";
import { snapshotOf } from "./saving.ts";
import type { Started } from "./start.ts";
import { Pipe, type Stop } from "./stopping.ts";

const FLUSH_MS = 250;

export interface Recording {
  readonly isClosed: boolean;
  /** It holds the machine while a pipe is full, and stops it if the reader has gone. */
  update(driver: Driver): void;
  finish(reason: Reason): Promise<void>;
}

export async function record(
  started: Started,
  path: string,
  stopped: Promise<Stop>,
): Promise<Recording> {
  const pipe = isStdout(path) || isStream(path) ? new Pipe(path, stopped) : undefined;
  /** The last write to the pipe, and the last that the machine was held for. */
  let written: Promise<void> | undefined;
  let awaited: Promise<void> | undefined;
  const write = !pipe ? openFile(path) : (bytes: Uint8Array): void => {
    written = pipe.write(bytes.slice());
    written.catch(() => {/* `update` or `finish` tells of it. */});
  };
  const start = snapshotOf(started, { standalone: true });
  const recorder = await Recorder.start(started.machine, start, write);
  let nextFlush = 0;
  return {
    get isClosed(): boolean {
      return pipe?.isClosed ?? false;
    },
    update(driver): void {
      if (performance.now() >= nextFlush) {
        nextFlush = performance.now() + FLUSH_MS;
        recorder.flush();
      }
      if (pipe?.isClosed) driver.stop("interrupted");
      else if (written !== awaited) driver.hold(awaited = written!);
    },
    async finish(reason): Promise<void> {
      recorder.finish(reason);
      await written;
    },
  };
}

function openFile(path: string): (bytes: Uint8Array) => void {
  const file = onFile(path, "write", () => Deno.openSync(path, writingOptions(path)));
  return (bytes) => onFile(path, "write", () => writeAll(file, bytes));
}
