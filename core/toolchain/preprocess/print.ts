// `-E`: tokens as text, which gives the same tokens when it is read again.

import { Joiner } from "../../common/text/joiner.ts";
import type { TokenReader } from "./cursor.ts";
import { LONG_MARKS } from "./lexer.ts";
import { lineOf, originOf, type Token } from "./token.ts";

/** A longer gap is bridged with a line marker. */
const MAX_BLANK_LINES = 4;
const MERGES_IN_C = /^(?:[-+*/%&|^<>=!]=|\+\+|--|->|<[:%]|[:%]>|%:|:%|\.[.\d]|\/[/*])/;

/** Without `markers`, the text does not say where its lines came from. */
export function printTokens(next: TokenReader, markers: boolean = true): string {
  const parts = new Joiner();
  let previous: Token | undefined;
  let [file, line] = ["", 0];
  for (let token = next(); token.kind !== "end"; previous = token, token = next()) {
    const origin = originOf(token);
    const isPragma = token.kind === "pragma";
    if (previous && !token.startsLine && !isPragma && previous.kind !== "pragma") {
      parts.add(token.spaced || wouldMerge(previous, token) ? " " : "", token.text);
      continue;
    }
    const gap = lineOf(origin) - line;
    const isNear = previous && origin.source.name === file && gap > 0 && gap <= MAX_BLANK_LINES;
    [file, line] = [origin.source.name, line + gap];
    if (previous) parts.add(isNear && markers ? "\n".repeat(gap) : "\n");
    if (markers && !isNear) {
      const isSystem = origin.source.isSystem && origin.source.language === "c";
      parts.add(`# ${line} ${JSON.stringify(file)}${isSystem ? " 3" : ""}\n`);
    }
    parts.add(isPragma ? "#pragma " : isIndented(origin) ? "  " : "", token.text);
  }
  return previous ? `${parts.text()}\n` : "";
}

function isIndented({ source, offset }: Token): boolean {
  return offset > 0 && source.text[offset - 1] !== "\n";
}

function wouldMerge(left: Token, right: Token): boolean {
  const seam = left.text.at(-1)! + right.text[0];
  if (LONG_MARKS.has(seam)) return true;
  if (left.source.language === "assembly") return /^[\w.]{2}|\/[/*]/.test(seam);
  if (left.kind === "mark") return MERGES_IN_C.test(seam);
  if (left.kind === "number") return right.kind !== "mark" || /^(?:.\.|[eEpP][+-])/.test(seam);
  return left.kind === "name" && right.kind !== "mark";
}
