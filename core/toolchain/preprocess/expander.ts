// Replaces macros as C does. Expansions in progress form a stack, which is read before the input.

import { plural } from "../../common/text/numbers.ts";
import { drain, readList, type TokenReader } from "./cursor.ts";
import type { Log } from "./diagnostics.ts";
import { MAX_EXPANSION, MAX_MACRO_DEPTH } from "./limits.ts";
import type { Macro } from "./macro.ts";
import type { MacroTable } from "./macro_table.ts";
import { substitute } from "./substitute.ts";
import { copyToken, type Expansion, originOf, type Token } from "./token.ts";

export class Expander {
  readonly #stack: { macro: Macro; tokens: Token[]; at: number }[] = [];
  /** Read to see whether it opens a list of arguments, which it did not. */
  #ahead?: Token;
  /** The name just replaced, whose place on the line the next token takes. */
  #replaced?: Token;

  /** `nesting` counts the arguments that this one is inside. */
  constructor(
    private readonly read: TokenReader,
    private readonly macros: MacroTable,
    private readonly log: Log,
    private readonly nesting: number = 0,
  ) {}

  readonly next: TokenReader = () => {
    while (true) {
      const token = this.nextUnexpanded();
      if (token.kind !== "name" || token.frozen) return token;
      const macro = this.macros.get(token.text);
      if (!macro) {
        const dynamic = token.text[0] === "_" && this.macros.dynamic.get(token.text);
        return dynamic ? { ...token, ...dynamic(originOf(token)) } : token;
      }
      if (macro.parameters && !this.#opensArguments()) return token;
      this.#expand(macro, token);
    }
  };

  readonly nextUnexpanded: TokenReader = () => {
    let token = this.#ahead ?? this.#nextExpanded() ?? this.read();
    if (this.#replaced) {
      // A copy, since `#` may yet have to spell an argument as it was written.
      const startsLine = token.startsLine || this.#replaced.startsLine;
      token = copyToken(token);
      token.spaced ||= this.#replaced.spaced;
      token.startsLine = startsLine;
    }
    this.#ahead = this.#replaced = undefined;
    if (token.kind === "name" && this.macros.get(token.text)?.active) token.frozen = true;
    return token;
  };

  #nextExpanded(): Token | undefined {
    for (let top; (top = this.#stack.at(-1)); this.#stack.pop()) {
      if (top.at < top.tokens.length) return top.tokens[top.at++];
      top.macro.active = false;
    }
    return undefined;
  }

  #opensArguments(): boolean {
    const token = this.nextUnexpanded();
    if (token.text !== "(") this.#ahead = token;
    return token.text === "(";
  }

  #expand(macro: Macro, name: Token): void {
    const expansion: Expansion = {
      name,
      depth: 1 + (name.expansion?.depth ?? 0),
      outermost: name.expansion?.outermost ?? { name, size: 0 },
    };
    // C's macros loop by being rescanned, which makes a long chain of uses but takes no stack.
    const depth = name.source.language === "c" ? 0 : expansion.depth;
    if (depth + this.nesting > MAX_MACRO_DEPTH) {
      this.log.stop(name, `macros are nested more than ${MAX_MACRO_DEPTH} deep`);
    }
    const count = (token: Token): void => {
      const { outermost } = expansion;
      if ((outermost.size += this.log.spend(token)) <= MAX_EXPANSION) return;
      this.log.stop(outermost.name, `this macro expands to more than ${MAX_EXPANSION} tokens`);
    };
    const expand = (arg: Token[]): Token[] => {
      if (!arg.some(({ kind, text }) => kind === "name" && this.macros.isDefined(text))) return arg;
      const inner = new Expander(readList(arg, name), this.macros, this.log, this.nesting + 1);
      return drain(inner.next);
    };
    const args = macro.parameters ? this.#readArguments(macro, name, count) : [];
    if (args) {
      const tokens = substitute(macro, { expansion, args, expand, count, log: this.log });
      if (tokens.length > 0) tokens[0].spaced = false;
      this.#stack.push({ macro, tokens, at: 0 });
      macro.active = true;
    }
    this.#replaced = name;
  }

  /** Reads up to the closing parenthesis. With the wrong number, it logs that and gives none. */
  #readArguments(macro: Macro, name: Token, count: (token: Token) => void): Token[][] | undefined {
    const wanted = macro.parameters!.size;
    const args: Token[][] = [[]];
    for (let depth = 0;;) {
      const token = this.nextUnexpanded();
      if (token.kind === "end") this.log.stop(name, `the arguments of ${name.text} have no \`)\``);
      count(token);
      if (token.text === "(") depth++;
      if (token.text === ")" && depth-- === 0) break;
      const isRest = macro.variadic && args.length === wanted;
      if (token.text === "," && depth === 0 && !isRest) args.push([]);
      else args.at(-1)!.push(token);
    }
    if (wanted === 0 && args.length === 1 && args[0].length === 0) return [];
    if (macro.variadic && args.length === wanted - 1) args.push([]);
    if (args.length === wanted) return args;
    const takes = macro.variadic
      ? `at least ${plural(wanted - 1, "argument")}`
      : plural(wanted, "argument");
    this.log.error(name, `${name.text} takes ${takes}, not ${args.length}`);
    return undefined;
  }
}
