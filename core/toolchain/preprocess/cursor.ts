import { unexpected } from "./diagnostics.ts";
import type { Token } from "./token.ts";

/** Gives one token after another, and then `end` tokens for ever. */
export type TokenReader = () => Token;

/** Reads `tokens`, and then an end that is placed just after `last`. */
export function readList(tokens: Token[], last: Token): TokenReader {
  let at = 0;
  return () =>
    tokens[at++] ?? { ...last, kind: "end", text: "", offset: last.offset + last.text.length };
}

export function drain(read: TokenReader): Token[] {
  const tokens: Token[] = [];
  for (let token = read(); token.kind !== "end"; token = read()) tokens.push(token);
  return tokens;
}

/** A parser's view of the tokens. One that is refused is left unread. */
export class Cursor {
  /** The token that `take` will return. */
  next: Token;
  #afterNext?: Token;

  constructor(private readonly read: TokenReader, private previous?: Token) {
    this.next = read();
  }

  get afterNext(): Token {
    return this.#afterNext ??= this.read();
  }

  take(): Token {
    this.previous = this.next;
    this.next = this.#afterNext ?? this.read();
    this.#afterNext = undefined;
    return this.previous;
  }

  accept(mark: string): boolean {
    if (this.next.text !== mark) return false;
    this.take();
    return true;
  }

  expect(mark: string): void {
    if (!this.accept(mark)) this.refuse(`\`${mark}\``);
  }

  expectKind(kind: Token["kind"], wanted: string): Token {
    return this.next.kind === kind ? this.take() : this.refuse(wanted);
  }

  refuse(wanted: string): never {
    throw unexpected(this.next, wanted, this.previous);
  }

  /** After an error: goes on to the first token of a line. */
  skipLine(): void {
    while (!this.next.startsLine && this.next.kind !== "end") this.take();
  }
}
