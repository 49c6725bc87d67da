// An object or an executable as a plain value. Every address includes its section's base, and every
// `section` is an index into `sections`.

/** The most bytes that the sections of one file, or one image, may hold. */
export const MAX_CONTENT_SIZE = 256 << 20;
/** Symbols, references and line ranges, of one file or of all that are linked together. */
export const MAX_RECORDS = 2_000_000;
/** Of an object or an executable, tables included, or of all that are linked together. */
export const MAX_FILE_SIZE = 2 * MAX_CONTENT_SIZE;
/** Programs are loaded on multiples of this, so no larger alignment would survive. */
export const MAX_ALIGN = 1 << 16;

export const SECTION_FLAGS = {
  read: 1,
  write: 2,
  execute: 4,
  loadable: 8,
  bss: 16,
  global: 32,
} as const;

/** A letter for each of `SECTION_FLAGS`, lowest bit first. */
export const FLAG_LETTERS = "rwxlbg";

/** The compiler's types and variables. It is never loaded, and lies at address 0 of its own. */
export const DEBUG_SECTION = ".ducky.debug";

export const SYMBOL_TYPES = [
  "word",
  "short",
  "char",
  "byte",
  "string",
  "ascii",
  "function",
  "unknown",
] as const;

export type SymbolType = typeof SYMBOL_TYPES[number];

export interface ObjectFile {
  /** An object must be linked before it can run. */
  kind: "object" | "executable";
  /** Code and data. The tables that the file keeps in sections are the fields below. */
  sections: Section[];
  symbols: ObjectSymbol[];
  /** In an object: the references that the linker fills in. */
  relocations: Relocation[];
  /** In an executable linked without a script: the references that move with the program. */
  absolutes: AbsoluteReference[];
  lines: LineRange[];
}

export interface Section {
  name: string;
  /** A sum of `SECTION_FLAGS`. */
  flags: number;
  base: number;
  size: number;
  align: number;
  /** Zeros follow these, up to `size`. A bss section has none. */
  bytes: Uint8Array;
}

export interface ObjectSymbol {
  name: string;
  global: boolean;
  /** A global that gives way to any other of its name. */
  weak?: boolean;
  /** Only relocations need it, so the linker leaves it out. */
  temporary?: boolean;
  section: number;
  address: number;
  size: number;
  type: SymbolType;
  file: string;
  line: number;
}

/** Some bits of the little-endian value at an address. */
export interface Site {
  section: number;
  address: number;
  firstBit: number;
  bitCount: number;
  /** A sum of `RELOCATION_FLAGS`: how an address becomes the bits. */
  flags: number;
}

export interface Relocation extends Site {
  symbol: string;
  addend: number;
}

export interface AbsoluteReference extends Site {
  /** The address referred to, counted from where the program is loaded. */
  target: number;
}

/** The bytes that one line of source became. */
export interface LineRange {
  section: number;
  address: number;
  size: number;
  file: string;
  line: number;
}

/** `rxl`, as `.section` writes it. */
export function flagLetters(flags: number): string {
  return [...FLAG_LETTERS].filter((_, bit) => flags >> bit & 1).join("");
}

/** What counts against `MAX_RECORDS`. */
export function countRecords({ symbols, relocations, absolutes, lines }: ObjectFile): number {
  return symbols.length + relocations.length + absolutes.length + lines.length;
}
