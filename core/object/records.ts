// The records of object format version 3, which objects and executables share.
//
//   file header | a header for each section | the sections' contents, in any order
//
// A name is an offset into the string section, where a string is a length byte and that many bytes.

import { DuckyError } from "../common/error.ts";
import { i32, u16, u32, u8 } from "../common/struct/fields.ts";
import { Struct } from "../common/struct/struct.ts";

export const MAGIC = 0xDEAD;
export const VERSION = 3;
export const MAX_SECTIONS = 256;
export const MAX_NAME_BYTES = 255;

export const SECTION_TYPES = { content: 1, symbols: 2, strings: 3, relocations: 4 } as const;
/** The original has only `global`. */
export const SYMBOL_FLAGS = { global: 1, weak: 2, temporary: 4 } as const;
/** The original has only the first two. */
export const RELOCATION_FLAGS = {
  relative: 1,
  inWords: 2,
  /** The halves of an `lc`. */
  low: 4,
  high: 8,
  /** If the symbol is out of reach, the linker is to add code that gets there. */
  veneer: 16,
  /** If nothing defines the symbol, its address is 0. */
  weak: 32,
} as const;

/** `lines` and `rebase` are our additions: content that is not loadable, so the original skips it. */
export const TABLE_NAMES = {
  symbols: ".symtab",
  strings: ".strings",
  relocations: ".reloc",
  lines: ".ducky.lines",
  rebase: ".ducky.rebase",
} as const;
export const TABLE_VERSION = 1;

export const FileHeader = new Struct("file header", {
  magic: u16,
  version: u16,
  flags: u16,
  sectionCount: u16,
});

export const SectionHeader = new Struct("section header", {
  index: u8,
  name: u32,
  type: u8,
  flags: u8,
  /** The section starts on a multiple of 2 to this power. Padding in the original, so 0 there. */
  alignShift: u8,
  base: u32,
  size: u32,
  fileSize: u32,
  offset: u32,
});

export const SymbolRecord = new Struct("symbol", {
  flags: u16,
  name: u32,
  address: u32,
  size: u32,
  section: u8,
  type: u8,
  file: u32,
  line: u32,
});

export const RelocationRecord = new Struct("relocation", {
  flags: u16,
  symbol: u32,
  addend: i32,
  address: u32,
  section: u8,
  firstBit: u8,
  bitCount: u8,
});

/** Starts each table of our own. */
export const TableHeader = new Struct("table header", { version: u32 }, {
  check({ version }): void {
    if (version !== TABLE_VERSION) {
      throw new DuckyError(
        `it holds a table of version ${version}, and this release reads ${TABLE_VERSION}; ` +
          "a newer release may have written it",
      );
    }
  },
});

export const LineRecord = new Struct("line", {
  address: u32,
  size: u32,
  file: u32,
  line: u32,
  section: u8,
});

export const RebaseRecord = new Struct("absolute reference", {
  flags: u16,
  target: i32,
  address: u32,
  section: u8,
  firstBit: u8,
  bitCount: u8,
});
