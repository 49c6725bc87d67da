// The parser's view of the tokens: one spelling for each keyword, and a way on after an error.

import { explainCharacter } from "../../../common/text/decode.ts";
import type { TokenReader } from "../../preprocess/cursor.ts";
import { errorAt, type Log, quote } from "../../preprocess/diagnostics.ts";
import { originOf, type Token } from "../../preprocess/token.ts";

const words = (text: string): Set<string> => new Set(text.split(" "));

/** The keywords that can start a type. */
export const TYPE_WORDS = words(
  "void _Bool char short int long float double signed unsigned struct union enum typeof " +
    "const volatile restrict _Atomic _Alignas __attribute__ __auto_type __builtin_va_list " +
    "_Complex _Imaginary __int128 _Decimal32 _Decimal64 _Decimal128",
);
/** Those that can start a declaration, but not a type. */
export const STORAGE_WORDS = words(
  "typedef extern static auto register inline _Noreturn _Thread_local _Static_assert __label__",
);
const OTHER_WORDS = words(
  "if else while do for switch case default break continue goto return sizeof _Alignof _Generic asm",
);

const SPELLINGS = new Map([
  ...["const", "volatile", "restrict", "signed", "inline", "typeof", "asm"]
    .flatMap((word): [string, string][] => [[`__${word}`, word], [`__${word}__`, word]]),
  ...Object.entries({
    __attribute: "__attribute__",
    __alignof: "_Alignof",
    __alignof__: "_Alignof",
    __complex: "_Complex",
    __complex__: "_Complex",
    __thread: "_Thread_local",
  }),
]);

export function isIdentifier({ kind, text }: Token): boolean {
  return kind === "name" && !TYPE_WORDS.has(text) && !STORAGE_WORDS.has(text) &&
    !OTHER_WORDS.has(text);
}

/** How many brackets are open. */
export interface Depth {
  braces: number;
  parentheses: number;
}

export class Tokens {
  /** The token that `take` will return. */
  next: Token;
  previous: Token;
  #afterNext?: Token;
  #braces = 0;
  #parentheses = 0;

  constructor(
    private readonly reader: TokenReader,
    readonly log: Log,
    private readonly onPragma: (pragma: Token) => void,
  ) {
    this.previous = this.next = this.#read();
  }

  get afterNext(): Token {
    return this.#afterNext ??= this.#read();
  }

  get depth(): Depth {
    return { braces: this.#braces, parentheses: this.#parentheses };
  }

  take(): Token {
    const token = this.previous = this.next;
    if (token.text === "{") this.#braces++;
    else if (token.text === "}") this.#braces--;
    else if (token.text === "(") this.#parentheses++;
    else if (token.text === ")") this.#parentheses--;
    this.next = this.#afterNext ?? this.#read();
    this.#afterNext = undefined;
    return token;
  }

  at(text: string): boolean {
    return this.next.text === text;
  }

  accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.take();
    return true;
  }

  expect(text: string): Token {
    return this.next.text === text ? this.take() : this.refuse(`\`${text}\``);
  }

  identifier(wanted: string): Token {
    return isIdentifier(this.next) ? this.take() : this.refuse(wanted);
  }

  /** Where a line or a block ends without one, the rest is read as if it were there. */
  semicolon(): void {
    if (this.accept(";")) return;
    if (!this.next.startsLine && !this.at("}") && this.next.kind !== "end") this.refuse("`;`");
    this.log.attempt(() => this.refuse("`;`"));
  }

  refuse(wanted: string): never {
    const { next, previous } = this;
    const cause = next.kind === "mark" ? explainMark(next.text) : undefined;
    if (cause) throw errorAt(next, cause);
    if (next === previous || (!next.startsLine && next.kind !== "end")) {
      throw errorAt(next, `expected ${wanted}, not ${quote(next)}`);
    }
    const last = originOf(previous);
    const end = { ...last, offset: last.offset + last.text.length };
    throw errorAt(end, `expected ${wanted} after ${quote(last)}`);
  }

  /** After an error: goes past the end of the statement or declaration that began at `start`. */
  skipStatement(start: Depth): void {
    while (this.next.kind !== "end" && !(this.at("}") && this.#braces <= start.braces)) {
      const { text } = this.take();
      if (this.#braces > start.braces || this.at("else")) continue;
      if (text === ";" || (text === "}" && (this.accept(";") || this.next.startsLine))) break;
    }
    this.#parentheses = start.parentheses;
  }

  /** After an error: goes past the `)` that closes to `start`, or up to the block that follows. */
  skipParentheses(start: Depth): void {
    while (this.next.kind !== "end" && this.#parentheses > start.parentheses) {
      if (this.#braces === start.braces && (this.at("{") || this.at("}"))) break;
      this.take();
    }
    this.#parentheses = start.parentheses;
  }

  #read(): Token {
    while (true) {
      const token = this.reader();
      if (token.kind === "pragma") this.onPragma(token);
      else if (token.kind !== "name" || token.text[0] !== "_") return token;
      else if (SPELLINGS.has(token.text)) return { ...token, text: SPELLINGS.get(token.text)! };
      else if (token.text !== "__extension__") return token;
    }
  }
}

function explainMark(text: string): string | undefined {
  const lookalike = explainCharacter(text);
  if (/^\w*["']/.test(text)) {
    return `this quote is not closed on its line${lookalike ? `, which holds ${lookalike}` : ""}`;
  }
  if (text === "#") return "a preprocessor directive must start its line";
  return lookalike && `this is ${lookalike}`;
}
