// Tells what a file is from its content. It is only asked about a file that has been refused, so it
// is loaded late, and it may guess at text.

import { DuckyError } from "../common/error.ts";
import { decodeText } from "../common/text/decode.ts";
import { HDT_MAGIC, Header as HdtHeader } from "../config/hdt/layout.ts";
import { isZero, MemoryDisk } from "../disk/byte_device.ts";
import { identify } from "../disk/fat/layout.ts";
import { BLOCK_SIZE, PAGE_SIZE } from "../isa/architecture.ts";
import { BootHeader } from "../object/boot_header.ts";
import { isObject, parseObject } from "../object/object_file.ts";
import { FileHeader, VERSION } from "../object/records.ts";
import { isAr } from "../toolchain/link/ar.ts";
import { isArchive } from "../toolchain/link/archive.ts";
import type { Kind } from "./kinds.ts";

/** How much of a file's start tells its kind. Only an executable needs to be seen whole. */
export const SAMPLE_SIZE = 1 << 20;

/** Matched against the first bytes, as Latin-1. */
const SIGNATURES: [RegExp, Kind][] = [
  [/^DUCKYSNP/, "snapshot"],
  [/^DUCKYREC/, "recording"],
  [/^(DUCKPROF|\{"format":"ducky-profile")/, "profile"],
  [/^\x7FELF/, "elf"],
  // With a protocol, or in the oldest ones with a class.
  // deno-lint-ignore no-control-regex
  [/^(\x80[\x02-\x05][c\x95(}\]]|\(?c(copy_reg|ducky[\w.]*)\n)/, "pickle"],
];

/** Lines that only one kind of text is likely to have. */
const TELLTALES: [RegExp, Kind][] = [
  [/^ *#(include *["<]|define +[A-Z_]{2})/m, "source"],
  [/^ *([\w.]+: *)?(\.(text|data|section|global|word|string)\b|\w+ +r\d+\b|hlt )/m, "source"],
  [/^ *\[(machine|memory|cpu|bootloader|device-[\w-]+)\] *$/m, "configuration"],
  [/^(machine|memory|cpu|bootloader|devices):( *\{|( *#.*)?\n +[\w-]+:)/m, "configuration"],
  [/\( *['"]\.\w+['"] *, *[[(]/, "script"],
];

/** `bytes` are the whole file, or at least the first `SAMPLE_SIZE` of its `size`. */
export function recognise(bytes: Uint8Array, size: number = bytes.length): Kind | undefined {
  if (isObject(bytes)) return kindOfObject(bytes);
  if (isArchive(bytes) || isAr(bytes)) return "archive";
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  const signed = SIGNATURES.find(([signature]) => signature.test(start));
  if (signed) return signed[1];
  if (bytes.length >= HdtHeader.size && HdtHeader.decode(bytes).magic === HDT_MAGIC) return "hdt";
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  if (identify(new MemoryDisk(sample))) return "disk";
  const text = unlessRefused(() => decodeText(sample));
  if (text === undefined) return kindOfBlocks(sample, size);
  if (text.trim() === "") return size === sample.length ? "empty" : undefined;
  const spaced = text.replace(/[ \t]+/g, " ");
  return TELLTALES.find(([line]) => line.test(spaced))?.[1];
}

function kindOfObject(bytes: Uint8Array): Kind {
  if (bytes.length >= FileHeader.size && FileHeader.decode(bytes).version < VERSION) {
    return "oldObject";
  }
  return unlessRefused(() => parseObject(bytes).kind) ?? "object";
}

/** An image has no magic number, but its first block holds nothing except perhaps its length. */
function kindOfBlocks(sample: Uint8Array, size: number): Kind | undefined {
  if (size < BLOCK_SIZE || size % PAGE_SIZE !== 0) return undefined;
  if (isZero(sample)) return "blank";
  const isImage = isZero(sample.subarray(BootHeader.size, BLOCK_SIZE)) &&
    BootHeader.decode(sample).blocks * BLOCK_SIZE <= size;
  return isImage ? "image" : undefined;
}

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DuckyError) return undefined;
    throw error;
  }
}
