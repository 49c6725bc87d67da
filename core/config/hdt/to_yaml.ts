// A table as YAML that builds back to the same bytes.

import { DuckyError } from "../../common/error.ts";
import { hex } from "../../common/text/numbers.ts";
import { toPrintableJson } from "../../common/text/printable.ts";
import { SYSTEM_DEVICE } from "../../isa/architecture.ts";
import type { HdtEntry } from "../config.ts";
import { parseConfig } from "../parse_config.ts";
import { buildHdt, encodeHdt } from "./hdt.ts";
import { IDENTS } from "./layout.ts";

/** An ordinary configuration if one gives exactly these entries, and otherwise a list of them. */
export async function hdtToYaml(entries: HdtEntry[]): Promise<string> {
  const configuration = asConfiguration(entries);
  return await builds(configuration, encodeHdt(entries)) ? configuration : asList(entries);
}

async function builds(yaml: string, image: Uint8Array): Promise<boolean> {
  try {
    return buildHdt(await parseConfig(yaml)).toHex() === image.toHex();
  } catch (error) {
    if (error instanceof DuckyError) return false;
    throw error;
  }
}

function asConfiguration(entries: HdtEntry[]): string {
  const sections: string[] = [];
  const given: string[] = [];
  const devices: string[] = [];
  for (const entry of entries) {
    if (entry.type === "cpu") sections.unshift(`machine: ${flow(entry, "type")}\n`);
    if (entry.type === "memory") sections.push(`memory: ${flow(entry, "type")}\n`);
    if (entry.type === "argument") given.push(`${scalar(entry.name)}: ${scalar(entry.value)}`);
    if (entry.type === "device" && entry.ident === SYSTEM_DEVICE.ident) {
      sections.push("cpu: { system-coprocessor: true }\n");
    } else if (entry.type === "device") {
      const type = Object.keys(IDENTS).find((type) => IDENTS[type] === entry.ident);
      devices.push(`${scalar(entry.name)}: ${flow({ type, mmioAddress: entry.mmioAddress })}`);
    }
  }
  if (given.length > 0) sections.push(block("arguments", given, "{}"));
  return sections.join("") + block("devices", devices, "{}");
}

function asList(entries: HdtEntry[]): string {
  return block("hdt", entries.map((entry) => `- ${flow(entry)}`), "[]");
}

function block(key: string, lines: string[], empty: string): string {
  if (lines.length === 0) return `${key}: ${empty}\n`;
  return `${key}:\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

/** `{ type: tty, mmio-address: 0x8200 }`, without the field named `omitted`. */
function flow(fields: object, omitted?: string): string {
  const pairs = Object.entries(fields).flatMap(([field, value]) => {
    if (field === omitted || value === undefined || (field === "data" && !value)) return [];
    if (field === "mmioAddress") return `mmio-address: ${hex(value, 4)}`;
    return `${field}: ${field === "size" ? size(value) : scalar(value)}`;
  });
  return `{ ${pairs.join(", ")} }`;
}

function size(bytes: number): string {
  if (bytes === 0 || bytes % 1024 !== 0) return String(bytes);
  return bytes % (1 << 20) === 0 ? `${bytes >>> 20}M` : `${bytes >>> 10}K`;
}

/** Text is quoted unless it is plainly words, and escaped so that no terminal obeys it. */
function scalar(value: number | string): string {
  if (typeof value === "number") return String(value);
  const isKeyword = /^(null|true|false|yes|no|on|off|y|n)$/i.test(value);
  if (/^[a-z][\w.-]*( [\w.-]+)*$/i.test(value) && !isKeyword) return value;
  return toPrintableJson(value);
}
