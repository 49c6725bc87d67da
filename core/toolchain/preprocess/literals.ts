// The values of numbers, characters and strings.

import { explainCharacter, UNDECODABLE } from "../../common/text/decode.ts";
import { errorAt, type Log, quote } from "./diagnostics.ts";
import type { Token } from "./token.ts";

const NUMBER = /^(?:(0x[\da-f]{1,64}|0b[01]{1,128}|[1-9]\d{0,64}|0)|0([0-7]{1,64}))[ul]{0,3}$/i;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|.)/gsu;
const NAMED_ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }),
);
const SELF_ESCAPES = "\\'\"?";

const encoder = new TextEncoder();

export function literalValue(token: Token): bigint {
  return token.kind === "number" ? numberValue(token) : characterValue(token);
}

export function numberValue(token: Token): bigint {
  const [, plain, octal] = NUMBER.exec(token.text) ?? [];
  if (plain ?? octal) return BigInt(plain ?? `0o${octal}`);
  const advice = /^0\d+$/.test(token.text)
    ? "a leading 0 makes it octal, which has no 8 or 9"
    : "write an integer like 42, 0x2A, 0b101010 or 052 (octal)";
  throw errorAt(token, `${quote(token)} is not a number; ${advice}`);
}

function characterValue(token: Token): bigint {
  const bytes = stringBytes(token);
  if (bytes.length === 1) return BigInt(bytes[0]);
  throw errorAt(
    token,
    `a character is one byte, and ${quote(token)} has ${bytes.length}; put text in double quotes`,
  );
}

/**
 * UTF-8, except that a `\x` or octal escape is one byte. With `log`, an unknown escape is only a
 * warning, and keeps its backslash.
 */
export function stringBytes(token: Token, log?: Log): Uint8Array {
  const body = token.text.slice(1, -1);
  const undecodable = body.indexOf(UNDECODABLE);
  if (undecodable >= 0) {
    throw errorAt(inside(token, undecodable), `this is ${explainCharacter(UNDECODABLE)}`);
  }
  const bytes = new Uint8Array(3 * body.length);
  let length = 0;
  const addText = (text: string): void => {
    length += encoder.encodeInto(text, bytes.subarray(length)).written;
  };
  let done = 0;
  for (const escape of body.matchAll(ESCAPE)) {
    if (escape.index > done) addText(body.slice(done, escape.index));
    const value = escapeValue(escape, token, log);
    if (typeof value === "string") addText(value);
    else bytes[length++] = value;
    done = escape.index + escape[0].length;
  }
  addText(body.slice(done));
  return bytes.subarray(0, length);
}

export function stringText(token: Token): string {
  return new TextDecoder().decode(stringBytes(token));
}

/** A byte, or text. */
function escapeValue(escape: RegExpExecArray, token: Token, log?: Log): number | string {
  const [whole, octal, hex, unicode] = escape;
  const refuse = (problem: string): never => {
    throw errorAt(inside(token, escape.index), `the escape ${whole} ${problem}`);
  };
  if (hex) return parseInt(hex, 16);
  if (octal) return parseInt(octal, 8) <= 0xFF ? parseInt(octal, 8) : refuse("is above \\377");
  if (unicode) {
    const code = parseInt(unicode.slice(1), 16);
    const isCharacter = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    return isCharacter ? String.fromCodePoint(code) : refuse("is not a Unicode character");
  }
  if (SELF_ESCAPES.includes(whole[1])) return whole[1];
  if (NAMED_ESCAPES.has(whole[1])) return NAMED_ESCAPES.get(whole[1])!;
  if (!log) refuse("is unknown; write \\\\ for a backslash");
  const problem = "is unknown, so its backslash is kept; write \\\\ for that";
  log!.warn(inside(token, escape.index), `the escape ${whole} ${problem}`);
  return whole;
}

/** A place within the quotes, unless a macro made the string and it is in no source. */
function inside(token: Token, index: number): Token {
  const isWritten = token.source.text.startsWith(token.text, token.offset);
  return isWritten ? { ...token, offset: token.offset + 1 + index } : token;
}
