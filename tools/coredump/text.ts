// A summary as text for people.

import { formatSize, hex, plural } from "../../core/common/text/numbers.ts";
import { printable } from "../../core/common/text/printable.ts";
import { FLAGS } from "../../core/isa/architecture.ts";
import { registerName } from "../../core/isa/disassemble.ts";
import { hexDump } from "../disk/output.ts";
import type { Range } from "./dump.ts";
import type { CoreSummary, HeaderSummary, Summary } from "./summary.ts";

const FLAG_LETTERS = "PHEZOS";
const REGISTERS_A_LINE = 4;

export function formatSummary({ header, cores = [], memory, dumps = [], empty }: Summary): string {
  const sections = [
    ...header ? [headerLines(header)] : [],
    ...cores.map(coreLines),
    ...memory ? [memoryLines(memory)] : [],
  ].map((lines) => lines.map((line) => `${printable(line)}\n`).join(""));
  const decoder = new TextDecoder();
  for (const { address, bytes, value } of dumps) {
    if (value !== undefined) {
      sections.push(`${hex(address)}: ${hex(value, bytes.length)}\n`);
      continue;
    }
    const parts = hexDump([Uint8Array.fromHex(bytes)], address);
    sections.push(Array.from(parts, (part) => decoder.decode(part)).join(""));
  }
  if (empty) sections.push(`${["Pages of zeros:", ...empty.map(span)].join("\n")}\n`);
  return sections.join("\n");
}

function headerLines(header: HeaderSummary): string[] {
  const { reason = "not stopped", fault, program = "none", cpus, coresPerCpu, devices } = header;
  return [
    `Stopped:       ${reason}${fault ? `: ${fault}` : ""}`,
    `Instructions:  ${header.instructions}`,
    `Program:       ${program}`,
    `Machine:       ${plural(cpus, "CPU")} of ${plural(coresPerCpu, "core")}, ` +
    `${formatSize(header.memorySize)}${header.deterministic ? ", deterministic" : ""}`,
    `Pending IRQs:  ${hex(header.pendingInterrupts, 4)}`,
    ...devices.map(({ name, type, file }) =>
      `Device:        ${name} (${type}${file ? `, ${file}` : ""})`
    ),
  ];
}

function coreLines(core: CoreSummary): string[] {
  const { symbol, source, activity, registers, math } = core;
  const state = activity === "halted" ? `halted with ${core.exitCode}` : activity;
  const place = (symbol ? ` <${symbol}>` : "") + (source ? ` ${source.file}:${source.line}` : "");
  const flags = Object.values(FLAGS).map((bit, at) => core.flags & bit ? FLAG_LETTERS[at] : "-");
  const cells = registers.map((value, number) => `${registerName(number).padEnd(3)} ${hex(value)}`);
  const lines = [
    `Core #${core.cpu}:#${core.core}: ${state}, after ${plural(core.instructions, "instruction")}`,
    `  ip  ${hex(core.ip)}${place}`,
    `  flags ${flags.join("")}, instruction set ${core.instructionSet}, ` +
    `paging ${core.paging ? "on" : "off"}`,
    `  vector table ${hex(core.vectorTable)}, page table ${hex(core.pageTable)}`,
  ];
  while (cells.length > 0) lines.push(`  ${cells.splice(0, REGISTERS_A_LINE).join("   ")}`);
  return math.length > 0 ? [...lines, `  math stack ${math.join(" ")}`] : lines;
}

function memoryLines({ size, used, mappings }: NonNullable<Summary["memory"]>): string[] {
  const total = used.reduce((sum, { length }) => sum + length, 0);
  return [
    `Memory: ${formatSize(total)} in use of ${formatSize(size)}`,
    ...used.map(span),
    ...mappings.map((mapping) => `${span(mapping)}, mapped from ${mapping.file}`),
  ];
}

function span({ address, length }: Range): string {
  return `  ${hex(address)}-${hex(address + length - 1)}  ${formatSize(length)}`;
}
