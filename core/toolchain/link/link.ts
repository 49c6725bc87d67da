// Objects to an executable: lay the sections out, gather the symbols, and fill in the references.
//
// With a script, an absolute reference holds the linked address. Without one it holds the address at
// run time, and is listed so that the program can be loaded elsewhere; see object/load.ts.

import { type Diagnostic, DuckyError, type Place } from "../../common/error.ts";
import { ADDRESSES } from "../../isa/architecture.ts";
import {
  countRecords,
  type ObjectFile,
  type ObjectSymbol,
  type Relocation,
  type Section,
} from "../../object/model.ts";
import { patch } from "../../object/patch.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import { isBss, layOut, type LinkInput, type Placement } from "./layout.ts";
import { Scopes } from "./scopes.ts";
import type { Script } from "./script.ts";

export type { LinkInput };

export interface LinkOptions {
  /** From `parseScript`. */
  script?: Script;
  /** The base of each output section named, whatever the script says. */
  sectionBases?: Record<string, number>;
  /** Called now and then during a long run. */
  onProgress?: (done: number, total: number) => void;
}

export interface Linked {
  program: ObjectFile;
  warnings: Diagnostic[];
  /** Where each input section went. */
  layout: Placement[];
}

/** Where an input section went: the index of its output section, and how far it moved. */
type Moves = Map<Section, { section: number; distance: number }>;

const MAX_MESSAGES = 50;
const RECORDS_A_REPORT = 1 << 14;

/** Throws one `DuckyError` that holds every error found. The inputs are not changed. */
export function link(inputs: LinkInput[], options: LinkOptions = {}): Linked {
  refuseLinked(inputs);
  return new Linker(inputs, options).result();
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
  readonly #layout: Placement[];
  readonly #scopes: Scopes;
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
  readonly #moves = new Map<LinkInput, Moves>();
  /** Counts a record as done. */
  readonly #advance: () => void;

  constructor(private readonly inputs: LinkInput[], options: LinkOptions) {
    const { script, sectionBases = {}, onProgress } = options;
    const total = inputs.reduce((sum, { object }) => sum + countRecords(object), 0);
    let done = 0;
    this.#advance = () => {
      if (++done % RECORDS_A_REPORT === 0) onProgress?.(done, total);
    };
    this.#origin = script ? 0 : ADDRESSES.start;
    this.#layout = layOut(inputs, script, sectionBases, (message, place) => {
      this.#report("warning", () => ({ message, place }));
    });
    this.#scopes = new Scopes(this.#layout);
  }

  result(): Linked {
    for (const input of this.inputs) this.#moves.set(input, new Map());
    for (const placement of this.#layout) this.#addSection(placement);
    for (const input of this.inputs) this.#addSymbolsAndLines(input);
    for (const input of this.inputs) this.#relocate(input);
    if (this.#counts.error > 0) throw new DuckyError(this.#diagnostics);
    return { program: this.#program, warnings: this.#diagnostics, layout: this.#layout };
  }

  #addSection(placement: Placement): void {
    const { name, base, size, pieces } = placement;
    if (pieces.length === 0) return;
    const bytes = new Uint8Array(isBss(placement) ? 0 : size);
    const index = this.#program.sections.length;
    for (const { input, section, address } of pieces) {
      if (section.bytes.length > 0) bytes.set(section.bytes, address - base);
      this.#moves.get(input)!.set(section, { section: index, distance: address - section.base });
    }
    const { flags, align } = pieces[0].section;
    this.#program.sections.push({ name, flags, base, size, align, bytes });
  }

  /** A copy of something in `input`, with the section and the address that it has in the output. */
  #moved<T extends { section: number; address: number }>(input: LinkInput, item: T): T {
    this.#advance();
    const { section, distance } = this.#moves.get(input)!.get(input.object.sections[item.section])!;
    return { ...item, section, address: item.address + distance >>> 0 };
  }

  #addSymbolsAndLines(input: LinkInput): void {
    for (const line of input.object.lines) this.#program.lines.push(this.#moved(input, line));
    for (const original of input.object.symbols) {
      const symbol = this.#moved(input, original);
      this.#program.symbols.push(symbol);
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

  #relocate(input: LinkInput): void {
    const missing = new Set<string>();
    for (const relocation of input.object.relocations) {
      const { symbol } = relocation;
      const report = (severity: "error" | "warning", message: () => string): void =>
        this.#report(severity, () => ({ message: message(), place: useOf(relocation, input) }));
      const address = this.#scopes.find(input, symbol);
      if (address === undefined) {
        if (!missing.has(symbol)) report("error", () => this.#scopes.explainMissing(input, symbol));
        missing.add(symbol);
        continue;
      }
      try {
        const warning = this.#patch(this.#moved(input, relocation), address + relocation.addend);
        if (warning) report("warning", () => `${symbol}, used in ${input.name}: ${warning}`);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        report("error", () => `cannot refer to ${symbol} from ${input.name}: ${error.message}`);
      }
    }
  }

  #patch(site: Relocation, target: number): string | undefined {
    const { section, address, firstBit, bitCount, flags } = site;
    const contents = this.#program.sections[section];
    if (flags & RELOCATION_FLAGS.relative || this.#origin === 0) {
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
  return { file, line };
}

/** The line of source, if the object has line information; otherwise the object. */
function useOf({ section, address }: Relocation, { name, object }: LinkInput): Place {
  const range = object.lines.find((each) =>
    each.section === section && address >= each.address && address < each.address + each.size
  );
  return range ? { file: range.file, line: range.line } : { file: name };
}
