// Reading and writing places: scalars, bit-fields, and whole structures.

import type { Operand } from "../ssa/builder.ts";
import type { Value } from "../ssa/ir.ts";
import {
  alignOf,
  ATOMIC,
  type BitField,
  isScalar,
  isSigned,
  sizeOf,
  type Type,
  UINT,
  VOLATILE,
} from "../tree/types.ts";
import { narrow } from "./arithmetic.ts";
import { type Lowering, type Place, wordCount, type Words } from "./lowering.ts";

/** `__ATOMIC_SEQ_CST`. */
export const SEQUENTIAL = 5;
/** Up to this many accesses, a copy is spelled out. */
const MAX_PIECES = { forSpeed: 16, forSize: 4 };

export function placeAt(base: Value, type: Type = UINT): Place {
  return { base, offset: 0, type };
}

function access(
  to: Lowering,
  place: Place,
  offset: number,
  width: number,
  stored?: Operand,
): Value {
  const { base, type } = place;
  const value = stored === undefined ? to.emit("load", base) : to.emit("store", base, stored);
  value.imm = place.offset + offset | 0;
  value.width = width;
  // The original's programs reach devices without `volatile`, and are built without optimisation.
  value.isVolatile = (type.qualifiers & (VOLATILE | ATOMIC)) !== 0 ||
    (!to.settings.optimizes && base.op !== "slot");
  return value;
}

export function load(to: Lowering, place: Place): Words {
  const { type, bits, isWidened } = place;
  if (!isScalar(type)) return type.kind === "void" ? [] : [to.addressOf(place)];
  if (bits) return loadBits(to, place, bits);
  const size = isWidened ? 4 : sizeOf(type);
  if (size === 8 && type.qualifiers & ATOMIC) {
    return to.callRuntime("__atomic_load_8", [to.addressOf(place), SEQUENTIAL], 2);
  }
  if (size === 8) return [access(to, place, 0, 4), access(to, place, 4, 4)];
  const word = access(to, place, 0, size);
  return [isSigned(type) ? narrow(to, word, 8 * size, true) : word];
}

/** Returns the value that the place now has. */
export function store(to: Lowering, place: Place, words: Words): Words {
  const { type, bits, isWidened } = place;
  if (!isScalar(type)) {
    copy(to, place, placeAt(words[0], type), sizeOf(type), alignOf(type));
    return [to.addressOf(place)];
  }
  if (bits) return storeBits(to, place, bits, words);
  if (words.length === 2 && type.qualifiers & ATOMIC) {
    to.callRuntime("__atomic_store_8", [to.addressOf(place), ...words, SEQUENTIAL], 0);
  } else {
    const width = isWidened ? 4 : Math.min(sizeOf(type), 4);
    words.forEach((word, index) => access(to, place, 4 * index, width, word));
  }
  return words;
}

/** One access to a bit-field: `count` bits, from bit `shift` of the memory and bit `from` of the value. */
interface Piece {
  offset: number;
  width: number;
  shift: number;
  count: number;
  from: number;
}

function piecesOf({ type }: Place, { first, count: total, unit, lead }: BitField): Piece[] {
  const start = 8 * lead + first;
  const isWithin = (width: number): boolean => start % (8 * width) + total <= 8 * width;
  // A device's register is read at the width that it is declared with.
  let width = unit;
  while (width > 1 && isWithin(width / 2) && !(type.qualifiers & VOLATILE)) width /= 2;
  const pieces: Piece[] = [];
  for (let from = 0; from < total; from += pieces.at(-1)!.count) {
    const shift = (start + from) % (8 * width);
    const count = Math.min(total - from, 8 * width - shift);
    pieces.push({ offset: (start + from - shift) / 8 - lead, width, shift, count, from });
  }
  return pieces;
}

function shiftBy(to: Lowering, word: Value, left: number): Value {
  return left < 0 ? to.emit("shr", word, -left) : to.emit("shl", word, left);
}

function loadBits(to: Lowering, place: Place, bits: BitField): Words {
  let words = Array.from({ length: wordCount(place.type) }, () => to.word(0));
  for (const { offset, width, shift, count, from } of piecesOf(place, bits)) {
    const field = narrow(to, shiftBy(to, access(to, place, offset, width), -shift), count, false);
    words = words.map((word, index) => to.emit("or", word, shiftBy(to, field, from - 32 * index)));
  }
  return fitBits(to, place.type, bits, words);
}

function storeBits(to: Lowering, place: Place, bits: BitField, words: Words): Words {
  for (const { offset, width, shift, count, from } of piecesOf(place, bits)) {
    const part = words.map((word, index) => shiftBy(to, word, 32 * index - from))
      .reduce((all, word) => to.emit("or", all, word));
    const field = shiftBy(to, narrow(to, part, count, false), shift);
    const others = ~(2 ** count - 1 << shift);
    const kept = count === 8 * width ? 0 : to.emit("and", access(to, place, offset, width), others);
    access(to, place, offset, width, to.emit("or", kept, field));
  }
  return fitBits(to, place.type, bits, words);
}

function fitBits(to: Lowering, type: Type, { count }: BitField, [low, high]: Words): Words {
  if (count > 32) return [low, narrow(to, high, count - 32, isSigned(type))];
  const word = narrow(to, low, count, isSigned(type));
  return high ? [word, isSigned(type) ? to.emit("sar", word, 31) : to.word(0)] : [word];
}

export function isSmall(to: Lowering, size: number, align: number): boolean {
  return size / Math.min(align, 4) <= MAX_PIECES[to.settings.forSize ? "forSize" : "forSpeed"];
}

/** Copies from `source`, or fills with that byte if it is a number. */
export function copy(
  to: Lowering,
  target: Place,
  source: Place | number,
  size: number,
  align: number,
): void {
  const transfer = (target: Place, source: Place | number, offset: number, width: number): void =>
    void access(
      to,
      target,
      offset,
      width,
      typeof source === "number" ? source * 0x01010101 : access(to, source, offset, width),
    );
  let width = Math.min(align, 4);
  if (isSmall(to, size, align)) {
    for (let offset = 0; offset < size; offset += width) {
      while (width > size - offset) width /= 2;
      transfer(target, source, offset, width);
    }
  } else if (to.settings.builtins) {
    const isFill = typeof source === "number";
    to.callRuntime(isFill ? "memset" : "memcpy", [
      to.addressOf(target),
      isFill ? source : to.addressOf(source),
      size,
    ], 0);
  } else {
    while (size % width !== 0) width /= 2;
    const [counter, top, done] = [to.temporary(), to.newBlock(), to.newBlock()];
    store(to, counter, [to.word(size)]);
    to.enter(top);
    const [at] = store(to, counter, [to.emit("sub", load(to, counter)[0], width)]);
    const moved = (place: Place): Place => ({ ...place, base: to.emit("add", place.base, at) });
    transfer(moved(target), typeof source === "number" ? source : moved(source), 0, width);
    to.branch(to.emit("ne", at, 0), top, done);
    to.enter(done);
  }
}
