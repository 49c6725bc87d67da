// At SIGUSR1 Deno opens its inspector, through which any user of the host could run code in this
// process. Nothing turns that off, but it can be closed again. npm's commands never let it open: see
// scripts/tether.ts.

import type { Warn } from "../common/error.ts";

/** Deno opens it in its own time, a little after it has told our listeners. */
const WATCH_MS = 1000;
const CLOSE_EVERY_MS = 2;

export function keepInspectorClosed(warn: Warn): void {
  if (Deno.build.os === "windows") return;
  Deno.addSignalListener("SIGUSR1", () => {
    warn("SIGUSR1 makes Deno open its inspector for a moment; SIGURG suspends vm without that");
    // deno-lint-ignore no-process-global
    const inspector = process.getBuiltinModule("node:inspector");
    const timer = setInterval(() => inspector.close(), CLOSE_EVERY_MS);
    setTimeout(() => {
      clearInterval(timer);
      inspector.close();
    }, WATCH_MS);
  });
}
