// A symbol is sought in the file that refers to it, then among globals, then among section names.

import { didYouMean } from "../../common/text/suggest.ts";
import type { ObjectSymbol } from "../../object/model.ts";
import type { LinkInput, Placement } from "./layout.ts";

export interface Definition {
  input: LinkInput;
  symbol: ObjectSymbol;
}

/** Beyond this many symbols, the search for a likely one costs more than it helps. */
const MAX_CANDIDATES = 2000;

export class Scopes {
  readonly #files = new Map<LinkInput, Map<string, ObjectSymbol>>();
  readonly #globals = new Map<string, Definition>();
  readonly #sections: Map<string, number>;

  constructor(layout: Placement[]) {
    this.#sections = new Map(layout.map(({ name, base }) => [name, base]));
  }

  /** Adds a symbol. If it is a global whose name is taken, returns the one that has it. */
  define(input: LinkInput, symbol: ObjectSymbol): Definition | undefined {
    if (!this.#files.has(input)) this.#files.set(input, new Map());
    this.#files.get(input)!.set(symbol.name, symbol);
    if (!symbol.global) return undefined;
    const rival = this.#globals.get(symbol.name);
    if (!rival) this.#globals.set(symbol.name, { input, symbol });
    return rival;
  }

  find(input: LinkInput, name: string): number | undefined {
    const symbol = this.#files.get(input)?.get(name) ?? this.#globals.get(name)?.symbol;
    return symbol?.address ?? this.#sections.get(name);
  }

  explainMissing(input: LinkInput, name: string): string {
    const problem = `undefined symbol ${name}, used in ${input.name}`;
    for (const [owner, symbols] of this.#files) {
      if (symbols.has(name)) return `${problem}; ${owner.name} has it, but needs .global ${name}`;
    }
    const candidates = [...this.#files.get(input)?.keys() ?? [], ...this.#globals.keys()];
    return problem + (candidates.length <= MAX_CANDIDATES ? didYouMean(name, candidates) : "");
  }
}
