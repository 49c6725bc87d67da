// What `objdump` shows of a file, as plain data: `--json` prints it, and the tables are made from it.

import { flagLetters, type ObjectFile, type Site } from "../../core/object/model.ts";
import { openContainer } from "../../core/object/object_file.ts";
import { RELOCATION_FLAGS, SECTION_TYPES } from "../../core/object/records.ts";
import type { ReadObject } from "../../core/toolchain/link/inputs.ts";

export type Entry = Record<string, string | number | boolean>;

/** For some tables, the key to sort by. */
export type Order = Partial<Record<keyof typeof TABLES, string>>;

export function tableOf(file: ReadObject, name: keyof typeof TABLES, order: Order): Entry[] {
  const [entries, key] = [TABLES[name](file), order[name]];
  return key ? entries.sort((a, b) => Number(a[key] > b[key]) - Number(a[key] < b[key])) : entries;
}

const TABLES = {
  header({ object, member }: ReadObject): Entry[] {
    const { version, flags, sectionCount } = openContainer(member.bytes).header;
    return [{ kind: object.kind, version, flags, sections: sectionCount }];
  },

  sections({ member }: ReadObject): Entry[] {
    const typeName = (type: number): string =>
      Object.entries(SECTION_TYPES).find(([, number]) => number === type)?.[0] ?? "unknown";
    return openContainer(member.bytes).sections.map((section) => ({
      index: section.index,
      name: section.name,
      type: typeName(section.type),
      flags: flagLetters(section.flags),
      base: section.base,
      size: section.size,
      align: 2 ** section.alignShift,
      offset: section.offset,
      stored: section.bytes.length,
    }));
  },

  symbols({ object }: ReadObject): Entry[] {
    return object.symbols.map((symbol) => {
      const { address, name, type, size, global, weak = false, file, line } = symbol;
      const section = object.sections[symbol.section].name;
      return { address, name, section, type, size, global, file, line, weak };
    });
  },

  /** For an executable, the absolute references: each is its addend past where the program is loaded. */
  relocations({ object }: ReadObject): Entry[] {
    return [
      ...object.relocations.map((site) => reference(object, site, site.symbol, site.addend)),
      ...object.absolutes.map((site) => reference(object, site, "(load address)", site.target)),
    ];
  },
};

function reference(object: ObjectFile, site: Site, symbol: string, addend: number): Entry {
  const { address, firstBit, bitCount } = site;
  const flags = Object.entries(RELOCATION_FLAGS).filter(([, bit]) => site.flags & bit);
  const kind = flags.map(([name]) => name).join(", ") || "absolute";
  const section = object.sections[site.section].name;
  return { address, section, symbol, addend, kind, firstBit, bitCount };
}
