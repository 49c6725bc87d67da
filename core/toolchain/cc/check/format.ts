// -Wformat: the arguments of `printf` and `scanf`, against their format.

import type { Warnings } from "../../preprocess/c_warnings.ts";
import { quoteType } from "../tree/spell.ts";
import type { Attributes, Expression } from "../tree/tree.ts";
import {
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  LLONG,
  LONG,
  pointerTo,
  SHORT,
  sizeOf,
  type Type,
  unqualified,
  VOID_POINTER,
} from "../tree/types.ts";
import { stringOf } from "./constants.ts";

const CONVERSION = /%([-+ #0'\d.*$]*)(hh|ll|[hlLqjzt])?(\[\^?\]?[^\]]*\]|.|$)/gs;
const INTEGERS: Record<string, Type> = {
  hh: CHAR,
  h: SHORT,
  l: LONG,
  ll: LLONG,
  q: LLONG,
  j: LLONG,
};

export function checkFormat(
  { style, position, first }: NonNullable<Attributes["format"]>,
  args: Expression[],
  warnings: Warnings,
): void {
  const format = args[position - 1];
  const text = format && stringOf(format);
  if (text === undefined || first === 0 || /%\d+\$/.test(text)) return;
  const warn = ({ token }: Expression, message: string): void =>
    warnings.warn("format", token, message);
  let next = first - 1;
  for (const [whole, flags, length, letter] of text.matchAll(CONVERSION)) {
    if (letter === "%" || (style === "scanf" && flags.includes("*"))) continue;
    const type = style === "printf" ? printed(letter, length) : scanned(letter, length);
    if (!type) {
      return warn(format, `${JSON.stringify(whole)} is no conversion; write %% for a % sign`);
    }
    const widths = style === "printf" ? [...flags.matchAll(/\*/g)].map(() => INT) : [];
    for (const wanted of [...widths, type]) {
      const arg = args[next++];
      if (!arg) return warn(format, `there is no argument for \`${whole}\``);
      if (fits(arg.type, wanted)) continue;
      const types = `${quoteType(wanted)}, but this is ${quoteType(unqualified(arg.type))}`;
      warn(arg, `\`${whole}\` takes ${types}${advice(style, arg.type)}`);
    }
  }
  if (next < args.length) warn(args[next], "the format has no conversion for this argument");
}

function printed(letter: string, length = ""): Type | undefined {
  if (/[diouxXbc]/.test(letter[0] ?? "")) return length[0] === "h" ? INT : INTEGERS[length] ?? INT;
  if (/^[aefg]$/i.test(letter)) return DOUBLE;
  if (letter === "p") return VOID_POINTER;
  return letter === "s" || letter === "n" ? scanned(letter, length) : undefined;
}

function scanned(letter: string, length = ""): Type | undefined {
  if (/^[diouxXbn]$/.test(letter)) return pointerTo(INTEGERS[length] ?? INT);
  if (/^[aefg]$/i.test(letter)) return pointerTo(length ? DOUBLE : FLOAT);
  if (/^[sc[]/.test(letter)) return pointerTo(length ? INT : CHAR);
  return letter === "p" ? pointerTo(VOID_POINTER) : undefined;
}

/** Sign is let pass, and so is `long` for `int`: neither can go wrong on this machine. */
function fits(given: Type, wanted: Type): boolean {
  if (given.kind === "pointer" && wanted.kind === "pointer") {
    return wanted.target.kind === "void" || fits(given.target, wanted.target);
  }
  return given.kind === wanted.kind && sizeOf(given) === sizeOf(wanted);
}

function advice(style: "printf" | "scanf", given: Type): string {
  if (style === "scanf") return given.kind === "pointer" ? "" : "; is an `&` missing?";
  if (given.kind === "real") return "; use `%f`";
  if (given.kind === "pointer") return fits(given.target, CHAR) ? "; use `%s`" : "; use `%p`";
  if (given.kind !== "integer") return "";
  return `; use \`%${given.size === 8 ? "ll" : ""}${given.signed ? "d" : "u"}\``;
}
