// At SIGUSR1 Deno opens its inspector, through which any user of the host could run code in this
// process. Nothing turns that off, but it can be closed again. npm's commands never let it open: see
// scripts/tether.ts.

import type { Warn } from "../common/error.ts";

/** Deno opens it in its own time, after it has told our listeners, so it is closed again and again. */
const FIRST_WAIT_MS = 1;
const LONGEST_WAIT_MS = 500;

export function keepInspectorClosed(warn: Warn): void {
  if (Deno.build.os === "windows") return;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const close = (wait: number): void => {
    // deno-lint-ignore no-process-global
    process.getBuiltinModule("node:inspector").close();
    clearTimeout(timer);
    timer = setTimeout(() => close(Math.min(1.2 * wait, LONGEST_WAIT_MS)), wait);
  };
  Deno.addSignalListener("SIGUSR1", () => {
    close(FIRST_WAIT_MS);
    warn("SIGUSR1 makes Deno open its inspector for a moment; SIGURG suspends vm without that");
  });
}
