// Values as text, much as gdb writes them: `{key = 1, name = 0x20f00 "duck", next = 0x0}`.

import { DuckyError } from "../../common/error.ts";
import { hex } from "../../common/text/numbers.ts";
import { locate } from "../../machine/explain.ts";
import type { Symbols } from "../../machine/symbols.ts";
import { readAll, readSome, requireRam, unsignedOf } from "../memory.ts";
import { ESCAPES } from "./literals.ts";
import {
  type IntegerType,
  isCharacter,
  isRecord,
  isScalar,
  isUntyped,
  membersOf,
  plain,
  type PlainType,
  type RecordType,
  sizeOf,
  spell,
  type Type,
} from "./types.ts";
import { type Context, encode, load, partOf, type Scalar, type Value, viewOf } from "./value.ts";

/** The letters of `print/x` and its kin. */
export const FORMATS = "xduotc";
/** The most scalars in one value, and the most characters in a string. */
const MAX_ITEMS = 200;
const MAX_DEPTH = 8;
/** This many equal elements in a row are written once. */
const REPEATS = 10;
/** Of an array, no more is searched for them. */
const MAX_ARRAY_BYTES = 1 << 20;
const LETTERS = new Map(Object.entries(ESCAPES).map(([letter, code]) => [code, letter]));

export class Formatter {
  #budget: number;

  /** `format` is one of `FORMATS`, or nothing. */
  constructor(
    private readonly context: Context,
    private readonly symbols: Symbols,
    private readonly format: string = "",
    items: number = MAX_ITEMS,
  ) {
    this.#budget = items;
  }

  /** Throws if the value cannot be read. */
  show(value: Value, depth: number = 0): string {
    const type = plain(value.type);
    this.#budget--;
    if (value.missing) return `<${value.missing.replace(/^\S+ is /, "")}>`;
    if (isScalar(type)) return this.showScalar(type, load(value, this.context));
    if (type.kind === "function") {
      return `{${spell(type)}} ${this.#pointer(value.address!)}`;
    }
    if (depth >= MAX_DEPTH) return "{...}";
    if (type.kind === "array") return this.#array(value, type, depth);
    return isRecord(type) ? this.#record(value, type, depth) : "void";
  }

  showScalar(of: Type, { scalar, physical }: { scalar: Scalar; physical?: boolean }): string {
    const type = plain(of);
    if (this.format) return this.#formatted(type, scalar);
    if (typeof scalar === "number") return realText(scalar, sizeOf(type));
    const unsigned = Number(BigInt.asUintN(32, scalar));
    if (isUntyped(type)) {
      return `${locate(unsigned, physical ? undefined : this.symbols)} ${unsigned | 0}`;
    }
    if (type.kind !== "pointer") return integerText(type as IntegerType, scalar);
    const view = viewOf({ type, physical }, this.context.core);
    const bytes = isCharacter(type.target) && unsigned !== 0 && readSome(view, unsigned, MAX_ITEMS);
    if (!bytes) return physical ? hex(unsigned, 1) : this.#pointer(unsigned);
    return `${hex(unsigned, 1)} ${bytes.length > 0 ? stringText(bytes, false) : "<unreadable>"}`;
  }

  /** A symbol is named only if it is a function, or data that the pointer points into. */
  #pointer(address: number): string {
    const found = this.symbols.symbolAt(address);
    const isWithin = found && !found.symbol.name.startsWith(".") &&
      (found.offset < found.symbol.size || found.symbol.type === "function");
    return hex(address, 1) + (isWithin ? ` <${this.symbols.describe(address)}>` : "");
  }

  #formatted(type: Type, scalar: Scalar): string {
    const size = sizeOf(type);
    const bits = typeof scalar === "number"
      ? unsignedOf(encode({ type }, scalar, new Uint8Array(size)))
      : BigInt.asUintN(8 * size, scalar);
    // deno-fmt-ignore
    switch (this.format) {
      case "x": return `0x${bits.toString(16)}`;
      case "o": return bits ? `0${bits.toString(8)}` : "0";
      case "t": return bits.toString(2);
      case "d": return `${BigInt.asIntN(8 * size, bits)}`;
      case "c": return `${BigInt.asIntN(8, bits)} '${escaped(Number(bits & 255n), "'")}'`;
      default: return `${bits}`;
    }
  }

  #record(value: Value, type: RecordType, depth: number): string {
    if (!type.members) return "<incomplete type>";
    const parts: string[] = [];
    for (const member of membersOf(type)) {
      if (this.#budget <= 0) return `{${[...parts, "..."].join(", ")}}`;
      parts.push(`${member.name} = ${this.show(partOf(value, member), depth + 1)}`);
    }
    return `{${parts.join(", ")}}`;
  }

  #array(value: Value, { element, length }: PlainType & { kind: "array" }, depth: number): string {
    const [view, size] = [viewOf(value, this.context.core), sizeOf(element)];
    if (!length || !size) {
      return this.showScalar({ kind: "pointer", target: element }, load(value, this.context));
    }
    if (isText(element) && !this.format) {
      const bytes = readAll(view, value.address!, Math.min(length, MAX_ITEMS));
      return stringText(bytes, length <= MAX_ITEMS);
    }
    requireRam(view, value.address!, 1);
    const bytes = readSome(view, value.address!, Math.min(length * size, MAX_ARRAY_BYTES));
    const parts: string[] = [];
    let at = 0;
    while (at < length && this.#budget > 0 && (at === 0 || (at + 1) * size <= bytes.length)) {
      let end = (at + 1) * size;
      while (end < bytes.length && bytes[end] === bytes[end - size]) end++;
      const run = Math.floor(end / size) - at;
      const text = this.show(partOf(value, { type: element, offset: at * size }), depth + 1);
      parts.push(run >= REPEATS ? `${text} <repeats ${run} times>` : text);
      at += run >= REPEATS ? run : 1;
    }
    return `{${[...parts, ...at < length ? ["..."] : []].join(", ")}}`;
  }
}

/** What `show` gives, or why it cannot. */
export function textOrProblem(show: () => string): string {
  try {
    return show();
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return `<${error.message}>`;
  }
}

/** An array of `unsigned char` more often holds bytes. */
function isText(element: Type): boolean {
  return (plain(element) as IntegerType).name === "char";
}

function integerText(type: IntegerType, value: bigint): string {
  if (type.name === "_Bool" && value <= 1n) return value ? "true" : "false";
  if (isText(type)) return `${value} '${escaped(Number(value & 255n), "'")}'`;
  return type.values?.find(([, each]) => each === value)?.[0] ?? `${value}`;
}

/** With the fewest digits that give the same number again. */
function realText(value: number, size: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
  if (Object.is(value, -0)) return "-0";
  for (let digits = 1; size === 4 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return `${short}`;
  }
  return `${value}`;
}

/** Up to the first zero. `isWhole` says that nothing of it lies beyond `bytes`. */
function stringText(bytes: Uint8Array, isWhole: boolean): string {
  const end = bytes.indexOf(0);
  const own = end < 0 ? bytes : bytes.subarray(0, end);
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(own);
  const parts = text.includes("\uFFFD")
    ? Array.from(own, (byte) => escaped(byte, '"'))
    : Array.from(text, (each) => each > "\x7f" ? each : escaped(each.charCodeAt(0), '"'));
  return `"${parts.join("")}"${end < 0 && !isWhole ? "..." : ""}`;
}

function escaped(byte: number, quote: string): string {
  const character = String.fromCharCode(byte);
  if (character === quote || character === "\\") return `\\${character}`;
  if (byte >= 32 && byte < 127) return character;
  return `\\${LETTERS.get(byte) ?? byte.toString(8).padStart(3, "0")}`;
}
