// What Deno runs before the tool, when launch.ts starts it. It makes the two processes act as one.

import { loadLibc } from "../core/host/libc.ts";

const SIGKILL = 9;
const SIGUSR1 = Deno.build.os === "darwin" ? 30 : 10;
const SIG_IGN = 1n;
const PR_SET_PDEATHSIG = 1;
const LOOK_MS = 100;

/**
 * A signal to the whole job, as from `kill -USR1 %1`, comes here too, and would open Deno's inspector.
 * Deno installs its handler only for the first listener, so what replaces that stays.
 */
function ignoreSigusr1(): void {
  Deno.addSignalListener("SIGUSR1", () => {});
  loadLibc({ signal: { parameters: ["i32", "usize"], result: "usize" } })?.signal(SIGUSR1, SIG_IGN);
}

/** The launcher cannot pass SIGKILL on. Linux can be asked to, and elsewhere we keep looking. */
function dieWith(launcher: number): void {
  const linux = loadLibc({ prctl: { parameters: ["i32", "usize"], result: "i32" } });
  const look = (): void => {
    if (Deno.ppid !== launcher) Deno.kill(Deno.pid, "SIGKILL");
  };
  if (linux?.prctl(PR_SET_PDEATHSIG, BigInt(SIGKILL)) !== 0) {
    Deno.unrefTimer(setInterval(look, LOOK_MS));
  }
  look();
}

// On Windows, Node puts its children in a job that ends with it.
if (Deno.build.os !== "windows") {
  ignoreSigusr1();
  const launcher = Deno.env.get("DUCKY_LAUNCHER");
  if (launcher) dieWith(Number(launcher));
}
