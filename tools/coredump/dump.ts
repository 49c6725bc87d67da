// `--dump`: what it may name, and the bytes there.

import { DuckyError, type Warn } from "../../core/common/error.ts";
import { hex, parseInteger, parseSize } from "../../core/common/text/numbers.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import { readAll } from "../../core/debug/memory.ts";
import type { Core } from "../../core/machine/cpu/core.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";
import type { Symbols } from "../../core/machine/symbols.ts";

/** The original's `w:ADDRESS` and its kin. */
const WIDTHS = new Map([["w", 4], ["s", 2], ["b", 1]]);
const WORD = 4;

export interface Range {
  address: number;
  length: number;
}

export interface Wanted {
  symbol?: string;
  /** From the symbol, or else from 0. */
  offset: number;
  length?: number;
  /** `w`, `s` or `b` as typed, if it is to be shown as a number. */
  unit?: string;
}

export interface Dump {
  address: number;
  /** In hex. */
  bytes: string;
  value?: number;
}

export function parseDump(text: string): Wanted {
  const [, first, second] = /^([^:-]+)(?::([^:-]+))?$/.exec(text) ?? [];
  if (!first) {
    throw new DuckyError(`write ADDRESS:LENGTH or SYMBOL, such as 0x20000:64, not "${text}"`);
  }
  const width = WIDTHS.get(first.toLowerCase());
  if (width && second) return { ...parsePlace(second), length: width, unit: first };
  return { ...parsePlace(first), length: second === undefined ? undefined : parseSize(second) };
}

export function parsePlace(text: string): Wanted {
  const [, symbol, offset = "0"] = /^([A-Za-z_.][^+]*)(?:\+(.*))?$/.exec(text.trim()) ?? [];
  return symbol ? { symbol, offset: parseInteger(offset) } : { offset: parseInteger(text.trim()) };
}

/** With no length it is all of a symbol's data, or else a word. */
export function locate(wanted: Wanted, symbols: Symbols, warn: Warn): Range {
  const { symbol, offset, length, unit } = wanted;
  if (unit && symbols.addressOf(unit) !== undefined) {
    warn(`--dump takes ${unit}: for a width; for the symbol, write ${unit} or ${unit}+0:LENGTH`);
  }
  if (symbol === undefined) return { address: offset, length: length ?? WORD };
  const found = symbols.byPresence.map(({ table }) => table.symbolNamed(symbol)).find(Boolean);
  if (!found) {
    throw new DuckyError(
      `the snapshot has no symbol ${symbol}${didYouMean(symbol, symbols.names)}`,
    );
  }
  const { address, size } = found;
  return { address: address + offset, length: length ?? (size > offset ? size - offset : WORD) };
}

/** With a core, the range is one of its virtual addresses. */
export function dumpOf(snapshot: Snapshot, range: Range, asNumber: boolean, core?: Core): Dump {
  const bytes = core ? readAll(core, range.address, range.length) : bytesOf(snapshot, range);
  return {
    address: range.address,
    bytes: bytes.toHex(),
    ...asNumber && { value: bytes.reduceRight((sum, byte) => sum * 256 + byte, 0) },
  };
}

function bytesOf({ config, memory }: Snapshot, { address, length }: Range): Uint8Array {
  const end = address + length;
  if (address < 0 || end > config.memory.size) {
    throw new DuckyError(`--dump reaches past the end of memory, at ${hex(config.memory.size)}`);
  }
  const bytes = new Uint8Array(length);
  let held = false;
  for (const extent of memory) {
    const start = Math.max(address, extent.address);
    const stop = Math.min(end, extent.address + extent.bytes.length);
    if (start >= stop) continue;
    bytes.set(
      extent.bytes.subarray(start - extent.address, stop - extent.address),
      start - address,
    );
    held ||= stop - start === length;
  }
  const mapping = config.mmaps.find((each) =>
    each.address < end && address < each.address + each.size
  );
  if (mapping && !held) {
    throw new DuckyError(`--dump reaches the mapping of ${mapping.file}, which is not copied here`);
  }
  return bytes;
}
