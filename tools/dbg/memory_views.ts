// Registers, memory, code and mappings, as lines. The front makes them printable.

import { hex } from "../../core/common/text/numbers.ts";
import type { Debugger } from "../../core/debug/debugger.ts";
import { codeAt } from "../../core/debug/inspect.ts";
import { physicalView, readSome, requireRam, unsignedOf } from "../../core/debug/memory.ts";
import { describeMappings, mappingsOf } from "../../core/debug/page_tables.ts";
import { controlRegistersOf, flagLetters, GENERAL_REGISTERS } from "../../core/debug/registers.ts";
import { disassemble } from "../../core/isa/disassemble.ts";
import { BASE_SET } from "../../core/isa/instructions.ts";
import { saveCore } from "../../core/machine/cpu/saved.ts";
import { locate } from "../../core/machine/explain.ts";
import type { Width } from "../../core/machine/memory/memory.ts";

const REGISTERS_A_LINE = 4;
const BYTES_A_LINE = 16;
const MAX_STRING = 256;
export const HERE = "=>";

interface Start {
  address: number;
  physical?: boolean;
}

export function showRegisters({ core, symbols }: Debugger): string[] {
  const cells = [...GENERAL_REGISTERS, ...controlRegistersOf(core)]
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

/** `radix` is gdb's `x`, `d`, `u` or `c`. */
export function showMemory(
  dbg: Debugger,
  start: Start,
  count: number,
  width: Width,
  radix: string,
): string[] {
  const all = read(dbg, start, count * width, Math.min(count, 1) * width);
  const text = (value: bigint): string =>
    radix === "x"
      ? hex(Number(value), 2 * width)
      : `${radix === "d" ? BigInt.asIntN(8 * width, value) : value}`;
  const lines = [];
  for (let at = 0; at + width <= all.length; at += BYTES_A_LINE) {
    const bytes = all.subarray(at, at + BYTES_A_LINE);
    const values = Array.from(
      { length: Math.floor(bytes.length / width) },
      (_, index) => text(unsignedOf(bytes.subarray(index * width, (index + 1) * width))),
    );
    const letters = width === 1
      ? `  |${String.fromCharCode(...bytes).replace(/[^ -~]/g, ".")}|`
      : "";
    lines.push(`${heading(dbg, start, at)}: ${values.join(" ")}${letters}`);
  }
  return lines;
}

export function showString(dbg: Debugger, start: Start): string[] {
  const bytes = read(dbg, start, MAX_STRING, 1);
  const end = bytes.indexOf(0);
  const text = JSON.stringify(new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end)));
  return [`${heading(dbg, start, 0)}: ${text}${end < 0 ? "..." : ""}`];
}

export function showCode(dbg: Debugger, start: Start, count: number): string[] {
  const { core, symbols, frame } = dbg;
  const bytes = read(dbg, start, 4 * count, 4);
  const row = (marker: string, address: number, word: number, text: string): string =>
    `${marker} ${hex(address)}  ${hex(word).slice(2)}  ${text}`;
  if (start.physical) {
    return Array.from(new Uint32Array(bytes.buffer, 0, bytes.length >> 2), (word, at) => {
      const address = start.address + 4 * at;
      return row("  ", address, word, disassemble(word, address, BASE_SET));
    });
  }
  return codeAt(core, symbols, start.address, count).flatMap(({ address, label, word, text }) => {
    if (word === undefined) return [];
    const isHere = address === (frame.depth === 0 ? core.ip : frame.address);
    return [...label ? [`${label}:`] : [], row(isHere ? HERE : "  ", address, word, text!)];
  });
}

export function showMappings({ core }: Debugger, root: number | undefined): string[] {
  const ranges = mappingsOf(core, root);
  if (ranges.length === 0) {
    const isOn = root !== undefined || core.translating || core.paging;
    return [isOn ? "Nothing is mapped" : "Paging and translation are off"];
  }
  return describeMappings(ranges);
}

/** Up to `length` bytes, and at least `least`. */
function read(
  { core }: Debugger,
  { address, physical }: Start,
  length: number,
  least: number,
): Uint8Array {
  const view = physical ? physicalView(core) : core;
  requireRam(view, address, least);
  return readSome(view, address, length);
}

function heading({ symbols }: Debugger, { address, physical }: Start, offset: number): string {
  return physical ? `physical ${hex(address + offset)}` : locate(address + offset, symbols);
}
