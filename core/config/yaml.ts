// YAML configurations. Parsers disagree on scalars such as `010` and `1_000`, and on tabs, and each
// words its errors differently. So scalars are taken as text, and the messages are our own.

import { parse } from "@std/yaml";
import type { Place, Warn } from "../common/error.ts";
import { explainCharacter } from "../common/text/decode.ts";
import { type Document, fail } from "./document.ts";
import { checkBulk, readShape, TOO_DEEP } from "./shape.ts";
import { locateMembers } from "./yaml_members.ts";

const HAS_CONTENT = /^\s*[^\s#]/;
const SECOND_DOCUMENT = /single document/i;
const DUPLICATE = /duplicated (mapping )?key/i;

/** A pattern for the parser's words, and ours. */
const CAUSES: [RegExp, string][] = [
  [DUPLICATE, "a key on this line is given twice; keep one"],
  [/within a \w+ quoted scalar/i, "a quote is not closed"],
  [/flow collection/i, "a comma, or a closing } or ], is missing"],
  [
    /unknown escape|expected hexadecimal/i,
    "this \\ starts no escape; put a Windows path in single quotes",
  ],
  [/unidentified alias/i, "this alias has no anchor (&name) before it"],
  [/non-printable|valid JSON character/i, "this holds a control character"],
  [/unknown tag|cannot resolve/i, "tags (!name) are not read; quote text that starts with !"],
];
const OTHER_CAUSE = 'this is not valid YAML; check the indentation, and that each key ends in ": "';

export function readYaml(text: string, file: string | undefined, warn: Warn): Document {
  const lines = text.split("\n");
  refuseTabs(lines, file);
  let value: unknown;
  let typed: unknown;
  try {
    value = parse(text, { schema: "failsafe" });
    typed = parse(text, { schema: "core", allowDuplicateKeys: true });
  } catch (error) {
    if (error instanceof RangeError) fail(TOO_DEEP, { file });
    if (!(error instanceof Error)) throw error;
    explain(error.message, lines, file);
  }
  checkBulk(value, { file });
  const members = locateMembers(value, typed, lines, file);
  const root = { key: "a configuration", value, place: { file } };
  return readShape(root, (mapping) => members.get(mapping)!, warn);
}

function refuseTabs(lines: string[], file?: string): void {
  // Within braces, as in JSON, indentation means nothing.
  if (lines.find((line) => HAS_CONTENT.test(line))?.trimStart().startsWith("{")) return;
  const index = lines.findIndex((line) => /^ *\t\s*[^\s#]/.test(line));
  if (index < 0) return;
  const text = lines[index];
  const place = { file, line: index + 1, column: text.indexOf("\t") + 1, text };
  fail("YAML cannot be indented with a tab; use spaces", place);
}

function explain(message: string, lines: string[], file?: string): never {
  const [reason] = message.split("\n");
  if (SECOND_DOCUMENT.test(reason)) refuseSecondDocument(lines, file);
  const cause = CAUSES.find(([pattern]) => pattern.test(reason))?.[1] ?? OTHER_CAUSE;
  const found = / at line (\d+), column (-?\d+):?$/.exec(reason);
  if (!found) fail(cause, { file });
  // What is never closed is noticed only past the last line.
  const line = Math.min(Number(found[1]), lines.findLastIndex((line) => line.trim()) + 1);
  const place: Place = { file, line, text: lines[line - 1] };
  if (line === Number(found[1]) && !DUPLICATE.test(reason)) place.column = Number(found[2]);
  refuseLookalike(lines, line, file);
  fail(cause, place);
}

/** Not every parser says where it starts, so we look for ourselves. */
function refuseSecondDocument(lines: string[], file?: string): never {
  const first = lines.findIndex((line) => HAS_CONTENT.test(line) && !line.startsWith("%"));
  const index = lines.findIndex((line, at) => at > first && /^(---|\.\.\.)(\s|$)/.test(line));
  const place = index < 0 ? { file } : { file, line: index + 1, column: 1, text: lines[index] };
  fail("a configuration is one YAML document; remove the --- between its parts", place);
}

/** A key that a pasted character has spoilt is often noticed only on the next line. */
function refuseLookalike(lines: string[], last: number, file?: string): void {
  const suspects = lines.slice(0, last)
    .map((text, index) => ({ file, line: index + 1, text }))
    .filter(({ text }) => HAS_CONTENT.test(text))
    .slice(-2);
  for (const place of suspects.reverse()) {
    const hint = explainCharacter(place.text.split(" #")[0]);
    if (hint) fail(`this line has ${hint}`, place);
  }
}
