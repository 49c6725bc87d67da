// Bytes as the directives that make them.

import { hex } from "../common/text/numbers.ts";
import type { Section, SymbolType } from "./model.ts";

export interface Statement {
  text: string;
  /** How many bytes it makes. */
  size: number;
  /** The instruction, if it is one. */
  word?: number;
}

/** By the size of what they hold. */
export const DIRECTIVES: Record<number, string | undefined> = {
  1: ".byte",
  2: ".short",
  4: ".word",
};

const MIN_SPACE = 16;
const VALUES_A_ROW = 4;
const CHARACTERS_A_ROW = 64;
const ESCAPES: Record<string, string> = { "\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

/** One statement for the start of the `room` bytes at `offset`, in the style that `type` suggests. */
export function dataStatement(
  section: Section,
  offset: number,
  room: number,
  type: SymbolType = "word",
): Statement {
  const zeros = countZeros(section, offset, room);
  if (zeros >= MIN_SPACE || offset >= section.bytes.length) {
    return { text: `.space ${zeros}`, size: zeros };
  }
  if (type === "string" || type === "ascii") {
    const bytes = section.bytes.subarray(offset, offset + Math.min(room, CHARACTERS_A_ROW));
    const isString = type === "string" && bytes.at(-1) === 0;
    const text = isString ? `.string ${quoted(bytes.subarray(0, -1))}` : `.ascii ${quoted(bytes)}`;
    return { text, size: bytes.length };
  }
  const wanted = type === "word" ? 4 : type === "short" ? 2 : 1;
  const unit = room >= wanted ? wanted : 1;
  const length = Math.min(VALUES_A_ROW, Math.floor(room / unit));
  const values = Array.from(
    { length },
    (_, i) => hex(valueAt(section, offset + i * unit, unit), 2 * unit),
  );
  return { text: `${DIRECTIVES[unit]} ${values.join(", ")}`, size: length * unit };
}

/** The little-endian value of `size` bytes. */
export function valueAt({ bytes }: Section, offset: number, size: number): number {
  let value = 0;
  for (let i = size - 1; i >= 0; i--) value = value * 256 + (bytes[offset + i] ?? 0);
  return value;
}

/** A string in printable ASCII that the assembler reads as `bytes`. */
export function quoted(bytes: Uint8Array): string {
  const escape = (character: string): string =>
    ESCAPES[character] ?? `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${String.fromCharCode(...bytes).replace(/[^ -~]|["\\]/g, escape)}"`;
}

function countZeros({ bytes }: Section, offset: number, room: number): number {
  const count = bytes.subarray(offset, offset + room).findIndex((byte) => byte !== 0);
  return count < 0 ? room : count;
}
