import { DuckyError, type Place } from "../common/error.ts";
import { UNDECODABLE } from "../common/text/decode.ts";
import {
  complain,
  type Document,
  fail,
  quote,
  type Section,
  type Setting,
  type Source,
  suggest,
  textOf,
} from "./document.ts";
import { interpolate } from "./ini.ts";
import type { Option, Options } from "./option.ts";
import { IGNORED_OPTIONS } from "./schema.ts";

/** Gives the path to open, for one that was written in `source`. */
export type ResolvePath = (path: string, source: Source) => string;

/** Reads the settings of one section as typed values. */
export class SectionReader {
  constructor(
    readonly document: Document,
    readonly section: Section,
    private readonly resolvePath: ResolvePath,
  ) {}

  /** Reads a whole table of options. Any other but `others` is unknown. */
  readAll<T>(options: Options<T>, others: string[] = []): T {
    const table = Object.entries<Option<unknown>>(options).map(([field, option]) => {
      const name = option.name ?? field.replace(/[A-Z]/g, (upper) => `-${upper.toLowerCase()}`);
      return { field, name, option };
    });
    // First, since a mistyped name would otherwise be reported as a missing one.
    this.#checkNames([...new Set(table.map(({ name }) => name)), ...others]);
    const fields = table.map(({ field, name, option }) => [field, this.read(name, option)]);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  }

  read<T>(name: string, option: Option<T>): T | undefined {
    const setting = this.find(name);
    if (!setting) {
      if (option.optional || "fallback" in option) return structuredClone(option.fallback);
      fail(`${this.section.name} needs ${name}: ${option.takes}`, this.section.place);
    }
    const value = this.#parse(setting, option);
    if (option.accepts(value)) return value;
    const given = quote(textOf(setting));
    fail(`${this.section.name}: ${name} takes ${option.takes}, not ${given}`, setting.place);
  }

  /** The section's own setting or the default one, with INI's references filled in. */
  find(name: string): Setting | undefined {
    const setting = this.#lookUp(name);
    if (!setting?.values.length) return undefined;
    const lookUp = (name: string): string | undefined => {
      const found = this.#lookUp(name);
      return found && textOf(found);
    };
    const values = setting.values.map(({ text, source }) => {
      // A table's entries are as `hdt show` found them, whatever their characters.
      if (this.section.kind !== "hdt") checkCharacters(text, setting.place);
      return { text: source === "ini" ? interpolate(text, lookUp, setting.place) : text, source };
    });
    return { ...setting, values };
  }

  placeOf(name: string): Place | undefined {
    return this.#lookUp(name)?.place ?? this.section.place;
  }

  #lookUp(name: string): Setting | undefined {
    return this.section.settings.get(name) ?? this.section.defaults?.get(name);
  }

  #parse(setting: Setting, { parse, separator }: Option<unknown>): unknown {
    const parseFrom = (source: Source, text: string): unknown =>
      parse(text, (path) => this.resolvePath(path, source));
    try {
      if (!separator) return parseFrom(setting.values[0].source, textOf(setting));
      return setting.values.flatMap(({ text, source }) => {
        const items = text.split(separator).map((item) => item.trim()).filter(Boolean);
        return items.map((item) => parseFrom(source, item));
      });
    } catch (error) {
      if (error instanceof DuckyError) return undefined;
      throw error;
    }
  }

  #checkNames(known: string[]): void {
    for (const [name, { place }] of this.section.settings) {
      if (known.includes(name) || IGNORED_OPTIONS.includes(name)) continue;
      const message = `${this.section.name} has no option ${quote(name)}${suggest(name, known)}`;
      complain(this.document, message, place);
    }
  }
}

/** Refuses text that a wrong encoding has damaged, or that is in quotes which do not quote. */
export function checkCharacters(text: string, place?: Place): void {
  if (text.includes(UNDECODABLE) || /^[\u2018-\u201F].*[\u2018-\u201F]$/.test(text)) {
    fail(`cannot use ${quote(text)}`, place);
  }
}
