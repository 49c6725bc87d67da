// The names and lines of several programs in one machine: a boot ROM, a kernel, users' programs.
//
// Programs may lie at the same address, at different times or in different address spaces. So a
// program counts only where a sample of its code is what the core finds there.

import { DuckyError } from "../common/error.ts";
import { loadableSections, type LoadedSection } from "../object/load.ts";
import { type ObjectFile, type ObjectSymbol, SECTION_FLAGS } from "../object/model.ts";
import { type SourceLine, SymbolTable } from "../object/symbols.ts";
import type { Core } from "./cpu/core.ts";
import { peek, type View } from "./stack.ts";

const SAMPLES = 32;
/** Assembly often keeps variables among its code, so this share of the samples may differ. */
const TOLERANCE = 1 / 4;

export class Program {
  readonly table: SymbolTable;
  /** The other programs that have an address in common with this one. */
  readonly rivals: Program[] = [];
  readonly #sections: LoadedSection[];
  /** By address: words of its code, and one for each rival that tells the two apart. */
  readonly #samples = new Map<number, number>();

  /** `path` is where its file is, if it has one. */
  constructor(readonly file: ObjectFile, readonly base: number, readonly path: string = "") {
    this.table = new SymbolTable(file, base);
    this.#sections = sectionsOf(file, base);
    for (const { address, flags, bytes } of this.#sections) {
      if (!(flags & SECTION_FLAGS.execute)) continue;
      const stride = 4 * Math.ceil(bytes.length / 4 / SAMPLES);
      for (let at = 0; at < bytes.length; at += stride) this.#sample(address + at);
    }
  }

  /** As in `ls:main`. */
  get name(): string {
    return this.path.replace(/^.*[/\\]/, "");
  }

  get codeEnd(): number {
    const code = this.#sections.filter(({ flags }) => flags & SECTION_FLAGS.execute);
    return code.reduce((end, { address, size }) => Math.max(end, address + size), 0);
  }

  holds(address: number): boolean {
    return this.#sectionAt(address) !== undefined;
  }

  holdsCode(address: number): boolean {
    return ((this.#sectionAt(address)?.flags ?? 0) & SECTION_FLAGS.execute) !== 0;
  }

  /** As it is in the file. */
  wordAt(address: number): number | undefined {
    const section = this.#sectionAt(address);
    if (!section || address + 4 > section.address + section.bytes.length) return undefined;
    const [bytes, at] = [section.bytes, address - section.address];
    return (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24) >>> 0;
  }

  /** Whether the core has this program at its addresses. Without translation or a rival, it must. */
  isPresent(core: View): boolean {
    if (!core.translating && this.rivals.length === 0) return true;
    const own = this.#differences(core);
    if (own === Infinity) return false;
    return own === 0 || this.rivals.every((rival) => rival.#differences(core) >= own);
  }

  meet(other: Program): void {
    const overlaps = this.#sections.some((own) =>
      other.#sections.some(({ address, size }) =>
        address < own.address + own.size && own.address < address + size
      )
    );
    if (!overlaps) return;
    const witness = this.#firstDifference(other);
    for (const [one, rival] of [[this, other], [other, this]]) {
      one.rivals.push(rival);
      if (witness !== undefined) one.#sample(witness);
    }
  }

  #firstDifference(other: Program): number | undefined {
    for (const { address: start, flags, bytes } of this.#sections) {
      if (flags & SECTION_FLAGS.write && !(flags & SECTION_FLAGS.execute)) continue;
      for (let address = start; address < start + bytes.length; address += 4) {
        if (this.wordAt(address) !== other.wordAt(address)) return address;
      }
    }
  }

  #sample(address: number): void {
    const word = this.wordAt(address);
    if (word !== undefined) this.#samples.set(address, word);
  }

  /** Infinity if it cannot be this program. A page that is not mapped yet says nothing. */
  #differences(core: View): number {
    let [compared, different] = [0, 0];
    for (const [address, word] of this.#samples) {
      const found = peek(core, address);
      if (found === undefined) continue;
      compared++;
      if (found !== word && ++different > TOLERANCE * this.#samples.size) break;
    }
    return compared > 0 && different <= TOLERANCE * compared ? different : Infinity;
  }

  #sectionAt(address: number): LoadedSection | undefined {
    return this.#sections.find((it) => address >= it.address && address < it.address + it.size);
  }
}

/** A program that no loader could move to `base` may still be mapped there. */
function sectionsOf(file: ObjectFile, base: number): LoadedSection[] {
  try {
    return loadableSections(file, base);
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return loadableSections({ ...file, absolutes: [] }, base);
  }
}

export class Symbols {
  /** `viewer` gives the core whose addresses are meant. The latest program comes first. */
  constructor(private readonly viewer?: () => Core, readonly programs: Program[] = []) {}

  /** The same programs, as another core sees them. */
  seenBy(core: Core): Symbols {
    return new Symbols(() => core, this.programs);
  }

  /** `base` is where the executable is, or will be, in memory. */
  add(file: ObjectFile, base: number, path?: string): Program {
    const program = new Program(file, base, path);
    for (const other of this.programs) program.meet(other);
    this.programs.unshift(program);
    return program;
  }

  /** Those that are present, and then the others. */
  get byPresence(): Program[] {
    const core = this.viewer?.();
    const present = this.programs.filter((program) => !core || program.isPresent(core));
    return [...new Set([...present, ...this.programs])];
  }

  /** Without translation, an address that no program is found at is the latest one's. */
  programAt(address: number): Program | undefined {
    const core = this.viewer?.();
    const holders = this.programs.filter((program) => program.holds(address));
    return holders.find((program) => !core || program.isPresent(core)) ??
      (core?.translating ? undefined : holders[0]);
  }

  get names(): string[] {
    return [
      ...new Set(this.programs.flatMap(({ table }) => table.symbols.map(({ name }) => name))),
    ];
  }

  /** The source files that have lines. */
  get files(): string[] {
    return [...new Set(this.programs.flatMap(({ table }) => table.files))];
  }

  readonly labelAt = (address: number): string | undefined =>
    this.programAt(address)?.table.labelAt(address);

  describe(address: number): string | undefined {
    return this.programAt(address)?.table.describe(address);
  }

  symbolAt(address: number): ReturnType<SymbolTable["symbolAt"]> {
    return this.programAt(address)?.table.symbolAt(address);
  }

  functionAt(address: number): ObjectSymbol | undefined {
    return this.programAt(address)?.table.functionAt(address);
  }

  lineAt(address: number): SourceLine | undefined {
    return this.programAt(address)?.table.lineAt(address);
  }

  holdsCode(address: number): boolean {
    return this.programAt(address)?.holdsCode(address) ?? false;
  }

  addressOf(name: string): number | undefined {
    return this.byPresence.map(({ table }) => table.addressOf(name)).find((it) => it !== undefined);
  }

  /** Whether a line's code begins at `address`, or no line is known there. */
  startsLine(address: number): boolean {
    return (this.programAt(address)?.table.rangeAt(address)?.address ?? address) === address;
  }
}
