// The macros that are defined at this point of a source.

import type { TokenReader } from "./cursor.ts";
import type { Log } from "./diagnostics.ts";
import { BUILT_IN } from "./file_finder.ts";
import { Lexer } from "./lexer.ts";
import { type Macro, parseMacro } from "./macro.ts";
import { type Language, lineOf, makeSource, type Token } from "./token.ts";

/** An operator of `#if`, such as `__has_include`, which reads its own operand. */
export type Query = (operator: Token, operand: { nextUnexpanded: TokenReader }) => boolean;

export class MacroTable {
  readonly #macros = new Map<string, Macro>();
  readonly #pushed = new Map<string, (Macro | undefined)[]>();
  #counter = 0;

  /** Gives the token for each macro whose value depends on where it is used. */
  readonly dynamic = new Map<string, (origin: Token) => Pick<Token, "kind" | "text">>([
    ["__FILE__", ({ source }) => ({ kind: "string", text: JSON.stringify(source.name) })],
    ["__LINE__", (origin) => ({ kind: "number", text: String(lineOf(origin)) })],
    ["__COUNTER__", () => ({ kind: "number", text: String(this.#counter++) })],
  ]);
  readonly queries = new Map<string, Query>();

  /**
   * `predefined` has the text that follows each name in its `#define`. There are hundreds, so each
   * is parsed when it is first met. All start with an underscore.
   */
  constructor(
    private readonly language: Language,
    private readonly predefined: Map<string, string>,
    private readonly log: Log,
  ) {}

  get(name: string): Macro | undefined {
    return this.#macros.get(name) ?? (name[0] === "_" ? this.#parsePredefined(name) : undefined);
  }

  set(name: string, macro: Macro): void {
    this.#macros.set(name, macro);
  }

  delete(name: string): void {
    this.#macros.delete(name);
    this.predefined.delete(name);
  }

  isDefined(name: string): boolean {
    return this.#macros.has(name) ||
      (name[0] === "_" &&
        (this.predefined.has(name) || this.dynamic.has(name) || this.queries.has(name)));
  }

  /** `#pragma push_macro`. */
  push(name: string): void {
    if (!this.#pushed.has(name)) this.#pushed.set(name, []);
    this.#pushed.get(name)!.push(this.get(name));
  }

  pop(name: string): void {
    const stack = this.#pushed.get(name);
    if (!stack?.length) return;
    const macro = stack.pop();
    if (macro) this.set(name, macro);
    else this.delete(name);
  }

  all(): Macro[] {
    for (const name of this.predefined.keys()) this.get(name);
    return [...this.#macros.values()];
  }

  #parsePredefined(name: string): Macro | undefined {
    const definition = this.predefined.get(name);
    if (definition === undefined) return undefined;
    const kind = { language: this.language, isSystem: true };
    const source = makeSource(`${BUILT_IN}predefined`, `#define ${name}${definition}`, kind);
    const [, directive, ...rest] = new Lexer(source, this.log).restOfLine();
    const macro = parseMacro(directive, rest);
    this.set(name, macro);
    return macro;
  }
}
