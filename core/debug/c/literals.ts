// Numbers, characters and the names of C's own types, as expressions write them.

import { DuckyError } from "../../common/error.ts";
import {
  DOUBLE,
  FLOAT,
  integer,
  LONG_LONG,
  type Type,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  VOID,
  WORD,
} from "./types.ts";
import { convert, type Value } from "./value.ts";

export const ESCAPES: Record<string, number> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
};
export const TYPE_WORDS = /^(void|char|short|int|long|signed|unsigned|float|double|_Bool)$/;

/** A plain integer is a word, so that it suits assembly as well as C. */
export function numberOf(token: string): Value {
  const [, digits, suffix] =
    /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i.exec(token) ??
      [];
  if (digits) {
    const scalar = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    if (scalar >> 64n) throw new DuckyError(`${token} does not fit in 64 bits`);
    const isUnsigned = /u/i.test(suffix) || scalar >> 63n;
    if (/ll/i.test(suffix) || scalar >> 32n) {
      return { type: isUnsigned ? UNSIGNED_LONG_LONG : LONG_LONG, scalar };
    }
    return { type: isUnsigned ? UNSIGNED : WORD, scalar };
  }
  const [, real, single] = /^(\d*\.\d*(?:e[+-]?\d+)?|\d+e[+-]?\d+)(f?)$/i.exec(token) ?? [];
  if (!real) throw new DuckyError(`"${token}" is not a number; write it like 42, 0x2A, 052 or 4.2`);
  const type = single ? FLOAT : DOUBLE;
  return { type, scalar: convert(Number(real), type) };
}

export function characterOf(token: string): Value {
  const text = token.slice(1, -1);
  const [, octal, hex, letter] = /^\\(?:([0-7]+)|x([\da-fA-F]+)|(.))$/s.exec(text) ?? [];
  const code = octal || hex
    ? parseInt(octal ?? hex, octal ? 8 : 16)
    : ESCAPES[letter] ?? (letter ?? text).codePointAt(0)!;
  return { type: WORD, scalar: BigInt(code) };
}

/** Of words such as `unsigned long`. */
export function basicType(words: string[]): Type {
  const has = (word: string): boolean => words.includes(word);
  if (has("void")) return VOID;
  if (has("float") || has("double")) return has("float") ? FLOAT : DOUBLE;
  const longs = words.filter((word) => word === "long").length;
  const size = has("char") || has("_Bool") ? 1 : has("short") ? 2 : longs > 1 ? 8 : 4;
  return integer(words.join(" "), size, !has("unsigned") && !has("_Bool"));
}
