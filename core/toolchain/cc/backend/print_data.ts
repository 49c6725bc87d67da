// An object's first value as directives.

import type { DataObject } from "../ssa/ir.ts";
import type { Listing } from "./listing.ts";
import { quoted, symbol, symbolPlus } from "./symbols.ts";

const PER_LINE = 8;
const TEXT_PER_LINE = 72;
/** Fewer zeros than this are written as numbers. */
const MIN_SPACE = 16;

export function isAllZeros({ bytes, pointers }: DataObject): boolean {
  return pointers.size === 0 && bytes.every((byte) => byte === 0);
}

export function printData(out: Listing, object: DataObject): void {
  const { size, bytes } = object;
  const at = isText(object) ? printText(out, bytes) : printNumbers(out, object);
  // Even an empty object has an address of its own.
  if (at < size || size === 0) out.line(`  .space ${Math.max(size - at, 1)}`);
  out.size += size + object.align;
}

function isText({ bytes, pointers, align }: DataObject): boolean {
  const end = bytes.length - 1;
  return align === 1 && pointers.size === 0 && end > 0 && bytes.indexOf(0) === end;
}

function printText(out: Listing, bytes: Uint8Array): number {
  const end = bytes.length - 1;
  for (let at = 0; at < end; at += TEXT_PER_LINE) {
    const stop = Math.min(at + TEXT_PER_LINE, end);
    out.line(`  ${stop === end ? ".string" : ".ascii"} ${quoted(bytes.subarray(at, stop))}`);
  }
  return bytes.length;
}

/** Returns the offset after which all is zeros. */
function printNumbers(out: Listing, { bytes, pointers, align, size }: DataObject): number {
  const isSet = (at: number): boolean => bytes[at] !== 0 || pointers.has(at);
  const width = [4, 2, 1].find((each) =>
    align >= each && size % each === 0 && [...pointers.keys()].every((at) => at % each === 0)
  )!;
  let values: string[] = [];
  const flush = (): void => {
    if (values.length > 0) {
      out.line(`  ${{ 1: ".byte", 2: ".short", 4: ".word" }[width]} ${values.join(", ")}`);
    }
    values = [];
  };
  let [at, next] = [0, 0];
  while (true) {
    for (next = Math.max(at, next); next < bytes.length && !isSet(next);) next++;
    if (next >= bytes.length) break;
    const gap = next - at - (next - at) % width;
    const pointer = pointers.get(at);
    if (gap >= MIN_SPACE || pointer || values.length === PER_LINE) flush();
    if (gap >= MIN_SPACE) out.line(`  .space ${gap}`);
    else if (pointer) {
      out.line(
        `  .word ${symbolPlus(pointer.target, pointer.offset)}${
          pointer.base ? ` - ${symbol(pointer.base)}` : ""
        }`,
      );
    } else {values.push(`${
        bytes.subarray(at, at + width).reduceRight((all, byte) => all << 8 | byte, 0)
      }`);}
    at += gap >= MIN_SPACE ? gap : pointer ? 4 : width;
  }
  flush();
  return at;
}
