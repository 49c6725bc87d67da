// The little of Python's syntax that a linker script needs: integers, strings, tuples, lists, comments.

import { DuckyError } from "../../common/error.ts";
import { explainCharacter, UNDECODABLE } from "../../common/text/decode.ts";

const SPACE = /[ \t\n\f]+|\\\n|#[^\n]*/y;
const WORD = /\w+/y;
const STRING_START = /([ub]?r?)(["'])/iy;
const INTEGER = /^(?:(0x[\da-f]+|0o[0-7]+|0b[01]+|[1-9]\d*|0)|0([0-7]+))l?$/i;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]" };

export class ScriptReader {
  #at = 0;

  constructor(private readonly text: string, private readonly file: string) {
    this.#advance(0);
  }

  get atEnd(): boolean {
    return this.#at >= this.text.length;
  }

  get atNumber(): boolean {
    return /\d/.test(this.text.charAt(this.#at));
  }

  accept(mark: string): boolean {
    if (this.text[this.#at] !== mark) return false;
    this.#advance(1);
    return true;
  }

  expect(mark: string): void {
    if (!this.accept(mark)) this.refuse(`\`${mark}\``);
  }

  /** Reads the start of a tuple or a list, and returns the mark that will close it. */
  open(wanted: string): string {
    const close = CLOSERS[this.text[this.#at]] ?? this.refuse(wanted);
    this.#advance(1);
    return close;
  }

  sequence(wanted: string, readItem: () => void): void {
    const close = this.open(wanted);
    while (!this.accept(close)) {
      readItem();
      if (!this.accept(",") && this.text[this.#at] !== close) this.refuse(`\`,\` or \`${close}\``);
    }
  }

  address(): number {
    const [word] = this.#match(WORD)!;
    const [, plain, octal] = INTEGER.exec(word.replaceAll("_", "")) ?? [];
    const value = Number(plain ?? `0o${octal}`);
    if (!(value < 2 ** 32)) throw this.#error("an address is an integer from 0 to 0xFFFFFFFF");
    this.#advance(word.length);
    return value;
  }

  /** Reads a string and hands it to `use`, whose errors are then placed at the string. */
  string(wanted: string, use: (text: string) => void): string {
    const [start, prefix, quote] = this.#match(STRING_START) ?? this.refuse(wanted);
    const end = this.#closingQuote(this.#at + start.length, quote);
    const body = this.text.slice(this.#at + start.length, end);
    if (body.includes(UNDECODABLE)) {
      throw this.#error(`this holds ${explainCharacter(UNDECODABLE)}`);
    }
    // As in Python, a backslash that starts no escape is kept, so '\.text' works without the r.
    const text = /r/i.test(prefix) ? body : body.replace(/\\([\\'"])/g, "$1");
    try {
      use(text);
    } catch (error) {
      throw error instanceof DuckyError ? this.#error(error.message) : error;
    }
    this.#advance(end + 1 - this.#at);
    return text;
  }

  refuse(wanted: string): never {
    if (this.atEnd) throw this.#error(`expected ${wanted}, but the script ends`);
    const lookalike = explainCharacter(this.text.slice(this.#at, this.#at + 2));
    throw this.#error(lookalike ? `this is ${lookalike}` : `expected ${wanted}`);
  }

  #closingQuote(from: number, quote: string): number {
    for (let at = from; at < this.text.length && this.text[at] !== "\n"; at++) {
      if (this.text[at] === quote) return at;
      if (this.text[at] === "\\") at++;
    }
    throw this.#error("this quote is not closed on its line");
  }

  #advance(count: number): void {
    this.#at += count;
    for (let space; (space = this.#match(SPACE));) this.#at += space[0].length;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.text);
  }

  #error(message: string): DuckyError {
    const before = this.text.slice(0, this.#at).split("\n");
    const [line, column] = [before.length, before.at(-1)!.length + 1];
    const text = this.text.split("\n")[line - 1];
    return new DuckyError(message, { file: this.file, line, column, text });
  }
}
