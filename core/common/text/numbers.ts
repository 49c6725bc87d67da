// Numbers as configurations and command lines write them, and as listings show them.

import { DuckyError } from "../error.ts";

const UNITS = "KMG";

/** Reads decimal, `0x`, or octal with a leading 0, with an optional sign. */
export function parseInteger(text: string): number {
  const match = /^([+-]?)(?:0x([\da-f]+)|0([0-7]*)|([1-9]\d*))$/i.exec(text.trim());
  if (!match) {
    throw new DuckyError(`"${text}" is not an integer; write it like 42, 0x2A or 052 (octal)`);
  }
  const [, sign, hex, octal, decimal] = match;
  const value = hex ? parseInt(hex, 16) : decimal ? Number(decimal) : parseInt(`0${octal}`, 8);
  return exact(sign === "-" ? 0 - value : value, text);
}

/** Reads a number of bytes: an integer, then perhaps K, M or G (powers of 1024) and `iB`. */
export function parseSize(text: string): number {
  const match = /^(0x[\da-f]+|\d+)\s*(?:([KMG])(?:iB)?)?$/i.exec(text.trim());
  if (!match) {
    throw new DuckyError(`"${text}" is not a size; write it like 4096, 0x1000, 4K, 16M or 16 MiB`);
  }
  const power = match[2] ? UNITS.indexOf(match[2].toUpperCase()) + 1 : 0;
  return exact(parseInteger(match[1]) * 1024 ** power, text);
}

function exact(value: number, text: string): number {
  if (!Number.isSafeInteger(value)) throw new DuckyError(`${text} is too large`);
  return value;
}

/** `0x0002000c`: an unsigned 32-bit value, padded to `digits`. */
export function hex(value: number, digits: number = 8): string {
  return `0x${(value >>> 0).toString(16).padStart(digits, "0")}`;
}

/** `300 bytes`, `4 KiB`, `1.5 MiB`. */
export function formatSize(bytes: number): string {
  let power = 0;
  while (power < UNITS.length && bytes >= 1024 ** (power + 1)) power++;
  if (power === 0) return plural(bytes, "byte");
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power - 1]}iB`;
}

/** `1 block`, `2 blocks`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rounds up to a multiple of `unit`. */
export function alignUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
