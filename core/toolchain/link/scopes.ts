// A symbol is sought in the file that refers to it, and then among globals. Of several globals with
// one name, a strong one wins, or else the first.

import { didYouMean } from "../../common/text/suggest.ts";
import type { ObjectSymbol } from "../../object/model.ts";
import type { LinkInput } from "./layout.ts";
import type { Library } from "./libraries.ts";

export interface Definition {
  input: LinkInput;
  symbol: ObjectSymbol;
}

/** Beyond this many symbols, the search for a likely one costs more than it helps. */
const MAX_CANDIDATES = 5000;

export class Scopes {
  readonly #files = new Map<LinkInput, Map<string, Definition>>();
  readonly #globals = new Map<string, Definition>();

  /** The libraries are only for suggestions. */
  constructor(private readonly libraries: Library[] = []) {}

  /** Adds a symbol. If it is a global that clashes with another, returns that one. */
  define(input: LinkInput, symbol: ObjectSymbol): Definition | undefined {
    const definition = { input, symbol };
    if (!this.#files.has(input)) this.#files.set(input, new Map());
    if (!symbol.global || !symbol.weak) this.#files.get(input)!.set(symbol.name, definition);
    if (!symbol.global) return undefined;
    const rival = this.#globals.get(symbol.name);
    if (rival && !rival.symbol.weak) return symbol.weak ? undefined : rival;
    if (!rival || !symbol.weak) this.#globals.set(symbol.name, definition);
    return undefined;
  }

  find(input: LinkInput, name: string): Definition | undefined {
    return this.#files.get(input)?.get(name) ?? this.#globals.get(name);
  }

  explainMissing(input: LinkInput, name: string): string {
    const problem = `undefined symbol ${name}, used in ${input.name}`;
    for (const [owner, symbols] of this.#files) {
      const file = symbols.get(name)?.symbol.file;
      if (file === undefined) continue;
      const cause = /\.[ch]$/.test(file) ? "it is static there" : `needs .global ${name}`;
      return `${problem}; ${owner.name} has it, but ${cause}`;
    }
    const candidates = [
      ...this.#files.get(input)?.keys() ?? [],
      ...this.#globals.keys(),
      ...this.libraries.flatMap((library) => [...library.names()]),
    ];
    return problem + (candidates.length <= MAX_CANDIDATES ? didYouMean(name, candidates) : "");
  }
}
