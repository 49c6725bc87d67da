// What parsed YAML no longer tells: where each key stood, in what order (JavaScript moves a key like
// "2" to the front), and whether a number was quoted. Places come from matching the parsed keys with
// whatever looks like a key in the text, so a key in a rare spelling costs a place, never a value.

import type { Place } from "../common/error.ts";
import { INTEGER } from "./option.ts";
import { isMapping, type Member } from "./shape.ts";

const PROPERTY = /[&!]\S*/;
const COMMENT = /#.*/;
const QUOTED = /"(?:[^"\\]|\\.)*"?|'(?:[^']|'')*'?/;
const PLAIN = /(?![-?] )[^ \t:,[\]{}](?:[^ \t:,[\]{}]|:(?=[^ \t,[\]{}])|[ \t]+(?=[^ \t#]))*/;
/** Captures a scalar, and then the colon that makes it a key. */
const TOKEN = new RegExp(
  `${PROPERTY.source}|${COMMENT.source}|(${QUOTED.source}|${PLAIN.source})(\\s*:)?`,
  "g",
);

/** The members of each mapping in `value`. `typed` is the same text parsed with YAML's own types. */
export function locateMembers(
  value: unknown,
  typed: unknown,
  lines: string[],
  file?: string,
): Map<object, Member[]> {
  const keys = keysIn(lines, file);
  const located = new Map<object, Member[]>();

  function visit(value: unknown, typed: unknown, around: Place): void {
    if (Array.isArray(value)) {
      value.forEach((item, index) => visit(item, partOf(typed, index), around));
    }
    if (!isMapping(value) || located.has(value)) return;
    const members: Member[] = [];
    located.set(value, members);
    const wanted = new Set(Object.keys(value));
    const take = (key: string, place: Place): void => {
      const [part, typedPart] = [value[key], partOf(typed, key)];
      const isInteger = typeof part === "string" && typeof typedPart !== "string" &&
        INTEGER.test(part);
      members.push({ key, value: typedPart === null ? null : part, isInteger, place });
      visit(part, typedPart, place);
    };
    while (wanted.size > 0) {
      const next = keys.next().value;
      if (!next) break;
      if (wanted.delete(next.key)) take(next.key, next.place);
    }
    for (const key of wanted) take(key, around);
  }

  visit(value, typed, { file });
  return located;
}

function partOf(whole: unknown, key: string | number): unknown {
  return (whole as Record<string, unknown> | undefined)?.[key];
}

function* keysIn(lines: string[], file?: string): Generator<{ key: string; place: Place }, void> {
  for (const [index, text] of lines.entries()) {
    for (const { 1: scalar, 2: colon, index: start } of text.matchAll(TOKEN)) {
      if (!colon) continue;
      const key = /^["']/.test(scalar)
        ? scalar.slice(1, -1)
        : scalar.replace(/(?<![ \t])[ \t]+$/, "");
      yield { key, place: { file, line: index + 1, column: start + 1, text } };
    }
  }
}
