// The types and values of numeric constants.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import { nearest } from "../check/floats.ts";
import type { Expression } from "../tree/tree.ts";
import { DOUBLE, FLOAT, INT, LDOUBLE, LLONG, LONG, UINT, ULLONG, ULONG } from "../tree/types.ts";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u(?:ll?)?|ll?u?)?$/i;
const DECIMAL = /^(?=\.?\d)(?=.*[.e])(\d*)\.?(\d*)(?:e([+-]?\d+))?([fl]?)$/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fl]?)$/i;
const MAX_LENGTH = 2000;
/** Beyond this, any number of `MAX_LENGTH` digits is zero or infinite. */
const MAX_EXPONENT = 10_000;

export function number(token: Token): Expression {
  const { text } = token;
  if (text.length > MAX_LENGTH) throw errorAt(token, `a number may have ${MAX_LENGTH} characters`);
  const [, digits, suffix = ""] = INTEGER.exec(text) ?? [];
  if (digits) return integer(token, digits, suffix.toLowerCase());
  const parts = HEXADECIMAL.exec(text) ?? DECIMAL.exec(text);
  if (parts) return real(token, parts);
  if (/^[\d.]+(e[+-]?\d+)?[ful]*[ij][ful]*$/i.test(text)) {
    throw errorAt(token, "complex numbers are not supported");
  }
  const advice = /^0\d+$/.test(text) ? "; a leading 0 makes it octal, which has no 8 or 9" : "";
  throw errorAt(token, `${quote(token)} is not a number${advice}`);
}

function integer(token: Token, digits: string, suffix: string): Expression {
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const isUnsigned = suffix.includes("u");
  const rank = INT.rank + suffix.length - Number(isUnsigned);
  const type = [INT, UINT, LONG, ULONG, LLONG, ULLONG].find((each) =>
    each.rank >= rank && value >> BigInt(8 * each.size - Number(each.signed)) === 0n &&
    (each.signed ? !isUnsigned : isUnsigned || digits[0] === "0" || each === ULLONG)
  );
  if (!type) throw errorAt(token, `${quote(token)} does not fit in 64 bits`);
  return build.integer(token, value, type);
}

function real(token: Token, [text, whole, fraction, power = "0", suffix]: string[]): Expression {
  const type = suffix === "" ? DOUBLE : suffix.toLowerCase() === "f" ? FLOAT : LDOUBLE;
  const isHex = /^0x/i.test(text);
  const digits = BigInt(`${isHex ? "0x" : ""}${whole}${fraction}`);
  const clamped = Math.max(-MAX_EXPONENT, Math.min(Number(power), MAX_EXPONENT));
  const exponent = clamped - fraction.length * (isHex ? 4 : 1);
  const scale = (isHex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const value = exponent < 0
    ? nearest(digits, scale, type.size)
    : nearest(digits * scale, 1n, type.size);
  return build.real(token, value, type);
}
