// Writes a recording as the machine runs.

import { onFile, writeAll } from "../../core/host/files.ts";
import { Recorder } from "../../core/machine/replay/recording.ts";
import type { Reason } from "../../core/machine/report.ts";
import { isStandardStream, print } from "../cli/io.ts";
import { snapshotOf } from "./saving.ts";
import type { Started } from "./start.ts";

const FLUSH_MS = 250;

export interface Recording {
  update(): void;
  finish(reason: Reason): void;
}

export async function record(started: Started, path: string): Promise<Recording> {
  const start = snapshotOf(started, { standalone: true });
  const recorder = await Recorder.start(started.machine, start, openForWriting(path));
  let nextFlush = 0;
  return {
    update(): void {
      if (performance.now() < nextFlush) return;
      nextFlush = performance.now() + FLUSH_MS;
      recorder.flush();
    },
    finish: (reason) => recorder.finish(reason),
  };
}

function openForWriting(path: string): (bytes: Uint8Array) => void {
  if (isStandardStream(path)) return print;
  const options = { write: true, create: true, truncate: true };
  const file = onFile(path, "write", () => Deno.openSync(path, options));
  return (bytes) => onFile(path, "write", () => writeAll(file, bytes));
}
