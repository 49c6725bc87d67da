// Names and source lines for the addresses of a loaded program. Every address here is one in memory.

import { type LineRange, type ObjectFile, type ObjectSymbol, SECTION_FLAGS } from "./model.ts";

export interface SourceLine {
  file: string;
  line: number;
}

export class SymbolTable {
  /** In order of address. */
  readonly symbols: readonly ObjectSymbol[];
  /** In order of address. Empty unless the program was assembled with line information. */
  readonly lines: readonly LineRange[];
  readonly #functions: ObjectSymbol[];
  readonly #sections: { start: number; end: number }[];
  #byName?: Map<string, ObjectSymbol>;
  #files?: string[];

  /** `base` is where the executable is loaded. */
  constructor(program: ObjectFile, readonly base: number) {
    const load = <T extends ObjectSymbol | LineRange>(items: T[]): T[] =>
      items
        .filter(({ section }) => program.sections[section].flags & SECTION_FLAGS.loadable)
        .map((item) => ({ ...item, address: base + item.address }));
    // Of several symbols at one address, a look-up finds the last.
    this.symbols = load(program.symbols).reverse()
      .sort((a, b) => a.address - b.address || prominence(a) - prominence(b));
    this.lines = load(program.lines).sort((a, b) => a.address - b.address);
    this.#functions = this.symbols.filter((each) => each.type === "function" && !isInner(each));
    this.#sections = program.sections.map((each) => ({
      start: base + each.base,
      end: base + each.base + each.size,
    }));
  }

  /** The nearest symbol at or before `address` in the same section. */
  symbolAt(address: number): { symbol: ObjectSymbol; offset: number } | undefined {
    const symbol = this.#nearest(this.symbols, address);
    return symbol && { symbol, offset: address - symbol.address };
  }

  /** The name of a symbol at exactly `address`. It suits `disassemble`. */
  readonly labelAt = (address: number): string | undefined => {
    const symbol = lastAtOrBefore(this.symbols, address);
    return symbol?.address === address ? symbol.name : undefined;
  };

  /** `main` or `main+8`. */
  describe(address: number): string | undefined {
    const found = this.symbolAt(address);
    return found && found.symbol.name + (found.offset > 0 ? `+${found.offset}` : "");
  }

  /** The function that holds `address`. A label that starts with a dot is a place inside one. */
  functionAt(address: number): ObjectSymbol | undefined {
    return this.#nearest(this.#functions, address);
  }

  addressOf(name: string): number | undefined {
    return this.symbolNamed(name)?.address;
  }

  /** The global of that name, or else the first local. */
  symbolNamed(name: string): ObjectSymbol | undefined {
    this.#byName ??= new Map(
      this.symbols.toReversed()
        .sort((a, b) => Number(a.global) - Number(b.global))
        .map((symbol) => [symbol.name, symbol]),
    );
    return this.#byName.get(name);
  }

  /** The line that the instruction at `address` came from. For a macro, that is the line of its use. */
  lineAt(address: number): SourceLine | undefined {
    const range = this.rangeAt(address);
    return range && { file: range.file, line: range.line };
  }

  rangeAt(address: number): LineRange | undefined {
    const range = lastAtOrBefore(this.lines, address);
    return range && address < range.address + range.size ? range : undefined;
  }

  /** The source files, as the lines name them. */
  get files(): string[] {
    return this.#files ??= [...new Set(this.lines.map(({ file }) => file))];
  }

  /** Where the code of a line starts, once for each time it was included. See `isSamePath`. */
  addressesOf(file: string, line: number): number[] {
    return this.lines
      .filter((range) => range.line === line && isSamePath(range.file, file))
      .map(({ address }) => address);
  }

  /** The first line from `line` on that has code: where a breakpoint on a comment belongs. */
  nextLineWithCode(file: string, line: number): number | undefined {
    const later = this.lines.filter((range) => range.line >= line && isSamePath(range.file, file));
    return later.length > 0 ? later.reduce((a, b) => a.line <= b.line ? a : b).line : undefined;
  }

  #nearest(symbols: readonly ObjectSymbol[], address: number): ObjectSymbol | undefined {
    const symbol = lastAtOrBefore(symbols, address);
    if (!symbol) return undefined;
    const { start, end } = this.#sections[symbol.section];
    return address >= start && address < end ? symbol : undefined;
  }
}

/** Whether the line is the C library's, or a built-in header's. */
export function isLibrary(source: SourceLine | undefined): boolean {
  return source?.file.startsWith("<built-in>/") ?? false;
}

/** Whether one path ends with the other, since the assembler and the user may start in different folders. */
export function isSamePath(a: string, b: string): boolean {
  const tail = (path: string): string =>
    `/${path.replaceAll("\\", "/").replace(/^(\.{0,2}\/)+/, "")}`;
  return a === b || tail(a).endsWith(tail(b)) || tail(b).endsWith(tail(a));
}

function isInner({ name }: ObjectSymbol): boolean {
  return name.startsWith(".");
}

/** A label of unknown type ends its section, so it says least about what is at its address. */
function prominence(symbol: ObjectSymbol): number {
  return symbol.type === "unknown" ? 0 : isInner(symbol) ? 1 : symbol.global ? 3 : 2;
}

/** In `items`, which are in order of address. */
export function lastAtOrBefore<T extends { address: number }>(
  items: readonly T[],
  address: number,
): T | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = low + high >>> 1;
    if (items[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}
