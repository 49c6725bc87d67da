// Tokens, and the way from each back to the line that the user wrote.

import type { Place } from "../../common/error.ts";
import { Joiner } from "../../common/text/joiner.ts";

export type Language = "assembly" | "c";

export interface Source {
  path: string;
  language: Language;
  /** A built-in header, or one from an `-isystem` folder. */
  isSystem: boolean;
  /** The path for messages, which a line marker changes. */
  name: string;
  /** Continued lines are already joined. */
  text: string;
  /** Where in `text` each line of the file starts. */
  lineStarts: Uint32Array;
  /** The number of the first line. A line marker changes it. */
  firstLine: number;
  /** The `#include` that brought it in. */
  includedAt?: Token;
}

export interface Token {
  /**
   * A `mark` is an operator, punctuation, or a character that has no meaning. Only assembly has a
   * `quoted` name, in backquotes, and only C a `pragma`, whose text is the rest of its line.
   */
  kind: "name" | "quoted" | "number" | "string" | "character" | "mark" | "pragma" | "end";
  text: string;
  source: Source;
  offset: number;
  /** White space comes before it. */
  spaced: boolean;
  startsLine: boolean;
  /** It names a macro but was met inside that macro, so it is never expanded. */
  frozen: boolean;
  /** Present if it comes from the body of a macro. */
  expansion: Expansion | undefined;
  /** What `#pragma GCC diagnostic` has said of each warning, where this token stands. */
  overrides?: Overrides;
}

export type WarningAction = "ignored" | "warning" | "error";
export type Overrides = ReadonlyMap<string, WarningAction>;

/** One use of a macro. */
export interface Expansion {
  /** The macro's name, where it was used. */
  name: Token;
  depth: number;
  /** The use in a file that led to this one, and how many tokens that has made so far. */
  outermost: { name: Token; size: number };
}

export function makeSource(
  path: string,
  text: string,
  { language, isSystem, includedAt }: Pick<Source, "language" | "isSystem" | "includedAt">,
): Source {
  let count = 1;
  for (let at = 0; (at = text.indexOf("\n", at) + 1) > 0;) count++;
  // A source may be nothing but millions of line ends, so none may cost an object.
  const lineStarts = new Uint32Array(count);
  const joined = new Joiner();
  let [line, copied, removed] = [1, 0, 0];
  for (let at = 0; (at = text.indexOf("\n", at) + 1) > 0;) {
    let last = at - 2;
    while (text[last] === " " || text[last] === "\t") last--;
    if (text[last] === "\\") {
      joined.add(text.slice(copied, last));
      removed += at - last;
      copied = at;
    }
    lineStarts[line++] = at - removed;
  }
  joined.add(text.slice(copied));
  text = joined.text();
  return { path, language, isSystem, name: path, text, lineStarts, firstLine: 1, includedAt };
}

/** Spelled out, because a spread is several times slower and macros copy millions of tokens. */
export function copyToken(token: Token, expansion = token.expansion): Token {
  const { kind, text, source, offset, spaced, frozen } = token;
  return { kind, text, source, offset, spaced, startsLine: false, frozen, expansion };
}

/** The token in a file that this one stands for: itself, or the use of the macro that made it. */
export function originOf(token: Token): Token {
  return token.expansion?.outermost.name ?? token;
}

export function lineOf({ source, offset }: Token): number {
  return source.firstLine + lineIndex(source, offset);
}

export function placeOf({ source, offset }: Token): Place {
  const index = lineIndex(source, offset);
  const start = source.lineStarts[index];
  return {
    file: source.name,
    line: source.firstLine + index,
    column: offset - start + 1,
    text: source.text.slice(start, source.lineStarts[index + 1]).replace(/\n$/, ""),
  };
}

function lineIndex({ lineStarts }: Source, offset: number): number {
  let [low, high] = [0, lineStarts.length - 1];
  while (low < high) {
    const middle = low + high + 1 >>> 1;
    if (lineStarts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The tokens as they were written, with one space wherever there was any. */
export function spell(tokens: Token[], textOf = (token: Token): string => token.text): string {
  return tokens.map((token, index) => (index > 0 && token.spaced ? " " : "") + textOf(token))
    .join("");
}

/** Whether the token was written in a built-in header or an `-isystem` one, or is predefined. */
export function inSystemHeader(token: Token): boolean {
  return token.source.isSystem;
}
