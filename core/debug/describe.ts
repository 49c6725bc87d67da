// Stops, points and places in words, the same for every front. Names come from users' files, so
// a terminal needs `printable`.

import { hex, plural } from "../common/text/numbers.ts";
import { explainDeadlock, explainFault, locate, nameOf } from "../machine/explain.ts";
import type { Debugger } from "./debugger.ts";
import type { Access } from "./monitor.ts";
import type { Point } from "./points.ts";
import type { Symbols } from "../machine/symbols.ts";

const WATCHED = { read: "reads of", write: "writes to", access: "accesses to" };

/** `0x00020008 <main+8> at main.s:12`. */
export function describeAddress(address: number, symbols: Symbols): string {
  const source = symbols.lineAt(address);
  return locate(address, symbols) + (source ? ` at ${source.file}:${source.line}` : "");
}

export function describePoint(point: Point, symbols: Symbols): string {
  const { id, kind, addresses, length, condition, countdown = 1, core } = point;
  const what = kind === "break"
    ? `Breakpoint ${id}: ${addresses.map((each) => describeAddress(each, symbols)).join(" and ")}`
    : `Watchpoint ${id}: ${WATCHED[kind]} ${plural(length, "byte")} at ${
      locate(addresses[0], symbols)
    }`;
  return [
    what,
    core && `on core ${nameOf(core)}`,
    countdown > 1 && `from pass ${countdown}`,
    condition && `if ${condition}`,
    point.hits > 0 && `passed ${plural(point.hits, "time")}`,
    !point.enabled && "disabled",
  ].filter(Boolean).join(", ");
}

/** Why the debugger is at rest, in lines. A step that ended as asked needs none. */
export function describeStop({ stop, machine, symbols, history }: Debugger): string[] {
  const { reason, point, access, problem } = stop;
  const failed = problem ? [`Its condition cannot be tested: ${problem}`] : [];
  switch (reason) {
    case "entry":
    case "step":
      return [];
    case "breakpoint":
      return [`Breakpoint ${point!.id}`, ...failed];
    case "watchpoint":
      return [`Watchpoint ${point!.id}: ${describeAccess(access!, symbols)}`, ...failed];
    case "paused":
      return ["Paused"];
    case "interrupted":
      return [machine.reason ? "The recording ends here" : "Interrupted"];
    case "waiting":
      return ["The guest waits for input"];
    case "history-start":
      return [history.start > 0 ? "The history goes back no further" : "This is the start"];
    case "step-limit":
    case "output-limit":
    case "timeout":
      return [`Stopped by the ${reason.replace("-", " ")}`];
    case "halted":
      return [`The machine has halted with status ${machine.report().status}`];
    case "input-ended":
      return ["The guest has read past the end of its input"];
    case "fault":
    case "deadlock": {
      const explain = reason === "fault" ? explainFault : explainDeadlock;
      const { message, notes = [] } = explain(machine.processor, symbols);
      return [message[0].toUpperCase() + message.slice(1), ...notes.map((it) => `  ${it.message}`)];
    }
  }
}

function describeAccess({ kind, address, before, after, by }: Access, symbols: Symbols): string {
  const value = (bytes: Uint8Array): string =>
    hex(bytes.reduceRight((sum, byte) => sum * 256 + byte, 0), 2 * bytes.length);
  const what = kind === "read"
    ? `read of ${locate(address, symbols)}, ${value(before)}`
    : `write to ${locate(address, symbols)}, ${value(before)} -> ${value(after)}`;
  const who = by === undefined
    ? "an interrupt's entry, or from outside"
    : describeAddress(by, symbols);
  return `${what}, by ${who}`;
}
