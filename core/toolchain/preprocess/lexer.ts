// Cuts a source into C's tokens. As in C, a dot is not part of a name, so that a macro's parameter
// is found in `.kind` and `.L ## name`; dotted_names.ts joins the parts after expansion.
//
// It refuses almost nothing, since skipped blocks may hold any text. What it does not know is a mark.

import type { Log } from "./diagnostics.ts";
import type { Source, Token } from "./token.ts";

export const LONG_MARKS = new Set(["##", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||"]);

const WORD = /\w+/y;
const NUMBER = /[\w.]+/y;

export class Lexer {
  #at = 0;
  #spaced = true;
  #startsLine = true;

  /** A line marker replaces `source` with one of the same text. */
  constructor(public source: Source, private readonly log: Log) {}

  get offset(): number {
    return this.#at;
  }

  next(): Token {
    for (this.#skipSpace(); this.source.text[this.#at] === "\n"; this.#skipSpace()) {
      this.#at++;
      this.#spaced = this.#startsLine = true;
    }
    return this.#token();
  }

  /** The tokens up to the end of the line. */
  restOfLine(): Token[] {
    const tokens: Token[] = [];
    while (true) {
      this.#skipSpace();
      if ((this.source.text[this.#at] ?? "\n") === "\n") return tokens;
      tokens.push(this.#token());
      this.log.limitLine(tokens[0], tokens);
    }
  }

  /** Skips white space and comments, but not the end of the line. */
  #skipSpace(): void {
    const { text } = this.source;
    while (true) {
      const first = text[this.#at];
      if (first === " " || first === "\t" || first === "\f" || first === "\v") this.#at++;
      else if (first !== "/") return;
      else if (text[this.#at + 1] === "/") this.#at = endOfLine(text, this.#at);
      else if (text[this.#at + 1] === "*") this.#skipBlockComment();
      else return;
      this.#spaced = true;
    }
  }

  #skipBlockComment(): void {
    const end = this.source.text.indexOf("*/", this.#at + 2);
    if (end < 0) this.log.stop(this.#take("mark", this.#at + 2), "this comment has no closing */");
    this.#at = end + 2;
  }

  #token(): Token {
    const { text } = this.source;
    const start = this.#at;
    if (start >= text.length) return this.#take("end", start);
    const first = text[start];
    if (first >= "0" && first <= "9") return this.#take("number", endOfMatch(NUMBER, text, start));
    if (startsName(first)) return this.#take("name", endOfMatch(WORD, text, start));
    if (first === '"' || first === "'") return this.#quoted(first);
    if (text.startsWith("...", start)) return this.#take("mark", start + 3);
    const isLong = LONG_MARKS.has(text.slice(start, start + 2)) ||
      text.codePointAt(start)! > 0xFFFF;
    return this.#take("mark", Math.min(start + (isLong ? 2 : 1), text.length));
  }

  /** A quote that is never closed makes the rest of its line one mark. */
  #quoted(quote: string): Token {
    const { text } = this.source;
    let at = this.#at + 1;
    for (; at < text.length && text[at] !== "\n"; at++) {
      if (text[at] === quote) return this.#take(quote === '"' ? "string" : "character", at + 1);
      if (text[at] === "\\" && text[at + 1] !== "\n") at++;
    }
    return this.#take("mark", Math.min(at, text.length));
  }

  #take(kind: Token["kind"], end: number): Token {
    const token: Token = {
      kind,
      text: this.source.text.slice(this.#at, end),
      source: this.source,
      offset: this.#at,
      spaced: this.#spaced,
      startsLine: this.#startsLine,
      frozen: false,
      expansion: undefined,
    };
    this.#at = end;
    this.#spaced = this.#startsLine = false;
    this.log.spend(token, 0);
    return token;
  }
}

function startsName(character: string): boolean {
  return (character >= "a" && character <= "z") || (character >= "A" && character <= "Z") ||
    character === "_";
}

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}

function endOfLine(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}
