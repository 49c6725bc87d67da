// Objects to an executable: lay the sections out, gather the symbols, and fill in the references.
//
// With a script, an absolute reference holds the linked address. Without one it holds the address at
// run time, and is listed so that the program can be loaded elsewhere; see object/load.ts.

import { type Diagnostic, DuckyError, type Place } from "../../common/error.ts";
import { ADDRESSES } from "../../isa/architecture.ts";
import {
  countRecords,
  DEBUG_SECTION,
  type ObjectFile,
  type ObjectSymbol,
  type Relocation,
  type Site,
} from "../../object/model.ts";
import { patch } from "../../object/patch.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import {
  arrange,
  gather,
  isBss,
  landmarksOf,
  type LinkInput,
  type Piece,
  type Placement,
} from "./layout.ts";
import { isOptional, type Library, withMembers } from "./libraries.ts";
import { Scopes } from "./scopes.ts";
import type { Script } from "./script.ts";
import { loadNull, Veneers } from "./veneers.ts";

export type { Library, LinkInput };

export interface LinkOptions {
  /** From `parseScript`. */
  script?: Script;
  /** The base of each output section named, whatever the script says. */
  sectionBases?: Record<string, number>;
  /** Searched in order for each global that the inputs lack, and that the members taken lack. */
  libraries?: Library[];
  /** The text of a line of source, to show with a message about it. */
  lineText?: (file: string, line: number) => string | undefined;
  /** Called now and then during a long run. */
  onProgress?: (done: number, total: number) => void;
}

export interface Linked {
  program: ObjectFile;
  warnings: Diagnostic[];
  /** Where each input section went. */
  layout: Placement[];
}

const MAX_MESSAGES = 50;
const RECORDS_A_REPORT = 1 << 14;

/** Throws one `DuckyError` that holds every error found. The inputs are not changed. */
export function link(inputs: LinkInput[], options: LinkOptions = {}): Linked {
  const all = withMembers(inputs, options.libraries);
  refuseLinked(all);
  return new Linker(all, options).result();
}

/** An executable has lost its relocations, so it cannot be linked again. */
export function refuseLinked(inputs: LinkInput[]): void {
  for (const { name, object } of inputs) {
    if (object.kind === "object") continue;
    throw new DuckyError("this is already linked; `vm` runs it, and `img` makes an image of it", {
      file: name,
    });
  }
}

class Linker {
  readonly #diagnostics: Diagnostic[] = [];
  readonly #counts = { error: 0, warning: 0 };
  readonly #scopes: Scopes;
  readonly #veneers: Veneers;
  /** Where the program will be loaded, as far as absolute references know. */
  readonly #origin: number;
  readonly #program: ObjectFile = {
    kind: "executable",
    sections: [],
    symbols: [],
    relocations: [],
    absolutes: [],
    lines: [],
  };
  /** For each input, the piece that each of its sections is. */
  readonly #pieces = new Map<LinkInput, Piece[]>();
  /** The index of each piece's output section. */
  readonly #homes = new Map<Piece, number>();
  #landmarks = new Map<string, number>();
  /** Counts a record as done. */
  readonly #advance: () => void;

  constructor(private readonly inputs: LinkInput[], private readonly options: LinkOptions) {
    const total = inputs.reduce((sum, { object }) => sum + countRecords(object), 0);
    let done = 0;
    this.#advance = () => {
      if (++done % RECORDS_A_REPORT === 0) options.onProgress?.(done, total);
    };
    this.#origin = options.script ? 0 : ADDRESSES.start;
    this.#scopes = new Scopes(options.libraries);
    this.#veneers = new Veneers(options.script !== undefined);
  }

  result(): Linked {
    for (const input of this.inputs) this.#define(input);
    const layout = this.#layOut();
    for (const placement of layout) this.#addSection(placement);
    for (const input of this.inputs) this.#addSymbolsAndLines(input);
    for (const input of this.inputs) this.#relocate(input);
    if (this.#counts.error > 0) throw new DuckyError(this.#diagnostics);
    return { program: this.#program, warnings: this.#diagnostics, layout };
  }

  #define(input: LinkInput): void {
    for (const symbol of input.object.symbols) {
      const rival = this.#scopes.define(input, symbol);
      if (!rival) continue;
      this.#report("error", () => ({
        message:
          `the global ${symbol.name} is defined in both ${rival.input.name} and ${input.name}`,
        place: definitionOf(symbol),
        notes: [{
          severity: "note",
          message: "the first definition is here",
          place: definitionOf(rival.symbol),
        }],
      }));
    }
  }

  /** Veneers take room, which can put more out of reach, so this goes on until none is added. */
  #layOut(): Placement[] {
    const { script, sectionBases = {} } = this.options;
    const groups = gather(this.inputs, script, sectionBases, (message, place) => {
      this.#report("warning", () => ({ message, place }));
    });
    for (const input of this.inputs) this.#pieces.set(input, []);
    for (const piece of groups.flatMap(({ pieces }) => pieces)) {
      this.#pieces.get(piece.input)![piece.input.object.sections.indexOf(piece.section)] = piece;
    }
    while (true) {
      const layout = arrange(groups);
      this.#landmarks = landmarksOf(layout);
      if (!this.#veneers.extend(this.#pieces, (input, name) => this.#addressOf(input, name))) {
        return layout;
      }
    }
  }

  #addressOf(input: LinkInput, name: string): number | undefined {
    const definition = this.#scopes.find(input, name);
    if (!definition) return this.#landmarks.get(name);
    const { address, section } = this.#pieces.get(definition.input)![definition.symbol.section];
    return definition.symbol.address - section.base + address >>> 0;
  }

  #addSection(placement: Placement): void {
    const { name, base, size, pieces } = placement;
    if (pieces.length === 0) return;
    const bytes = new Uint8Array(isBss(placement) ? 0 : size);
    for (const piece of pieces) {
      if (piece.section.bytes.length > 0) bytes.set(piece.section.bytes, piece.address - base);
      this.#homes.set(piece, this.#program.sections.length);
    }
    const { flags, align } = pieces[0].section;
    this.#program.sections.push({ name, flags, base, size, align, bytes });
  }

  /** A copy of something in `input`, with the section and the address that it has in the output. */
  #moved<T extends { section: number; address: number }>(input: LinkInput, item: T): T {
    this.#advance();
    const piece = this.#pieces.get(input)![item.section];
    const address = item.address - piece.section.base + piece.address >>> 0;
    return { ...item, section: this.#homes.get(piece)!, address };
  }

  #addSymbolsAndLines(input: LinkInput): void {
    for (const line of input.object.lines) this.#program.lines.push(this.#moved(input, line));
    for (const original of input.object.symbols) {
      if (original.temporary) continue;
      const symbol = this.#moved(input, original);
      // A weak definition that gave way still names its own code.
      if (symbol.weak && this.#scopes.find(input, symbol.name)!.input !== input) {
        symbol.global = false;
        delete symbol.weak;
      }
      this.#program.symbols.push(symbol);
    }
    for (const piece of this.#pieces.get(input)!) {
      const symbol = this.#veneers.symbolFor(piece, this.#homes.get(piece)!);
      if (symbol) this.#program.symbols.push(symbol);
    }
  }

  #relocate(input: LinkInput): void {
    const missing = new Set<string>();
    for (const relocation of input.object.relocations) {
      const { symbol } = relocation;
      const report = (severity: "error" | "warning", message: () => string): void =>
        this.#report(
          severity,
          () => ({ message: message(), place: useOf(relocation, input, this.options) }),
        );
      const address = this.#addressOf(input, symbol);
      if (address === undefined && !isOptional(input, relocation)) {
        if (!missing.has(symbol)) report("error", () => this.#scopes.explainMissing(input, symbol));
        missing.add(symbol);
        continue;
      }
      try {
        const warning = this.#refer(input, relocation, address);
        if (warning) report("warning", () => `${symbol}, used in ${input.name}: ${warning}`);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        report("error", () => `cannot refer to ${symbol} from ${input.name}: ${error.message}`);
      }
    }
  }

  /** Without an `address`, the symbol is weak and nobody defines it. Returns any warning. */
  #refer(input: LinkInput, relocation: Relocation, address?: number): string | undefined {
    const site = this.#moved(input, relocation);
    const contents = this.#program.sections[site.section];
    const target = (address ?? 0) + relocation.addend;
    const piece = this.#pieces.get(input)![relocation.section];
    if (this.#veneers.has(piece, relocation)) {
      const sites = this.#veneers.write(
        piece,
        relocation,
        contents,
        site,
        target,
        address === undefined,
      );
      return void sites.forEach((each) => this.#patch(each, target));
    }
    if (address !== undefined) return this.#patch(site, target);
    if (site.flags & RELOCATION_FLAGS.relative) return loadNull(contents, site, target);
    return patch(contents, site, target);
  }

  #patch(site: Site, target: number): string | undefined {
    const { section, address, firstBit, bitCount } = site;
    const flags = site.flags & ~RELOCATION_FLAGS.weak;
    const contents = this.#program.sections[section];
    if (
      flags & RELOCATION_FLAGS.relative || this.#origin === 0 || contents.name === DEBUG_SECTION
    ) {
      return patch(contents, site, target);
    }
    this.#program.absolutes.push({
      flags,
      target: target | 0,
      address,
      section,
      firstBit,
      bitCount,
    });
    return patch(contents, site, this.#origin + target);
  }

  /** `describe` may search, so it is called only for a message that will be shown. */
  #report(severity: "error" | "warning", describe: () => Omit<Diagnostic, "severity">): void {
    if (++this.#counts[severity] > MAX_MESSAGES) return;
    this.#diagnostics.push({ severity, ...describe() });
    if (this.#counts[severity] < MAX_MESSAGES) return;
    this.#diagnostics.push({ severity: "note", message: `further ${severity}s are not shown` });
    if (severity === "error") throw new DuckyError(this.#diagnostics);
  }
}

function definitionOf({ file, line }: ObjectSymbol): Place {
  return { file, line: line || undefined };
}

/** The line of source, if the object has line information; otherwise the object. */
function useOf(
  { section, address, symbol }: Relocation,
  { name, object }: LinkInput,
  { lineText }: LinkOptions,
): Place {
  const range = object.lines.find((each) =>
    each.section === section && address >= each.address && address < each.address + each.size
  );
  if (!range) return { file: name };
  const { file, line } = range;
  const text = lineText?.(file, line);
  if (text === undefined) return { file, line };
  const word = [...text.matchAll(/[\w$\P{ASCII}]+/gu)].find(([each]) => each === symbol);
  return { file, line, text, column: word && word.index + 1 };
}
