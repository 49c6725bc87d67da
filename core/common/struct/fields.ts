// The kinds of field that a record can hold. Every integer is little-endian.

import { DuckyError } from "../error.ts";
import { type Field, liveParts, type Part, readParts, writeParts } from "./field.ts";

function checkRange(value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new DuckyError(`${value} does not fit; it takes integers from ${min} to ${max}`);
  }
}

function checkLength(length: number, what: string): void {
  if (!Number.isInteger(length) || length < 1) {
    throw new RangeError(`${what} must be a positive integer, not ${length}`);
  }
}

function integer(
  size: 1 | 2 | 4,
  signed: boolean,
  read: Field<number>["read"],
  write: Field<number>["write"],
): Field<number> {
  const count = 2 ** (8 * size);
  const min = signed ? -count / 2 : 0;
  return {
    size,
    align: size,
    read,
    write(view: DataView, offset: number, value: number): void {
      checkRange(value, min, min + count - 1);
      write(view, offset, value);
    },
  };
}

const write8: Field<number>["write"] = (view, at, value) => view.setUint8(at, value);
const write16: Field<number>["write"] = (view, at, value) => view.setUint16(at, value, true);
const write32: Field<number>["write"] = (view, at, value) => view.setUint32(at, value, true);

export const u8: Field<number> = integer(1, false, (view, at) => view.getUint8(at), write8);
export const i8: Field<number> = integer(1, true, (view, at) => view.getInt8(at), write8);
export const u16: Field<number> = integer(2, false, (v, at) => v.getUint16(at, true), write16);
export const i16: Field<number> = integer(2, true, (v, at) => v.getInt16(at, true), write16);
export const u32: Field<number> = integer(4, false, (v, at) => v.getUint32(at, true), write32);
export const i32: Field<number> = integer(4, true, (v, at) => v.getInt32(at, true), write32);

export const u64: Field<bigint> = {
  size: 8,
  align: 8,
  read: (view, offset) => view.getBigUint64(offset, true),
  write(view: DataView, offset: number, value: bigint): void {
    if (BigInt.asUintN(64, value) !== value) {
      throw new DuckyError(`${value} does not fit in 64 unsigned bits`);
    }
    view.setBigUint64(offset, value, true);
  },
};

/** A field stored as `base`, with conversions of its own. Either may throw a `DuckyError`. */
export function custom<Stored, T>(
  base: Field<Stored>,
  convert: { decode(stored: Stored): T; encode(value: T): Stored },
): Field<T> {
  return {
    size: base.size,
    align: base.align,
    read: (view, offset) => convert.decode(base.read(view, offset)),
    write: (view, offset, value) => base.write(view, offset, convert.encode(value)),
  };
}

/** `length` raw bytes. A shorter value is padded with zeros. */
export function bytes(length: number): Field<Uint8Array> {
  checkLength(length, "the length of a field");
  const live = (view: DataView, offset: number): Uint8Array =>
    new Uint8Array(view.buffer, view.byteOffset + offset, length);
  return {
    size: length,
    align: 1,
    live,
    read: (view, offset) => live(view, offset).slice(),
    write(view: DataView, offset: number, value: Uint8Array): void {
      if (value.length > length) {
        throw new DuckyError(`${value.length} bytes do not fit; it takes at most ${length}`);
      }
      live(view, offset).fill(0, value.length).set(value);
    },
  };
}

/** UTF-8 in `length` bytes, filled up with `pad` and with no terminator. */
export function text(length: number, pad: "\0" | " " = "\0"): Field<string> {
  const filler = pad.charCodeAt(0);
  return custom(bytes(length), {
    decode: (stored) =>
      new TextDecoder().decode(stored.subarray(0, stored.findLastIndex((b) => b !== filler) + 1)),
    encode(value: string): Uint8Array {
      const stored = new Uint8Array(length).fill(filler);
      if (new TextEncoder().encodeInto(value, stored).read < value.length) {
        throw new DuckyError(`"${value}" is too long; it takes at most ${length} bytes`);
      }
      return stored;
    },
  });
}

/** `length` elements, one after another. */
export function array<T>(element: Field<T>, length: number): Field<T[]> {
  checkLength(length, "the length of an array");
  const parts = Array.from({ length }, (_, index): Part => ({
    key: index,
    step: `[${index}]`,
    offset: index * element.size,
    field: element,
  }));
  return {
    size: element.size * length,
    align: element.align,
    read: (view, offset) => readParts([] as T[], parts, view, offset),
    live: (view, offset) => liveParts([] as T[], parts, view, offset),
    write(view: DataView, offset: number, value: T[]): void {
      if (value.length !== length) {
        throw new DuckyError(`it takes ${length} elements, not ${value.length}`);
      }
      writeParts(value, parts, view, offset);
    },
  };
}

/** Bit fields of the given widths in an unsigned integer, from its lowest bit up. */
export function bits<Name extends string>(
  base: Field<number>,
  widths: Record<Name, number>,
): Field<Record<Name, number>> {
  let used = 0;
  const parts = Object.entries<number>(widths).map(([key, width]): Part => {
    checkLength(width, `the width of bit field ${key}`);
    used += width;
    return { key, step: `.${key}`, offset: 0, field: bitRange(base, used - width, width) };
  });
  if (used > 8 * base.size) throw new RangeError(`${used} bits do not fit in ${8 * base.size}`);
  return {
    size: base.size,
    align: base.align,
    read: (view, offset) => readParts({} as Record<Name, number>, parts, view, offset),
    live: (view, offset) => liveParts({} as Record<Name, number>, parts, view, offset),
    write: (view, offset, value) => writeParts(value, parts, view, offset),
  };
}

function bitRange(base: Field<number>, first: number, width: number): Field<number> {
  const max = 2 ** width - 1;
  return {
    size: base.size,
    align: base.align,
    read: (view, offset) => (base.read(view, offset) >>> first & max) >>> 0,
    write(view: DataView, offset: number, value: number): void {
      checkRange(value, 0, max);
      base.write(view, offset, (base.read(view, offset) & ~(max << first) | value << first) >>> 0);
    },
  };
}
