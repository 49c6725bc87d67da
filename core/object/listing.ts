// A whole file as assembly, which assembles back to the same bytes. Whatever an instruction would not
// give back exactly, such as a word with unused bits set, is written as data.

import { hex } from "../common/text/numbers.ts";
import { printable } from "../common/text/printable.ts";
import {
  disassemble,
  formatInstruction,
  isCanonical,
  registerName,
  setAfter,
} from "../isa/disassemble.ts";
import { decode, FORMS } from "../isa/encoding.ts";
import { BASE_SET } from "../isa/instructions.ts";
import { dataStatement, DIRECTIVES, quoted, type Statement, valueAt } from "./listing_data.ts";
import { Labels, type Reference } from "./listing_labels.ts";
import {
  flagLetters,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
  SECTION_FLAGS,
} from "./model.ts";
import { RELOCATION_FLAGS } from "./records.ts";

/** A line of the listing. One that makes bytes has their address. */
export interface Row {
  text: string;
  address?: number;
  /** The instruction, if it is one. */
  word?: number;
  /** The `file:line` that starts here. */
  source?: string;
}

const COMMENT_COLUMN = 40;

export function* listing(file: ObjectFile): Generator<Row> {
  const lister = new Lister(file);
  yield* lister.preamble();
  for (const index of file.sections.keys()) yield* lister.section(index);
}

export function formatRow({ text, address, word, source }: Row): string {
  if (address === undefined) return text;
  const digits = (value?: number): string | undefined =>
    value === undefined ? value : hex(value).slice(2);
  const comment = [digits(address), digits(word), source].filter(Boolean).join("  ");
  return `${text.padEnd(COMMENT_COLUMN - 1)} // ${printable(comment)}`;
}

class Lister {
  readonly #labels: Labels;
  /** The assembler's instruction set at this point of the listing. */
  #set = BASE_SET;

  constructor(private readonly file: ObjectFile) {
    this.#labels = new Labels(file);
  }

  *preamble(): Generator<Row> {
    const { relocations, symbols } = this.file;
    const isCompiled = symbols.some(({ temporary }) => temporary) ||
      relocations.some(({ flags }) => flags & RELOCATION_FLAGS.veneer);
    if (isCompiled) yield { text: "  .veneers" };
    const weak = relocations.filter(({ flags }) => flags & RELOCATION_FLAGS.weak);
    for (const name of new Set(weak.map(({ symbol }) => symbol))) {
      yield { text: `  .weak ${this.#labels.spell(name)}` };
    }
  }

  *section(index: number): Generator<Row> {
    const section = this.file.sections[index];
    const symbols = this.#labels.of(index);
    const references = this.#labels.references(index);
    const sources = new Map(
      this.file.lines.filter((range) => range.section === index)
        .map(({ address, file, line }) => [address, `${file}:${line}`]),
    );
    const end = section.base + section.size;
    const stops = [...references.keys(), end].sort((a, b) => b - a);

    if (index > 0) yield { text: "" };
    const name = quoted(new TextEncoder().encode(section.name));
    yield { text: `  .section ${name}, "${flagLetters(section.flags)}"` };
    if (section.align > 1) yield { text: `  .align ${section.align}` };
    let holder: ObjectSymbol | undefined;
    for (let address = section.base, next = 0;;) {
      for (; symbols[next]?.address === address; next++) {
        holder = symbols[next];
        if (holder.global) yield { text: `  ${holder.weak ? ".weak" : ".global"} ${holder.name}` };
        yield { text: `${holder.name}:` };
      }
      if (address === end) return;
      while (stops.at(-1)! <= address) stops.pop();
      const toLabel = (symbols[next]?.address ?? end) - address;
      const room = Math.min(toLabel, stops.at(-1)! - address);
      const reference = references.get(address);
      const { text, size, word } =
        (reference && this.#referring(section, reference, toLabel, references)) ??
          this.#plain(index, address, room, holder);
      yield { text: `  ${text}`, address, word, source: sources.get(address) };
      address += size;
    }
  }

  /** What is at `address`, in at most `room` bytes. `holder` is the last label before it. */
  #plain(index: number, address: number, room: number, holder?: ObjectSymbol): Statement {
    const section = this.file.sections[index];
    const offset = address - section.base;
    const labelled = holder ? holder.address + holder.size - address : 0;
    if (labelled > 0) return dataStatement(section, offset, Math.min(room, labelled), holder!.type);
    if (!(section.flags & SECTION_FLAGS.execute)) return dataStatement(section, offset, room);
    const toBoundary = 4 - offset % 4;
    const startsFunction = holder?.type === "function" && (address - holder.address) % 4 === 0;
    if (room < 4 || (toBoundary < 4 && !startsFunction)) {
      return dataStatement(section, offset, Math.min(room, toBoundary), "byte");
    }
    const word = valueAt(section, offset, 4);
    const zeros = word === 0 ? dataStatement(section, offset, room - room % 4) : undefined;
    if (zeros?.text.startsWith(".space")) return zeros;
    if (!isCanonical(word, this.#set)) return { text: `.word ${hex(word)}`, size: 4 };
    const text = disassemble(word, address, this.#set, (target) => this.#labels.at(target, index));
    this.#set = setAfter(word, this.#set);
    return { text, size: 4, word };
  }

  /** The statement that makes `reference`, if there is one that takes at most `room` bytes. */
  #referring(
    section: Section,
    reference: Reference,
    room: number,
    references: Map<number, Reference>,
  ): Statement | undefined {
    const { address, firstBit, bitCount, flags, operand } = reference;
    if (firstBit === 0) {
      const size = bitCount / 8;
      return DIRECTIVES[size] && size <= room
        ? { text: `${DIRECTIVES[size]} ${operand}`, size }
        : undefined;
    }
    const word = valueAt(section, address - section.base, 4);
    const instruction = decode(word, this.#set);
    const form = instruction && FORMS[instruction.definition.form];
    // The bit is set because a memory offset of 0 would not count as an immediate.
    if (room < 4 || form?.imm?.[0] !== firstBit || !isCanonical(word | 1 << firstBit, this.#set)) {
      return undefined;
    }
    if (!(flags & (RELOCATION_FLAGS.low | RELOCATION_FLAGS.high))) {
      return { text: formatInstruction(instruction!, operand), size: 4, word };
    }
    const isPair = room >= 8 && (references.get(address + 4)?.flags ?? 0) & RELOCATION_FLAGS.high;
    return isPair ? { text: `lc ${registerName(instruction!.a)}, ${operand}`, size: 8 } : undefined;
  }
}
