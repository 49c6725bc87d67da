// Character constants and string literals.

import { explainCharacter, UNDECODABLE } from "../../../common/text/decode.ts";
import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import type { Expression, Variable } from "../tree/tree.ts";
import { arrayOf, CHAR, INT, type IntegerType, UINT, USHORT } from "../tree/types.ts";
import type { Parser } from "./parser.ts";

const ELEMENTS: Record<string, IntegerType> = { "": CHAR, u8: CHAR, u: USHORT, U: UINT, L: INT };
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))|[^\\]+/gs;
const ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 }),
);

export function character(p: Parser): Expression {
  const token = p.take();
  const element = ELEMENTS[prefixOf(token)];
  const units = decode(p, token, element);
  if (units.length === 1) {
    const value = build.integer(token, units[0], element);
    return element === CHAR ? build.cast(value, INT) : value;
  }
  if (units.length === 0) throw errorAt(token, "these quotes are empty; the zero byte is '\\0'");
  const message = `${quote(token)} is more than one character; put text in double quotes`;
  p.warnings.warn("multichar", token, message);
  return build.integer(token, units.reduce((all, unit) => all << 8 | unit, 0));
}

/** Strings that stand side by side are one. */
export function string(p: Parser): Expression {
  const token = p.next;
  const { units, element } = readStrings(p);
  return stringOfUnits(p, token, units, element);
}

/** A string that the compiler itself reads, as in `asm` and attributes. */
export function stringText(p: Parser): string {
  return new TextDecoder().decode(Uint8Array.from(readStrings(p).units));
}

export function stringOfText(p: Parser, token: Token, text: string): Expression {
  return stringOfUnits(p, token, [...new TextEncoder().encode(text)], CHAR);
}

function readStrings(p: Parser): { units: number[]; element: IntegerType } {
  const tokens: Token[] = [];
  if (p.next.kind !== "string") p.refuse("a string");
  while (p.next.kind === "string") tokens.push(p.take());
  const element = ELEMENTS[tokens.map(prefixOf).find(Boolean) ?? ""];
  return { units: tokens.flatMap((token) => decode(p, token, element)), element };
}

function stringOfUnits(p: Parser, token: Token, units: number[], element: IntegerType): Expression {
  const key = `${element.name} ${units}`;
  let variable: Variable | undefined = p.strings.get(key);
  if (!variable) {
    const { size } = element;
    const bytes = new Uint8Array(size * (units.length + 1));
    for (let at = 0; at < bytes.length; at++) {
      bytes[at] = (units[Math.floor(at / size)] ?? 0) >> 8 * (at % size);
    }
    variable = {
      kind: "variable",
      name: p.uniqueName(".Lstring"),
      type: arrayOf(element, units.length + 1),
      token,
      storage: "static",
      attributes: {},
      isDefined: true,
      literal: "string",
      data: { bytes, pointers: new Map() },
    };
    p.strings.set(key, variable);
    p.unit.globals.push(variable);
  }
  return build.reference(token, variable);
}

function prefixOf({ text }: Token): string {
  return text.slice(0, text.search(/["']/));
}

/** In UTF-8, UTF-16 or UTF-32, except that a `\x` or octal escape is one unit. */
function decode(p: Parser, token: Token, { size }: IntegerType): number[] {
  const body = token.text.slice(prefixOf(token).length + 1, -1);
  if (body.includes(UNDECODABLE)) {
    throw errorAt(token, `this holds ${explainCharacter(UNDECODABLE)}`);
  }
  const encode = (text: string): number[] =>
    size === 1
      ? [...new TextEncoder().encode(text)]
      : (size === 2 ? text.split("") : [...text]).map((each) => each.codePointAt(0)!);
  return [...body.matchAll(PIECE)].flatMap(([whole, octal, hex, unicode, letter]) => {
    if (octal || hex) {
      const value = octal ? parseInt(octal, 8) : parseInt(hex, 16);
      if (value < 256 ** size) return value;
      throw errorAt(token, `the escape ${whole.slice(0, 20)} is too large for one character`);
    }
    if (unicode) {
      const code = parseInt(unicode.slice(1), 16);
      if (code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF)) {
        return encode(String.fromCodePoint(code));
      }
      throw errorAt(token, `the escape ${whole} is not a Unicode character`);
    }
    if (letter && !ESCAPES.has(letter) && !"\\'\"?".includes(letter)) {
      const message = `the escape ${whole} is unknown; write \\\\ for a backslash`;
      p.warnings.warn("unknown-escape-sequence", token, message);
    }
    return ESCAPES.get(letter) ?? encode(letter ?? whole);
  });
}
