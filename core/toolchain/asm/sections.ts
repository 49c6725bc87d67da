// The sections of the object being made. Each has base 0 until all their sizes are known.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize } from "../../common/text/numbers.ts";
import { MAX_MEMORY_SIZE, PAGE_SIZE } from "../../isa/architecture.ts";
import {
  DEBUG_SECTION,
  FLAG_LETTERS,
  flagLetters,
  MAX_CONTENT_SIZE,
  type Section,
  SECTION_FLAGS,
} from "../../object/model.ts";
import { MAX_SECTIONS, TABLE_NAMES } from "../../object/records.ts";
import { errorAt, type Log } from "../preprocess/diagnostics.ts";
import type { Token } from "../preprocess/token.ts";

const KNOWN_FLAGS = new Map(
  Object.entries({ ".text": "rxl", ".data": "rwl", ".rodata": "rl", ".bss": "rwlb" }),
).set(DEBUG_SECTION, "");
const DEFAULT_FLAGS = "rl";
const RESERVED_NAMES: string[] = Object.values(TABLE_NAMES);

/** `bytes` is a buffer that may be longer or shorter than `size`. */
export interface OpenSection extends Section {
  index: number;
  /** Where its flags were spelled out, if they were. */
  declaredAt?: Token;
  /** It is bss, and has been reported for holding something other than zeros. */
  hasLostData?: boolean;
}

export function parseFlags(letters: string): number {
  let flags = 0;
  // The original's `m`, for a section that may be mapped, means nothing here.
  for (const letter of letters.replace(/m/gi, "")) {
    const bit = FLAG_LETTERS.indexOf(letter.toLowerCase());
    if (bit < 0) {
      throw new DuckyError(
        `"${letter}" is not a section flag; they are r, w, x, l (loadable), b (bss) and g`,
      );
    }
    flags |= 1 << bit;
  }
  return flags;
}

export class Sections {
  readonly #byName = new Map<string, OpenSection>();
  #current?: OpenSection;
  readonly #totals = { content: 0, bss: 0 };

  constructor(private readonly log: Log) {}

  /** A source starts in `.text`, which exists only if it is used. */
  get current(): OpenSection {
    return this.#current ??= this.#create(".text");
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  sizeOf(index: number): number {
    return [...this.#byName.values()][index].size;
  }

  select(at: Token, name: string, flags?: number): void {
    if (!this.has(name)) this.#checkNew(at, name, flags);
    const section = this.#current = this.#byName.get(name) ?? this.#create(name);
    if (flags === undefined) return;
    const changesStorage = section.size > 0 && (flags ^ section.flags) & SECTION_FLAGS.bss;
    if (flags !== section.flags && (section.declaredAt || changesStorage)) {
      const message = `${name} already has the flags "${flagLetters(section.flags)}"`;
      return this.log.warn(at, `${message}, and keeps them`);
    }
    section.flags = flags;
    section.declaredAt ??= at;
  }

  /** Adds zeros to the current section, and returns their offset. */
  reserve(at: Token, count: number): number {
    const section = this.current;
    const isBss = section.flags & SECTION_FLAGS.bss;
    const total = this.#totals[isBss ? "bss" : "content"] += count;
    const limit = isBss ? MAX_MEMORY_SIZE : MAX_CONTENT_SIZE;
    if (total > limit) {
      const what = isBss ? "bss" : "code and data";
      this.log.stop(at, `this takes the file's ${what} past the limit of ${formatSize(limit)}`);
    }
    section.size += count;
    if (!isBss && section.size > section.bytes.length) {
      const capacity = Math.max(section.size, 2 * section.bytes.length);
      section.bytes = new Uint8Array((section.bytes.buffer as ArrayBuffer).transfer(capacity));
    }
    return section.size - count;
  }

  append(at: Token, bytes: Uint8Array): void {
    const offset = this.reserve(at, bytes.length);
    const isWorthStoring = bytes.some((byte) => byte !== 0);
    if (isWorthStoring && this.canStore(at, this.current)) this.current.bytes.set(bytes, offset);
  }

  /** Asked before storing something other than zeros. Warns once for a section that cannot. */
  canStore(at: Token, section: OpenSection): boolean {
    if (!(section.flags & SECTION_FLAGS.bss)) return true;
    if (!section.hasLostData) {
      this.log.warn(at, `this is lost: ${section.name} is a bss section, which starts as zeros`);
    }
    section.hasLostData = true;
    return false;
  }

  /** The sections as an object has them, each on the next page. */
  finish(): Section[] {
    let end = 0;
    return [...this.#byName.values()].map(({ name, flags, size, align, bytes }) => {
      const base = alignUp(end, PAGE_SIZE);
      end = base + size;
      return { name, flags, base, size, align, bytes: bytes.subarray(0, size) };
    });
  }

  #checkNew(at: Token, name: string, flags?: number): void {
    const room = MAX_SECTIONS - RESERVED_NAMES.length;
    if (this.#byName.size >= room) this.log.stop(at, `a file may have ${room} sections`);
    if (RESERVED_NAMES.includes(name)) {
      throw errorAt(at, `the name ${name} is kept for a table of the object file`);
    }
    if (flags === undefined && !KNOWN_FLAGS.has(name)) {
      this.log.warn(at, `${name} has no flags, so it gets "${DEFAULT_FLAGS}": read-only data`);
    }
    const { write, execute, loadable } = SECTION_FLAGS;
    if (flags !== undefined && flags & (write | execute) && !(flags & loadable)) {
      this.log.warn(at, `${name} lacks the flag l, so it will not be loaded into memory`);
    }
  }

  #create(name: string): OpenSection {
    const section: OpenSection = {
      index: this.#byName.size,
      name,
      flags: parseFlags(KNOWN_FLAGS.get(name) ?? DEFAULT_FLAGS),
      base: 0,
      size: 0,
      align: 1,
      bytes: new Uint8Array(),
    };
    this.#byName.set(name, section);
    return section;
  }
}
