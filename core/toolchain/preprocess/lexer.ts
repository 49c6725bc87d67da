// Cuts a source into C's tokens. As in C, a dot is not part of a name, so that a macro's parameter
// is found in `.kind` and `.L ## name`; for assembly, dotted_names.ts joins the parts afterwards.
//
// It refuses almost nothing, since skipped blocks may hold any text. What it does not know is a mark.

import type { Log } from "./diagnostics.ts";
import type { Source, Token } from "./token.ts";

export const LONG_MARKS = new Set(["##", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||"]);

export const DIGRAPHS = new Map(
  Object.entries({ "<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##" }),
);

const WORD = /\w+/y;
const NUMBER = /[\w.]+/y;
const QUOTED_NAME = /`[^`\n]+`/y;

const C_WORD = /[\w$]*/y;
const C_NUMBER = /[\w.$]*/y;
const C_MARK = /\.\.\.|<<=?|>>=?|%:%:|->|\+\+|--|&&|\|\||##|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=|[^]/uy;
const STRING_PREFIX = /^(?:[LuU]|u8)$/;
const UNIVERSAL_NAME = /\\u([\da-fA-F]{4})|\\U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/y;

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
    return this.source.language === "c" ? this.#cToken(text, start) : this.#asmToken(text, start);
  }

  #asmToken(text: string, start: number): Token {
    const first = text[start];
    if (isDigit(first)) return this.#take("number", endOfMatch(NUMBER, text, start));
    if (startsName(first)) return this.#take("name", endOfMatch(WORD, text, start));
    if (first === '"' || first === "'") return this.#quoted(start);
    const quotedEnd = first === "`" ? endOfMatch(QUOTED_NAME, text, start) : 0;
    if (quotedEnd > 0) return this.#take("quoted", quotedEnd);
    if (text.startsWith("...", start)) return this.#take("mark", start + 3);
    const isLong = LONG_MARKS.has(text.slice(start, start + 2)) ||
      text.codePointAt(start)! > 0xFFFF;
    return this.#take("mark", Math.min(start + (isLong ? 2 : 1), text.length));
  }

  #cToken(text: string, start: number): Token {
    const first = text[start];
    if (startsName(first) || first === "$" || foreignLetter(text, start)) return this.#cName(start);
    if (first === "(" || first === ")" || first === "," || first === ";") {
      return this.#take("mark", start + 1);
    }
    if (isDigit(first) || (first === "." && isDigit(text[start + 1]))) {
      return this.#take("number", endOfCNumber(text, start));
    }
    if (first === '"' || first === "'") return this.#quoted(start);
    const mark = this.#take("mark", endOfMatch(C_MARK, text, start));
    if (mark.text.length > 1) mark.text = DIGRAPHS.get(mark.text) ?? mark.text;
    return mark;
  }

  /** A name, with each `\u00E9` as its letter; or the string that the name is a prefix of. */
  #cName(start: number): Token {
    const { text } = this.source;
    let end = endOfMatch(C_WORD, text, start);
    const isQuote = text[end] === '"' || text[end] === "'";
    if (isQuote && STRING_PREFIX.test(text.slice(start, end))) return this.#quoted(end);
    let name: string | undefined;
    for (let found; (found = foreignLetter(text, end));) {
      const rest = end + found.length;
      name = (name ?? text.slice(start, end)) + found.letter;
      name += text.slice(rest, end = endOfMatch(C_WORD, text, rest));
    }
    const token = this.#take("name", end);
    if (name) token.text = name;
    return token;
  }

  /** A quote that is never closed makes the rest of its line one mark. */
  #quoted(opening: number): Token {
    const { text } = this.source;
    const quote = text[opening];
    let at = opening + 1;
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
    // An assembly source's own tokens take no memory, and its size bounds them.
    if (this.source.includedAt || this.source.language === "c") this.log.spend(token, 0);
    else this.log.advance(1);
    return token;
  }
}

/** The letter outside ASCII at `at`, and how many units of text it takes. */
function foreignLetter(text: string, at: number): { letter: string; length: number } | undefined {
  let code = text.codePointAt(at) ?? 0;
  let length = 0;
  if (text[at] === "\\") {
    UNIVERSAL_NAME.lastIndex = at;
    const [whole = "", short, long] = UNIVERSAL_NAME.exec(text) ?? [];
    [code, length] = [whole ? parseInt(short ?? long, 16) : 0, whole.length];
  }
  if (code < 0x80) return undefined;
  const letter = String.fromCodePoint(code);
  const isLetter = /[\p{L}\p{Mn}\p{Mc}\p{Nd}\p{Nl}]/u.test(letter);
  return isLetter ? { letter, length: length || letter.length } : undefined;
}

/** A sign after what may be an exponent's letter is part of the number, even in `0xE+1`. */
function endOfCNumber(text: string, start: number): number {
  let end = endOfMatch(C_NUMBER, text, start);
  while ((text[end] === "+" || text[end] === "-") && "eEpP".includes(text[end - 1])) {
    end = endOfMatch(C_NUMBER, text, end + 1);
  }
  return end;
}

function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}

function startsName(character: string): boolean {
  return (character >= "a" && character <= "z") || (character >= "A" && character <= "Z") ||
    character === "_";
}

/** 0 if there is no match. */
function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}

function endOfLine(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}
