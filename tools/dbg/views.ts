// What the commands show, as lines. The front makes them printable.

import { DuckyError } from "../../core/common/error.ts";
import { formatSize, hex, plural } from "../../core/common/text/numbers.ts";
import type { Debugger } from "../../core/debug/debugger.ts";
import { describeAddress, describeStop } from "../../core/debug/describe.ts";
import { requireRam, valueAt } from "../../core/debug/expression.ts";
import { codeAt, framesOf, MAX_FRAMES } from "../../core/debug/inspect.ts";
import { flagLetters, GENERAL_REGISTERS, SPECIAL_REGISTERS } from "../../core/debug/registers.ts";
import type { Core } from "../../core/machine/cpu/core.ts";
import { saveCore } from "../../core/machine/cpu/saved.ts";
import { instructionAt, locate, nameOf } from "../../core/machine/explain.ts";
import type { Width } from "../../core/machine/memory/memory.ts";
import { isSamePath, type SourceLine } from "../../core/object/symbols.ts";
import type { Target } from "./target.ts";

const REGISTERS_A_LINE = 4;
const BYTES_A_LINE = 16;
const MAX_STRING = 256;
const HERE = "=>";

/** Why the machine is at rest, and where. */
export function showStop(target: Target): string[] {
  return [...describeStop(target.dbg), ...showPlace(target)];
}

/** `[COUNT] ADDRESS: INSTRUCTION`, and the source line. */
export function showPlace({ dbg: { machine, core, symbols }, sources }: Target): string[] {
  const address = restingAddress(core);
  const which = machine.processor.cores.length > 1 ? `core ${nameOf(core)} ` : "";
  const what = core.activity === "running" ? instructionAt(core, symbols) : `(${core.activity})`;
  const source = symbols.lineAt(address);
  const text = source && sources.linesOf(source.file)?.[source.line - 1];
  return [
    `[${machine.instructions}] ${which}${describeAddress(address, symbols)}: ${what}`,
    ...text === undefined ? [] : [sourceRow("", source!.line, text)],
  ];
}

/** A core that is not running is shown at its `hlt` or `idle`, and not at whatever follows that. */
export function restingAddress(core: Core): number {
  return core.activity === "running" ? core.ip : core.ip - 4 >>> 0;
}

export function showRegisters({ core, symbols }: Debugger): string[] {
  const cells = [...GENERAL_REGISTERS, ...SPECIAL_REGISTERS.filter(({ name }) => /^cr/.test(name))]
    .map(({ name, get }) => `${name.padEnd(3)} ${hex(get(core))}`);
  const lines = [];
  while (cells.length > 0) lines.push(cells.splice(0, REGISTERS_A_LINE).join("   "));
  const { math } = saveCore(core);
  return [
    ...lines,
    `ip  ${locate(core.ip, symbols)}`,
    `flags ${flagLetters(core.flags)}, instruction set ${core.instructionSet}`,
    ...math.length > 0 ? [`math stack ${math.join(" ")}`] : [],
  ];
}

/** `0x0000002a 42`, and the symbol there if there is one. */
export function showValue({ symbols }: Debugger, value: number): string {
  return `${locate(value, symbols)} ${value | 0}`;
}

export function showMemory(dbg: Debugger, start: number, count: number, width: Width): string[] {
  const { memory } = dbg.machine;
  requireRam(memory, start, Math.min(count, 1) * width);
  const end = start + dbg.read(start, count * width).length;
  const lines = [];
  for (let address = start; address + width <= end; address += BYTES_A_LINE) {
    const bytes = memory.bytes.subarray(address, Math.min(address + BYTES_A_LINE, end));
    const values = Array.from(
      { length: Math.floor(bytes.length / width) },
      (_, index) => hex(valueAt(memory, address + index * width, width), 2 * width),
    );
    const text = width === 1 ? `  |${String.fromCharCode(...bytes).replace(/[^ -~]/g, ".")}|` : "";
    lines.push(`${locate(address, dbg.symbols)}: ${values.join(" ")}${text}`);
  }
  return lines;
}

export function showString(dbg: Debugger, address: number): string[] {
  requireRam(dbg.machine.memory, address, 1);
  const bytes = dbg.read(address, MAX_STRING);
  const end = bytes.indexOf(0);
  const text = JSON.stringify(new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end)));
  return [`${locate(address, dbg.symbols)}: ${text}${end < 0 ? "..." : ""}`];
}

export function showCode(
  { core, symbols, machine }: Debugger,
  start: number,
  count: number,
): string[] {
  requireRam(machine.memory, start, 4);
  return codeAt(core, symbols, start, count).flatMap(({ address, label, word, text }) => {
    if (word === undefined) return [];
    const marker = address === core.ip ? HERE : "  ";
    const row = `${marker} ${hex(address)}  ${hex(word).slice(2)}  ${text}`;
    return label ? [`${label}:`, row] : [row];
  });
}

export function showSource(
  { dbg, sources }: Target,
  { file, line }: SourceLine,
  count: number,
): string[] {
  const lines = sources.linesOf(file);
  if (!lines) throw new DuckyError(`${file} cannot be read; start dbg where it was assembled`);
  if (line > lines.length) throw new DuckyError(`${file} has only ${plural(lines.length, "line")}`);
  const here = dbg.symbols.lineAt(restingAddress(dbg.core));
  const first = Math.max(line - (count >> 1), 1);
  return lines.slice(first - 1, first - 1 + count).map((text, index) => {
    const isHere = here?.line === first + index && isSamePath(here.file, file);
    return sourceRow(isHere ? HERE : "", first + index, text);
  });
}

export function showBacktrace({ core, symbols }: Debugger): string[] {
  const lines = framesOf(core, symbols).map(({ address }, depth) =>
    `#${depth}  ${describeAddress(depth === 0 ? restingAddress(core) : address, symbols)}`
  );
  return lines.length < MAX_FRAMES ? lines : [...lines, "and perhaps further frames"];
}

export function showCores(dbg: Debugger): string[] {
  return dbg.machine.processor.cores.map((core, number) =>
    `${core === dbg.core ? HERE : "  "} ${number} ${nameOf(core)} ${core.activity}, after ` +
    `${plural(core.instructions, "instruction")}, ${
      describeAddress(restingAddress(core), dbg.symbols)
    }`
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

function sourceRow(marker: string, line: number, text: string): string {
  return `${marker.padEnd(2)}${String(line).padStart(5)}  ${text.replaceAll("\t", "    ")}`
    .trimEnd();
}
