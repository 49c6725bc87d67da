// `as -E`: the preprocessor's output as text, which assembles to what the source does.

import type { Diagnostic } from "../../common/error.ts";
import { Joiner } from "../../common/text/joiner.ts";
import { Log } from "./diagnostics.ts";
import { LONG_MARKS } from "./lexer.ts";
import { type PreprocessOptions, Preprocessor } from "./preprocessor.ts";
import { lineOf, originOf, type Token } from "./token.ts";

/** A longer gap is bridged with a line marker. */
const MAX_BLANK_LINES = 4;

export function preprocess(
  source: Uint8Array | string,
  options: PreprocessOptions = {},
): { text: string; warnings: Diagnostic[] } {
  const log = new Log();
  const { product, warnings } = log.run(() => print(new Preprocessor(source, options, log)));
  return { text: product, warnings };
}

function print({ next }: Preprocessor): string {
  const parts = new Joiner();
  let previous: Token | undefined;
  let [file, line] = ["", 0];
  for (let token = next(); token.kind !== "end"; previous = token, token = next()) {
    const origin = originOf(token);
    if (previous && !token.startsLine) {
      parts.add(token.spaced || wouldMerge(previous, token) ? " " : "", token.text);
      continue;
    }
    const gap = lineOf(origin) - line;
    const isNear = previous && origin.source.name === file && gap > 0 && gap <= MAX_BLANK_LINES;
    [file, line] = [origin.source.name, line + gap];
    const marker = `${previous ? "\n" : ""}# ${line} ${JSON.stringify(file)}\n`;
    parts.add(isNear ? "\n".repeat(gap) : marker, isIndented(origin) ? "  " : "", token.text);
  }
  return previous ? `${parts.text()}\n` : "";
}

function isIndented({ source, offset }: Token): boolean {
  return offset > 0 && source.text[offset - 1] !== "\n";
}

function wouldMerge(left: Token, right: Token): boolean {
  const seam = left.text.at(-1)! + right.text[0];
  return /^[\w.]{2}|\/[/*]/.test(seam) || LONG_MARKS.has(seam);
}
