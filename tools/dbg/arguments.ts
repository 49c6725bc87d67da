// What follows a command's name.

import { DuckyError } from "../../core/common/error.ts";
import { parseInteger, plural } from "../../core/common/text/numbers.ts";
import type { Debugger } from "../../core/debug/debugger.ts";
import type { PointOptions } from "../../core/debug/points.ts";
import type { Core } from "../../core/machine/cpu/core.ts";
import { nameOf } from "../../core/machine/explain.ts";

export const MAX_SHOWN = 1 << 16;
/** A comma, or a space that no operator or cast is next to. */
const SEPARATOR = /\s*(?<!'),\s*|(?<=[\w.$)\]]|'.')(?<!\bsizeof|\*\s*\))\s+(?=[\w.$(~]|'.')/g;
/** A C program may have a variable named `core`, which an operator then follows or precedes. */
const OPTION = /(?<=[\w.$)\]']|^)(?<!\bif)\s+(if(?=[\s(])|(?:countdown|core)(?=\s+[\w#$(]))/;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", e: "\x1b", 0: "\0" };

/** Splits `buffer + 4 16` into its expressions, of which there may be up to `most`. */
export function splitArguments(text: string, most: number): (string | undefined)[] {
  const parts: string[] = [];
  let start = 0;
  for (const { index, 0: { length } } of text.slice(0, MAX_SHOWN).matchAll(SEPARATOR)) {
    const part = text.slice(start, index);
    const bare = part.replace(/'.'/g, "");
    const isInBrackets = bare.split(/[([]/).length > bare.split(/[)\]]/).length;
    if (isInBrackets || parts.length > most) continue;
    parts.push(part);
    start = index + length;
  }
  if (text !== "") parts.push(text.slice(start));
  if (parts.length > most) throw new DuckyError(`"${parts[most]}" is one argument too many`);
  return parts;
}

/** A plain number may be beyond 32 bits, since time is. */
export function countOf(
  dbg: Debugger,
  text: string | undefined,
  usual: number,
  most: number = Infinity,
): number {
  if (!text) return usual;
  const count = /^\d\w*$/.test(text) ? parseInteger(text) : dbg.evaluate(text) | 0;
  if (count < 0) throw new DuckyError(`${count} is negative`);
  if (count > most) throw new DuckyError(`${count} is too many; the most is ${most}`);
  return count;
}

/** By its number, or as `#0:#1`. */
export function coreOf({ machine: { processor: { cores } } }: Debugger, text: string): Core {
  const core = /^\d+$/.test(text)
    ? cores[Number(text)]
    : cores.find((each) => nameOf(each).replaceAll("#", "") === text.replaceAll("#", ""));
  if (core) return core;
  throw new DuckyError(`there is no core ${text}; the machine has ${plural(cores.length, "core")}`);
}

/** Takes `countdown N`, `core N` and `if CONDITION` off the end of `text`. */
export function pointOptions(dbg: Debugger, text: string): [rest: string, PointOptions] {
  const [rest, ...clauses] = ` ${text} `.split(OPTION);
  const options: PointOptions = {};
  for (let at = 0; at < clauses.length; at += 2) {
    const [word, value] = [clauses[at], clauses[at + 1].trim()];
    if (!value) throw new DuckyError(`something must follow "${word}"`);
    if (word === "if") options.condition = value;
    else if (word === "core") options.core = coreOf(dbg, value);
    else options.countdown = countOf(dbg, value, 1);
  }
  return [rest.trim(), options];
}

/** Text and a newline; or, in double quotes, only the text, with `\n`, `\x04` and the like. */
export function keysOf(text: string): Uint8Array {
  const encoder = new TextEncoder();
  const [, quoted] = /^"(.*)"$/s.exec(text) ?? [];
  if (quoted === undefined) return encoder.encode(`${text}\n`);
  const bytes = [...quoted.matchAll(/\\x([\da-f]{2})|\\(.)|[^\\]+|\\/gis)].flatMap((match) => {
    const [plain, code, letter] = match;
    if (code) return [parseInt(code, 16)];
    if (letter && !/[nrte0"\\]/.test(letter)) throw new DuckyError(`${plain} is no known escape`);
    return [...encoder.encode(letter ? ESCAPES[letter] ?? letter : plain)];
  });
  return Uint8Array.from(bytes);
}
