// The assembly that is being written: its lines, where they came from, and how far apart they are.
//
// A branch reaches 128 KiB and `la` 512 KiB. A unit that may be larger is written twice. The first
// time, each of them is counted at its longer form, so the distances found are never too short.

import { Joiner } from "../../../common/text/joiner.ts";
import { printable } from "../../../common/text/printable.ts";
import { lineOf, originOf, placeOf, type Token } from "../../preprocess/token.ts";
import type { Global } from "../ssa/ir.ts";
import { quotedText, symbol } from "./symbols.ts";

/** With a margin for what the linker puts between sections. */
export const BRANCH_REACH = 127 << 10;
const ADDRESS_REACH = 500 << 10;
const MAX_COMMENT = 90;

export class Listing {
  /** The most bytes that the lines so far can come to. */
  size = 0;
  readonly #offsets = new Map<string, number>();
  readonly #text = new Joiner();
  readonly #files = new Map<string, number>();
  #labels = 0;
  #token?: Token;
  #location = "";

  /** With `quotesSource`, each source line stands above its code. `draft` is the first writing. */
  constructor(private readonly quotesSource: boolean, private readonly draft?: Listing) {}

  text(): string {
    return this.#text.text();
  }

  line(text: string): void {
    this.#text.add(text, "\n");
  }

  op(mnemonic: string, ...operands: string[]): void {
    this.line(operands.length > 0 ? `  ${mnemonic} ${operands.join(", ")}` : `  ${mnemonic}`);
    this.size += mnemonic === "la" || mnemonic === "lc" ? 8 : 4;
  }

  newLabel(): string {
    return `.L${++this.#labels}`;
  }

  label(name: string): void {
    this.#offsets.set(name, this.size);
    this.line(`${name}:`);
  }

  define(global: Global): void {
    this.label(symbol(global));
  }

  branch(suffix: string, opposite: string, target: string): void {
    const isNear = !this.draft ||
      Math.abs(this.draft.#offsets.get(target)! - this.size) < BRANCH_REACH;
    if (isNear) this.line(`  b${suffix} ${target}`);
    else this.line(`  b${opposite} . + 8\n  j ${target}`);
    this.size += 8;
  }

  /** What is in another unit counts as lying at the end of this one's code; the linker mends the rest. */
  canReach(global: Global, offset: number): boolean {
    if (Math.abs(offset) >= ADDRESS_REACH) return false;
    const offsets = this.draft && this.draft.#offsets;
    return !offsets ||
      Math.abs((offsets.get(symbol(global)) ?? offsets.get("")!) + offset - this.size) <
        ADDRESS_REACH;
  }

  endCode(): void {
    this.#offsets.set("", this.size);
  }

  /** A program's own assembly. `marker` makes the assembler's messages name its place. */
  verbatim(text: string, marker: string): void {
    // Other machines' assemblers take a `;` between statements.
    const lines = text.replace(
      /"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])'|\/\/.*|;/g,
      (match) => match === ";" ? "\n" : match,
    );
    for (const line of lines.split("\n")) {
      if (line.trim()) this.line(`${marker}\n  ${line.trim().replace(/\\$/, "")}`);
    }
    this.size += 8 * text.split(/\s+/).length;
  }

  section(directive: string): void {
    this.line(`\n  ${directive}`);
    this.#location = "";
    this.#token = undefined;
  }

  file(name: string): number {
    if (!this.#files.has(name)) {
      this.#files.set(name, this.#files.size + 1);
      this.line(`  .file ${this.#files.size} ${quotedText(name)}`);
    }
    return this.#files.get(name)!;
  }

  /** Says that what follows comes from the line of `token`. */
  locate(token: Token | undefined): void {
    if (!token || token === this.#token) return;
    const origin = originOf(this.#token = token);
    const location = `  .loc ${this.file(origin.source.name)} ${lineOf(origin)}`;
    if (location === this.#location) return;
    this.#location = location;
    // A backslash at its end would make a comment swallow the next line.
    const source = this.quotesSource &&
      printable(placeOf(origin).text!.slice(0, 200).trim().slice(0, MAX_COMMENT)).replace(
        /[\\\s]+$/,
        "",
      );
    this.line(source ? `${location} // ${source}` : location);
  }
}
