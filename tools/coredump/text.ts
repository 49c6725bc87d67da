// A summary as text for people.

import { formatSize, hex, plural } from "../../core/common/text/numbers.ts";
import { printable } from "../../core/common/text/printable.ts";
import { describeMappings } from "../../core/debug/page_tables.ts";
import { flagLetters } from "../../core/debug/registers.ts";
import { registerName } from "../../core/isa/disassemble.ts";
import { hexDump } from "../disk/output.ts";
import type { Range } from "./dump.ts";
import type { CoreSummary, HeaderSummary, Summary } from "./summary.ts";

const REGISTERS_A_LINE = 4;

export function formatSummary(summary: Summary): string {
  const { header, cores = [], memory, dumps = [], empty, pageTable, walks = [] } = summary;
  const sections = [
    ...header ? [headerLines(header)] : [],
    ...cores.map(coreLines),
    ...memory ? [memoryLines(memory)] : [],
    ...pageTable
      ? [pageTable.length > 0 ? describeMappings(pageTable) : ["No page table maps anything"]]
      : [],
    ...walks,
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
  const { activity, registers, math, system, callers } = core;
  const state = activity === "halted" ? `halted with ${core.exitCode}` : activity;
  const cells = registers.map((value, number) => `${registerName(number).padEnd(3)} ${hex(value)}`);
  const lines = [
    `Core #${core.cpu}:#${core.core}: ${state}, after ${plural(core.instructions, "instruction")}`,
    `  ip  ${hex(core.ip)}${placeOf(core)}`,
    `  flags ${flagLetters(core.flags)}, instruction set ${core.instructionSet}, ` +
    `paging ${core.paging ? "on" : "off"}`,
    `  vector table ${hex(core.vectorTable)}, page table ${hex(core.pageTable)}`,
    ...system ? systemLines(system) : [],
  ];
  while (cells.length > 0) lines.push(`  ${cells.splice(0, REGISTERS_A_LINE).join("   ")}`);
  if (math.length > 0) lines.push(`  math stack ${math.join(" ")}`);
  return [...lines, ...callers.map((it) => `  called from ${hex(it.address)}${placeOf(it)}`)];
}

function placeOf({ symbol, source }: Pick<CoreSummary, "symbol" | "source">): string {
  return (symbol ? ` <${symbol}>` : "") + (source ? ` ${source.file}:${source.line}` : "");
}

function systemLines(system: NonNullable<CoreSummary["system"]>): string[] {
  const { translating, rootTable, kernelStack, timer, faultAddress, faultAccess } = system;
  return [
    `  translation ${translating ? "on" : "off"}, root table ${hex(rootTable)}, ` +
    `kernel stack ${hex(kernelStack)}, timer ${timer}`,
    `  last page fault at ${hex(faultAddress)}, access ${faultAccess}`,
  ];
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
