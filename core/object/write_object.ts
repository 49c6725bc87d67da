// Writes objects and executables. The same value always gives the same bytes.

import { DuckyError } from "../common/error.ts";
import type { Fields, Struct, Values } from "../common/struct/struct.ts";
import { countRecords, MAX_RECORDS, type ObjectFile, type Section, SYMBOL_TYPES } from "./model.ts";
import { tooManyRecords } from "./object_file.ts";
import {
  FileHeader,
  LineRecord,
  MAGIC,
  MAX_NAME_BYTES,
  MAX_SECTIONS,
  RebaseRecord,
  RelocationRecord,
  SECTION_TYPES,
  SectionHeader,
  SYMBOL_FLAGS,
  SymbolRecord,
  TABLE_NAMES,
  TABLE_VERSION,
  TableHeader,
  VERSION,
} from "./records.ts";

type TypedSection = Section & { type: number };

export function writeObject(file: ObjectFile): Uint8Array {
  if (countRecords(file) > MAX_RECORDS) throw tooManyRecords();
  const strings = new Strings();
  const sections: TypedSection[] = [
    ...file.sections.map((section) => ({ ...section, type: SECTION_TYPES.content })),
    ...ownTables(file, strings),
  ];
  const symbols = symbolTable(file, strings);
  const relocations = file.kind === "object" ? [relocationTable(file, strings)] : [];
  for (const { name } of [...sections, symbols, ...relocations]) strings.offsetOf(name);
  strings.offsetOf(TABLE_NAMES.strings);
  const names = table(TABLE_NAMES.strings, SECTION_TYPES.strings, strings.bytes());
  // The strings do not come last, which would mark the file as an object.
  return pack([...sections, ...relocations, names, symbols], strings);
}

function pack(sections: TypedSection[], strings: Strings): Uint8Array {
  const sectionCount = sections.length;
  if (sectionCount > MAX_SECTIONS) {
    throw new DuckyError(
      `${sectionCount} sections, tables included, are too many; a file holds ${MAX_SECTIONS}`,
    );
  }
  let offset = FileHeader.size + sectionCount * SectionHeader.size;
  const output = new Uint8Array(sections.reduce((sum, { bytes }) => sum + bytes.length, offset));
  FileHeader.encode({ magic: MAGIC, version: VERSION, flags: 0, sectionCount }, output);
  for (const [index, section] of sections.entries()) {
    const header = {
      ...section,
      index,
      name: strings.offsetOf(section.name),
      alignShift: Math.log2(section.align),
      fileSize: section.bytes.length,
      offset,
    };
    SectionHeader.encode(header, output, FileHeader.size + index * SectionHeader.size);
    output.set(section.bytes, offset);
    offset += section.bytes.length;
  }
  return output;
}

function symbolTable({ symbols }: ObjectFile, strings: Strings): TypedSection {
  const records = symbols.map((symbol) => ({
    ...symbol,
    flags: (symbol.global ? SYMBOL_FLAGS.global : 0) | (symbol.weak ? SYMBOL_FLAGS.weak : 0) |
      (symbol.temporary ? SYMBOL_FLAGS.temporary : 0),
    name: strings.offsetOf(symbol.name),
    type: SYMBOL_TYPES.indexOf(symbol.type),
    file: strings.offsetOfPath(symbol.file),
  }));
  return table(TABLE_NAMES.symbols, SECTION_TYPES.symbols, encodeAll(SymbolRecord, records));
}

function relocationTable({ relocations }: ObjectFile, strings: Strings): TypedSection {
  const records = relocations.map((each) => ({ ...each, symbol: strings.offsetOf(each.symbol) }));
  const bytes = encodeAll(RelocationRecord, records);
  return table(TABLE_NAMES.relocations, SECTION_TYPES.relocations, bytes);
}

function ownTables({ lines, absolutes }: ObjectFile, strings: Strings): TypedSection[] {
  const own = <F extends Fields>(name: string, of: Struct<F>, all: Values<F>[]): TypedSection[] => {
    if (all.length === 0) return [];
    const bytes = encodeAll(of, all, TableHeader.size);
    TableHeader.encode({ version: TABLE_VERSION }, bytes);
    return [{ ...table(name, SECTION_TYPES.content, bytes), size: bytes.length }];
  };
  const lineRecords = lines.map((each) => ({ ...each, file: strings.offsetOfPath(each.file) }));
  return [
    ...own(TABLE_NAMES.lines, LineRecord, lineRecords),
    ...own(TABLE_NAMES.rebase, RebaseRecord, absolutes),
  ];
}

function table(name: string, type: number, bytes: Uint8Array): TypedSection {
  return { name, type, bytes, flags: 0, base: 0, size: 0, align: 1 };
}

function encodeAll<F extends Fields>(
  record: Struct<F>,
  values: Values<F>[],
  start: number = 0,
): Uint8Array {
  const view = new DataView(new ArrayBuffer(start + values.length * record.size));
  values.forEach((value, index) => record.write(view, start + index * record.size, value));
  return new Uint8Array(view.buffer);
}

/** The string section, in which each string is stored once. */
class Strings {
  readonly #offsets = new Map<string, number>();
  readonly #encoder = new TextEncoder();
  #bytes = new Uint8Array(1 << 12);
  #size = 0;

  offsetOf(name: string): number {
    const offset = this.#offsets.get(name) ?? this.#add(name);
    if (offset === undefined) {
      throw new DuckyError(`the name ${name} is longer than ${MAX_NAME_BYTES} bytes`);
    }
    return offset;
  }

  /** A path only tells where to look, so one that is too long keeps its end. */
  offsetOfPath(path: string): number {
    const shortened = (): string => `...${path.slice(-MAX_NAME_BYTES / 4)}`;
    return this.#offsets.get(path) ?? this.#add(path) ?? this.offsetOf(shortened());
  }

  bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#size);
  }

  #add(name: string): number | undefined {
    const offset = this.#size;
    const end = offset + 1 + MAX_NAME_BYTES;
    if (end > this.#bytes.length) {
      this.#bytes = new Uint8Array(this.#bytes.buffer.transfer(2 * end));
    }
    const { read, written } = this.#encoder.encodeInto(name, this.#bytes.subarray(offset + 1, end));
    if (read < name.length) return undefined;
    this.#bytes[offset] = written;
    this.#size += 1 + written;
    this.#offsets.set(name, offset);
    return offset;
  }
}
