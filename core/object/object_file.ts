// Reads objects and executables. Whatever it returns is consistent: every section index exists, and
// every site lies inside its section's bytes.

import { DuckyError } from "../common/error.ts";
import type { ValueOf } from "../common/struct/field.ts";
import type { Fields, Struct, Values } from "../common/struct/struct.ts";
import { hex } from "../common/text/numbers.ts";
import {
  MAX_ALIGN,
  MAX_RECORDS,
  type ObjectFile,
  type Section,
  SECTION_FLAGS,
  type Site,
  SYMBOL_TYPES,
} from "./model.ts";
import {
  FileHeader,
  LineRecord,
  MAGIC,
  MAX_SECTIONS,
  RebaseRecord,
  RelocationRecord,
  SECTION_TYPES,
  SectionHeader,
  SYMBOL_FLAGS,
  SymbolRecord,
  TABLE_NAMES,
  TableHeader,
  VERSION,
} from "./records.ts";

export type { ObjectFile };

/** A section as the file stores it, tables included. */
export interface StoredSection extends Omit<ValueOf<typeof SectionHeader>, "name"> {
  name: string;
  bytes: Uint8Array;
}

export interface Container {
  header: ValueOf<typeof FileHeader>;
  sections: StoredSection[];
  nameAt(offset: number): string;
  /** Throws if `nameAt` would. */
  checkName(offset: number): void;
}

/** Whether `bytes` start as an object or an executable does, of whatever version. */
export function isObject(bytes: Uint8Array): boolean {
  return (bytes[0] | bytes[1] << 8) === MAGIC;
}

/** Reads an object or an executable; `kind` says which. The result shares memory with `bytes`. */
export function parseObject(bytes: Uint8Array): ObjectFile {
  const { sections: stored, nameAt, checkName } = openContainer(bytes);
  const contents = stored.filter(holdsProgram);
  const sections = contents.map(toSection);
  const positions = new Map(contents.map(({ index }, position) => [index, position]));

  const sectionAt = (index: number): number => {
    const position = positions.get(index);
    if (position === undefined) throw damaged(`section ${index} is referred to, but holds no data`);
    return position;
  };
  const located = <T extends Site>(site: T): T => {
    site.section = sectionAt(site.section);
    checkSite(site, sections[site.section]);
    return site;
  };
  const symbols = only(stored, ({ type }) => type === SECTION_TYPES.symbols);
  const relocations = only(stored, ({ type }) => type === SECTION_TYPES.relocations);
  // The format has no mark for it. But only an assembler writes relocations, or the strings last.
  const isUnlinked = relocations || stored.at(-1)?.type === SECTION_TYPES.strings;

  let records = 0;
  const count = (record: { size: number }, table?: Uint8Array): void => {
    if ((records += (table?.length ?? 0) / record.size) > MAX_RECORDS) throw tooManyRecords();
  };
  const readRecords = <F extends Fields>(record: Struct<F>, table?: Uint8Array): Values<F>[] => {
    count(record, table);
    return table ? decodeAll(record, table) : [];
  };

  // A run needs no symbols until something goes wrong, and a large program has very many. So they are
  // checked now, and made when they are first asked for.
  count(SymbolRecord, symbols?.bytes);
  if (symbols) checkSymbols(symbols.bytes, sectionAt, checkName);
  let made: ObjectFile["symbols"] | undefined;

  return {
    kind: isUnlinked ? "object" : "executable",
    sections,
    get symbols(): ObjectFile["symbols"] {
      return made ??= (symbols ? decodeAll(SymbolRecord, symbols.bytes) : []).map((record) => ({
        name: nameAt(record.name),
        global: (record.flags & SYMBOL_FLAGS.global) !== 0,
        ...(record.flags & SYMBOL_FLAGS.weak) !== 0 && { weak: true },
        ...(record.flags & SYMBOL_FLAGS.temporary) !== 0 && { temporary: true },
        section: sectionAt(record.section),
        address: record.address,
        size: record.size,
        type: SYMBOL_TYPES[record.type] ?? "unknown",
        file: nameAt(record.file),
        line: record.line,
      }));
    },
    set symbols(given) {
      made = given;
    },
    relocations: readRecords(RelocationRecord, relocations?.bytes)
      .map((record) => located({ ...record, symbol: nameAt(record.symbol) })),
    absolutes: readRecords(RebaseRecord, ownTable(stored, TABLE_NAMES.rebase)).map(located),
    lines: readRecords(LineRecord, ownTable(stored, TABLE_NAMES.lines))
      .map((record) => ({
        ...record,
        section: sectionAt(record.section),
        file: nameAt(record.file),
      })),
  };
}

/** The headers and the raw sections, before any table is read. */
export function openContainer(bytes: Uint8Array): Container {
  const header = readFileHeader(bytes);
  const raw = Array.from({ length: header.sectionCount }, (_, index) => {
    const section = SectionHeader.decode(bytes, FileHeader.size + index * SectionHeader.size);
    const length = section.flags & SECTION_FLAGS.bss ? 0 : section.fileSize;
    if (length > 0 && section.offset + length > bytes.length) {
      throw new DuckyError(
        `truncated: section ${index} ends at byte ${section.offset + length}, ` +
          `but the file ends at byte ${bytes.length}`,
      );
    }
    return { ...section, bytes: bytes.subarray(section.offset, section.offset + length) };
  });
  const strings = only(raw, ({ type }) => type === SECTION_TYPES.strings);
  if (!strings) throw damaged("it has no string section");
  const nameAt = nameReader(strings.bytes);
  const checkName = (offset: number): void => void endOfName(strings.bytes, offset);
  return {
    header,
    nameAt,
    checkName,
    sections: raw.map((each) => ({ ...each, name: nameAt(each.name) })),
  };
}

function readFileHeader(bytes: Uint8Array): Container["header"] {
  if (bytes.length === 0) throw new DuckyError("it is empty, not an object or an executable");
  if (!isObject(bytes)) {
    throw new DuckyError("this is not a Ducky object or executable; `as` makes one from source");
  }
  const header = FileHeader.decode(bytes);
  if (header.version !== VERSION) {
    const advice = header.version < VERSION
      ? "an older Ducky wrote it, so assemble its source again"
      : "a newer release may have written it";
    throw new DuckyError(
      `this is object format version ${header.version}, and only ${VERSION} is read; ${advice}`,
    );
  }
  if (header.sectionCount > MAX_SECTIONS) {
    throw damaged(`it claims ${header.sectionCount} sections, and ${MAX_SECTIONS} is the most`);
  }
  return header;
}

function nameReader(strings: Uint8Array): (offset: number) => string {
  const decoder = new TextDecoder();
  const known = new Map<number, string>();
  return (offset) => {
    let name = known.get(offset);
    if (name === undefined) {
      const end = endOfName(strings, offset);
      known.set(offset, name = decoder.decode(strings.subarray(offset + 1, end)));
    }
    return name;
  };
}

function endOfName(strings: Uint8Array, offset: number): number {
  const end = offset + 1 + strings[offset];
  if (!(end <= strings.length)) throw damaged(`the name at ${offset} lies outside its strings`);
  return end;
}

function checkSymbols(
  table: Uint8Array,
  checkSection: (index: number) => void,
  checkName: (offset: number) => void,
): void {
  const { size, offsets: { name, section, file } } = SymbolRecord;
  if (table.length % size !== 0) throw damaged("its last symbol is cut short");
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  for (let at = 0; at < table.length; at += size) {
    checkName(view.getUint32(at + name, true));
    checkSection(table[at + section]);
    checkName(view.getUint32(at + file, true));
  }
}

function holdsProgram({ type, name }: StoredSection): boolean {
  return type === SECTION_TYPES.content && name !== TABLE_NAMES.lines &&
    name !== TABLE_NAMES.rebase;
}

function toSection({ name, flags, base, size, alignShift, bytes }: StoredSection): Section {
  const align = 2 ** alignShift;
  if (align > MAX_ALIGN) throw damaged(`${name} asks for an alignment above ${MAX_ALIGN}`);
  if (bytes.length > size) throw damaged(`${name} is larger in the file than in memory`);
  if (base + size > 2 ** 32) throw damaged(`${name} runs past the end of the address space`);
  return { name, flags, base, size, align, bytes };
}

function checkSite({ address, firstBit, bitCount }: Site, section: Section): void {
  const end = address + Math.ceil((firstBit + bitCount) / 8);
  if (bitCount === 0 || firstBit + bitCount > 32) {
    throw damaged(`the reference at ${hex(address)} has ${bitCount} bits from bit ${firstBit}`);
  }
  if (address < section.base || end > section.base + section.bytes.length) {
    throw damaged(`the reference at ${hex(address)} lies outside the bytes of ${section.name}`);
  }
}

function only<T>(sections: T[], test: (section: T) => boolean): T | undefined {
  const found = sections.filter(test);
  if (found.length > 1) throw damaged("it has two tables of one kind");
  return found[0];
}

function ownTable(sections: StoredSection[], name: string): Uint8Array | undefined {
  const table = only(sections, (section) => section.name === name)?.bytes;
  if (table) TableHeader.decode(table);
  return table?.subarray(TableHeader.size);
}

export function tooManyRecords(): DuckyError {
  return new DuckyError(`symbols, references and lines together pass the limit of ${MAX_RECORDS}`);
}

function decodeAll<F extends Fields>(record: Struct<F>, table: Uint8Array): Values<F>[] {
  if (table.length % record.size !== 0) throw damaged(`its last ${record.name} is cut short`);
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  const length = table.length / record.size;
  return Array.from({ length }, (_, index) => record.read(view, index * record.size));
}

function damaged(cause: string): DuckyError {
  return new DuckyError(`the file is damaged: ${cause}`);
}
