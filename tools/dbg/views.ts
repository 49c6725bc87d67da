// Stops, frames, variables and source, as lines. The front makes them printable.

import { DuckyError } from "../../core/common/error.ts";
import { formatSize, hex, plural } from "../../core/common/text/numbers.ts";
import { textOrProblem } from "../../core/debug/c/format.ts";
import { infoOf, isCompiled } from "../../core/debug/c/info.ts";
import type { Debugger } from "../../core/debug/debugger.ts";
import { describeAddress, describeCall, describeStop } from "../../core/debug/describe.ts";
import type { Unit } from "../../core/debug/goals.ts";
import { type Frame, MAX_FRAMES } from "../../core/debug/inspect.ts";
import { instructionAt, nameOf } from "../../core/machine/explain.ts";
import { restingAddress } from "../../core/machine/stack.ts";
import { isSamePath, type SourceLine } from "../../core/object/symbols.ts";
import { HERE } from "./memory_views.ts";
import type { Target } from "./target.ts";

/** Why the machine is at rest, where, and the values on display. */
export function showStop(target: Target, unit?: Unit): string[] {
  const { dbg, displays } = target;
  return [
    ...describeStop(dbg),
    ...showPlace(target, unit),
    ...[...displays.keys()].flatMap((id) => showDisplay(target, id)),
  ];
}

/** `[COUNT] ADDRESS: INSTRUCTION`, or in C `[COUNT] FUNCTION(ARGUMENTS)`, and the source line. */
export function showPlace(target: Target, unit: Unit = "line"): string[] {
  const { dbg, dbg: { machine, core, symbols, frame } } = target;
  const which = machine.processor.cores.length > 1 ? `core ${nameOf(core)} ` : "";
  const what = core.activity === "running" ? instructionAt(core, symbols) : `(${core.activity})`;
  const place = frame.depth > 0
    ? frameRow(dbg, frame)
    : unit === "line" && isInC(dbg, frame)
    ? describeFrame(dbg, frame)
    : `${describeAddress(frame.address, symbols)}: ${what}`;
  return [`[${machine.instructions}] ${which}${place}`, ...showLine(target)];
}

export function showFrame(target: Target): string[] {
  return [frameRow(target.dbg, target.dbg.frame), ...showLine(target)];
}

export function showBacktrace(dbg: Debugger, count: number): string[] {
  const frames = dbg.frames();
  const lines = frames.slice(0, count).flatMap((frame) => [
    ...frame.leftBy ? [`    <${frame.leftBy}>`] : [],
    frameRow(dbg, frame),
  ]);
  if (frames.length === MAX_FRAMES) return [...lines, "and further frames"];
  return frames.length > count
    ? [...lines, `and ${plural(frames.length - count, "more frame")}`]
    : lines;
}

export function showVariables(dbg: Debugger, kind: "locals" | "parameters" | "globals"): string[] {
  const { frame } = dbg;
  const scope = dbg.scopeOf(frame);
  if (!scope.function && kind !== "globals") {
    const why = frame.isLibrary
      ? "the library has none; go `up`"
      : scope.program && infoOf(scope.program).problem || "it needs C that was built with -g";
    throw new DuckyError(`no variables are known here: ${why}`);
  }
  const lines = scope[kind].map((each) =>
    `${each.name} = ${textOrProblem(() => dbg.show(scope.valueOf(each)(frame), frame))}`
  );
  return lines.length > 0 ? lines : [`No ${kind === "parameters" ? "arguments" : kind}`];
}

/** Nothing, where its names mean nothing. */
export function showDisplay({ dbg, displays }: Target, id: number): string[] {
  const { expression, format } = displays.get(id)!;
  try {
    dbg.typeOf(expression);
  } catch (error) {
    if (error instanceof DuckyError) return [];
    throw error;
  }
  const text = textOrProblem(() => dbg.show(dbg.value(expression), dbg.frame, format));
  return [`${id}: ${format ? `/${format} ` : ""}${expression} = ${text}`];
}

/** From `first` on. The file must have the line `wanted`. */
export function showSource(
  target: Target,
  first: SourceLine,
  count: number,
  wanted: number = first.line,
): string[] {
  const { file, line } = first;
  const lines = target.sources.linesOf(file);
  if (!lines) throw new DuckyError(`${file} cannot be read; start dbg where it was built`);
  if (wanted > lines.length) {
    throw new DuckyError(`${file} has only ${plural(lines.length, "line")}`);
  }
  const here = target.dbg.frame.source;
  target.listed = { file, line: line + count };
  return lines.slice(Math.max(line - 1, 0), line - 1 + count).map((text, index) => {
    const number = Math.max(line, 1) + index;
    return sourceRow(
      here?.line === number && isSamePath(here.file, file) ? HERE : "",
      number,
      text,
    );
  });
}

export function showCores(dbg: Debugger): string[] {
  return dbg.machine.processor.cores.map((core, number) =>
    `${core === dbg.core ? HERE : "  "} ${number} ${nameOf(core)} ${core.activity}, after ` +
    `${plural(core.instructions, "instruction")}, ` +
    describeAddress(restingAddress(core), dbg.symbols.seenBy(core))
  );
}

export function showHistory({ history, machine }: Debugger): string[] {
  return [
    `At instruction ${machine.instructions}; the history runs from ${history.start} to ${history.edge}`,
    `${plural(history.checkpoints, "checkpoint")}, in ${formatSize(history.size)} of ${
      formatSize(history.limit)
    }`,
  ];
}

function isInC({ symbols }: Debugger, { address, source }: Frame): boolean {
  return source !== undefined && isCompiled(symbols.programAt(address), address);
}

function frameRow(dbg: Debugger, frame: Frame): string {
  const place = isInC(dbg, frame)
    ? describeFrame(dbg, frame)
    : describeAddress(frame.address, dbg.symbols);
  return `#${frame.depth}  ${place}`;
}

/** As in gdb, the address is given unless the frame is at the start of a line. */
function describeFrame(dbg: Debugger, frame: Frame): string {
  const { address, depth, source } = frame;
  const isAtStart = dbg.symbols.startsLine(address) ||
    dbg.scopeOf(frame).function?.body === address;
  const where = depth === 0 && isAtStart ? "" : `${hex(address)} in `;
  return `${where}${describeCall(dbg, frame)} at ${source!.file}:${source!.line}`;
}

/** The selected frame's, around which `list` then starts anew. */
function showLine(target: Target): string[] {
  const { source } = target.dbg.frame;
  const text = source && target.sources.linesOf(source.file)?.[source.line - 1];
  target.listed = undefined;
  return text === undefined ? [] : [sourceRow("", source!.line, text)];
}

function sourceRow(marker: string, line: number, text: string): string {
  return `${marker.padEnd(2)}${String(line).padStart(5)}  ${text.replaceAll("\t", "    ")}`
    .trimEnd();
}
