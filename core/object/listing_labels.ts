// The labels of a listing. An executable may hold one name many times, and any file may hold a name
// that source cannot spell, so each symbol gets a name that is unique and assembles.

import { DEBUG_SECTION, type ObjectFile, type ObjectSymbol, type Site } from "./model.ts";
import { MAX_NAME_BYTES } from "./records.ts";
import { lastAtOrBefore } from "./symbols.ts";

/** A site, and the operand that the assembler would fill it from. */
export type Reference = Site & { operand: string };

const MEANS_SOMETHING_ELSE = /^(?:\d|\.$|(?:r\d\d?|fp|sp)$)|[^\w.]/i;
const PREDEFINED_MACRO = /\b__(?:ASSEMBLER|DUCKY_PURE_ASM|FILE|LINE|COUNTER)__\b/;
/** In characters of up to three bytes. Leaves room for the number that makes a name unique. */
const MAX_STEM = (MAX_NAME_BYTES - 12) / 3;

export class Labels {
  /** The file's symbols under their new names, in order of address. */
  readonly #symbols: ObjectSymbol[];
  /** The same, less those of the debugging section, whose addresses are not the program's. */
  readonly #loaded: ObjectSymbol[];
  readonly #newNames = new Map<string, string>();
  readonly #uses = new Map<string, number>();
  readonly #byAddress: Map<number, ObjectSymbol[]>;

  constructor(private readonly file: ObjectFile) {
    const inside = file.symbols.filter(({ section, address }) => {
      const { base, size } = file.sections[section];
      return address >= base && address <= base + size;
    });
    // Globals come first, since they must keep their names.
    this.#symbols = inside.sort((a, b) => Number(b.global) - Number(a.global))
      .map((symbol) => ({ ...symbol, name: this.#rename(symbol.name) }))
      .sort((a, b) => a.address - b.address);
    this.#loaded = this.#symbols
      .filter(({ section }) => file.sections[section].name !== DEBUG_SECTION);
    this.#byAddress = Map.groupBy(this.#loaded, ({ address }) => address);
  }

  /** How the listing writes a symbol that is referred to by name. */
  spell(name: string): string {
    return this.#newNames.get(name) ?? spelled(spellable(name));
  }

  /** In order of address. */
  of(section: number): ObjectSymbol[] {
    return this.#symbols.filter((symbol) => symbol.section === section);
  }

  /** In an object, the distance to another section means nothing yet, so only `from` is searched. */
  at(address: number, from: number): string | undefined {
    const symbols = this.#byAddress.get(address) ?? [];
    const isLinked = this.file.kind === "executable";
    return symbols.find(({ section }) => isLinked || section === from)?.name;
  }

  /** The relocations of an object, or the absolute references of an executable, by address. */
  references(section: number): Map<number, Reference> {
    const references = new Map<number, Reference>();
    const add = (site: Site, name: string, addend: number): void => {
      const operand = addend === 0 ? name : `${name} ${addend < 0 ? "-" : "+"} ${Math.abs(addend)}`;
      references.set(site.address, { ...site, operand });
    };
    for (const site of this.file.relocations.filter((each) => each.section === section)) {
      add(site, this.spell(site.symbol), site.addend);
    }
    for (const site of this.file.absolutes.filter((each) => each.section === section)) {
      const symbol = lastAtOrBefore(this.#loaded, site.target) ?? this.#loaded[0];
      if (symbol) add(site, symbol.name, site.target - symbol.address);
    }
    return references;
  }

  #rename(original: string): string {
    const first = spellable(original);
    let name = first;
    let count = this.#uses.get(name) ?? 1;
    while (this.#uses.has(name)) name = `${first.slice(0, MAX_STEM)}.${++count}`;
    this.#uses.set(name, 1).set(first, count);
    if (!this.#newNames.has(original)) this.#newNames.set(original, spelled(name));
    return spelled(name);
  }
}

/** Without what backquotes cannot hold, or a terminal should not be sent. */
function spellable(name: string): string {
  return name.replace(/[`\p{C}\p{Z}\uFFFD]/gu, "_") || "_";
}

function spelled(name: string): string {
  return MEANS_SOMETHING_ELSE.test(name) || PREDEFINED_MACRO.test(name) ? `\`${name}\`` : name;
}
