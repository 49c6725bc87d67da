// The terminal on stdin, as a guest's keyboard. A job in the background leaves it alone, since to
// read it or to set its modes would stop the job, timeouts and all.

import { TypedKeys } from "../machine/input.ts";
import { isInBackground, pollStdin } from "./libc.ts";

/** No signal says that a running job has been brought to the foreground. */
const LOOK_MS = 100;
const BUFFER_SIZE = 4096;

let isReading = false;
let isRaw = false;

/** What is typed, up to Ctrl-D. */
export async function* readTerminal(): AsyncGenerator<Uint8Array> {
  const keys = new TypedKeys();
  const buffer = new Uint8Array(BUFFER_SIZE);
  isReading = true;
  addEventListener("unload", restoreTerminal);
  // A shell puts its own modes back when it suspends a job.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGCONT", makeRaw);
  while (isReading) {
    if (isInBackground()) {
      isRaw = false;
      await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
      continue;
    }
    if (!isRaw) makeRaw();
    if (!await pollStdin(LOOK_MS) || isInBackground() || !isReading) continue;
    const count = await Deno.stdin.read(buffer);
    if (count === null) return;
    const { bytes, ends } = keys.translate(buffer.subarray(0, count));
    if (bytes.length > 0) yield bytes;
    if (ends) return;
  }
}

/** `cbreak` leaves Ctrl-C a signal. Windows lacks it. */
function makeRaw(): void {
  isRaw = isReading && Deno.build.os !== "windows" && !isInBackground();
  if (isRaw) Deno.stdin.setRaw(true, { cbreak: true });
}

/** Stops reading, and undoes the raw mode. */
export function restoreTerminal(): void {
  if (isRaw && Deno.stdin.isTerminal() && !isInBackground()) Deno.stdin.setRaw(false);
  isReading = isRaw = false;
}
