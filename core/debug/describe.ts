// Stops, points and places in words, the same for every front. Names come from users' files, so
// a terminal needs `printable`.

import type { Place } from "../common/error.ts";
import { hex, plural } from "../common/text/numbers.ts";
import { explainDeadlock, explainFault, locate, nameOf, type Names } from "../machine/explain.ts";
import type { Symbols } from "../machine/symbols.ts";
import { Formatter, textOrProblem } from "./c/format.ts";
import { isScalar, isUntyped } from "./c/types.ts";
import { decode, lengthOf, scalarAt, viewOf } from "./c/value.ts";
import type { Debugger } from "./debugger.ts";
import type { Frame } from "./inspect.ts";
import { readSome, unsignedOf } from "./memory.ts";
import type { Point, Site } from "./points.ts";
import { type Access, changes } from "./watcher.ts";

/** A breakpoint with more sites is described by these and their number. */
const SHOWN_SITES = 3;
const WATCHED = { read: "reads of", write: "writes to", access: "accesses to" };

/** `0x00020008 <main+8> at main.s:12`. */
export function describeAddress(address: number, symbols: Names): string {
  const source = symbols.lineAt(address);
  return locate(address, symbols) + (source ? ` at ${source.file}:${source.line}` : "");
}

/** `add(a = 1, p = 0x2f00)`, or what is known of that. */
export function describeCall(dbg: Debugger, frame: Frame): string {
  const scope = dbg.scopeOf(frame);
  if (!scope.function) return frame.name ?? hex(frame.address);
  const parts = scope.parameters.map((each) => {
    const show = (): string => dbg.show(scope.valueOf(each)(frame), frame);
    return `${each.name} = ${isScalar(each.type) ? textOrProblem(show) : "{...}"}`;
  });
  return `${scope.function.name}(${parts.join(", ")})`;
}

export function describePoint(point: Point, symbols: Symbols): string {
  const { id, kind, sites, length, condition, countdown = 1, core } = point;
  const show = ({ address, program }: Site): string =>
    describeAddress(address, program?.table ?? symbols) +
    (program?.rivals.length && program.name ? ` in ${program.name}` : "");
  const more = sites.length > SHOWN_SITES ? [`${sites.length - SHOWN_SITES} more`] : [];
  const name = isTyped(point) ? `${point.object!.text}, ` : "";
  const what = kind === "break"
    ? `Breakpoint ${id}: ${[...sites.slice(0, SHOWN_SITES).map(show), ...more].join(" and ")}`
    : `Watchpoint ${id}: ${WATCHED[kind]} ${name}${plural(length, "byte")} at ` +
      locateWatched(sites[0].address, point, symbols);
  return [
    what,
    point.temporary && "once",
    core && `on core ${nameOf(core)}`,
    countdown > 1 && `from pass ${countdown}`,
    condition && `if ${condition}`,
    point.hits > 0 && `passed ${plural(point.hits, "time")}`,
    !point.enabled && "disabled",
  ].filter(Boolean).join(", ");
}

/** Why the debugger is at rest, in lines. A step that ended as asked needs none. */
export function describeStop(dbg: Debugger): string[] {
  const { stop, machine, symbols, history } = dbg;
  const { reason, point, access, problem } = stop;
  const failed = problem ? [`Its condition cannot be tested: ${problem}`] : [];
  switch (reason) {
    case "entry":
    case "step":
      return stop.returned === undefined ? [] : [`Returned ${stop.returned}`];
    case "breakpoint":
      return [`Breakpoint ${point!.id}`, ...failed];
    case "watchpoint":
      return [`Watchpoint ${point!.id}: ${describeAccess(dbg, point!, access!)}`, ...failed];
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
      const { message, notes = [] } = reason === "fault"
        ? explainFault(machine.processor, symbols, stop.jump)
        : explainDeadlock(machine.processor, symbols);
      return [
        message[0].toUpperCase() + message.slice(1),
        ...notes.map((it) => `  ${it.message}${lineIn(it.place)}`),
      ];
    }
  }
}

function lineIn(place: Place | undefined): string {
  return place ? ` (${place.file}:${place.line})` : "";
}

function describeAccess(dbg: Debugger, point: Point, access: Access): string {
  const { kind, address, by } = access;
  const plainly = (bytes: Uint8Array): string =>
    hex(Number(unsignedOf(bytes.subarray(0, 4))), 2 * Math.min(bytes.length, 4));
  const [name, show] = accessedScalar(dbg, point, access) ??
    [locateWatched(address, point, dbg.symbols), plainly];
  const what = kind === "read"
    ? `read of ${name}, ${show(access.before)}`
    : `write to ${name}, ${show(access.before)} -> ${show(access.after)}`;
  const who = by === undefined
    ? "an interrupt's entry, or from outside"
    : describeAddress(by, dbg.symbols);
  return `${what}, by ${who}`;
}

/** The name of the part of a variable at `address`, and what shows it with other bytes there. */
function accessedScalar(
  dbg: Debugger,
  point: Point,
  access: Access,
): [string, (bytes: Uint8Array) => string] | undefined {
  if (!isTyped(point)) return undefined;
  const { value: whole, text } = point.object!;
  const { path, value } =
    scalarAt(whole, access.address - whole.address!, (it) => changes(access, it)) ?? {};
  const offset = access.address - (value?.address ?? 0);
  if (!value || offset >= lengthOf(value)) return undefined;
  const all = new Uint8Array(lengthOf(value));
  const view = point.where && !Array.isArray(point.where)
    ? { ...point.where, memory: dbg.machine.memory }
    : viewOf(value, dbg.core);
  all.set(readSome(view, value.address!, all.length));
  const formatter = new Formatter(dbg.frame, dbg.symbols);
  return [(path && /^[*(]|@/.test(text) ? `(${text})` : text) + path, (bytes) => {
    all.set(bytes.subarray(Math.max(-offset, 0), all.length - offset), Math.max(offset, 0));
    return formatter.showScalar(value.type, { scalar: decode(value, all) });
  }];
}

function isTyped({ object }: Point): boolean {
  return object !== undefined && !isUntyped(object.value.type);
}

function locateWatched(
  address: number,
  { object, sites: [{ program }] }: Point,
  symbols: Symbols,
): string {
  return object?.value.physical
    ? `physical ${hex(address)}`
    : locate(address, program?.table ?? symbols);
}
