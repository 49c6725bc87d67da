// The arguments that a guest finds in the HDT: each a 32-bit integer or a short text.

import type { Config } from "./config.ts";
import { complain, fail, quote, suggest, textOf } from "./document.ts";
import { INTEGER, integer, MAX_WORD, type Option, withoutComment } from "./option.ts";
import { checkCharacters, type SectionReader } from "./section_reader.ts";

const TYPES = ["int", "string"];
const SIGNED_OR_NOT = integer(-(2 ** 31), MAX_WORD);

export function readArguments(reader: SectionReader): Config["arguments"] {
  const { section } = reader;
  const inherited = [...section.defaults ?? []]
    .filter(([, setting]) => /^(int|string)\s*,/.test(textOf(setting)))
    .map(([name]) => name);
  return [...new Set([...section.settings.keys(), ...inherited])].map((name) => {
    checkCharacters(name, reader.placeOf(name));
    return { name, value: readArgumentValue(reader, name) };
  });
}

export function readArgumentValue(reader: SectionReader, name: string): number | string {
  const setting = reader.find(name) ??
    fail(`the argument ${quote(name)} needs a value`, reader.placeOf(name));
  const text = textOf(setting);
  const asInteger = (start: number): number => {
    const parse: Option<number>["parse"] = (text, resolvePath) =>
      SIGNED_OR_NOT.parse(text.slice(start), resolvePath);
    return reader.read(name, { ...SIGNED_OR_NOT, parse })! >>> 0;
  };
  if (setting.values[0].source === "yaml") return setting.isInteger ? asInteger(0) : text;

  // INI and overrides name the type before a comma. Without one, the text speaks for itself.
  const bare = setting.values[0].source === "ini" ? withoutComment(text) : text;
  const start = bare.indexOf(",") + 1;
  if (start === 0) return INTEGER.test(bare) ? asInteger(0) : text;
  const type = text.slice(0, start - 1).trim();
  if (type === "int") return asInteger(start);
  if (type !== "string") {
    const message = `unknown type of argument ${quote(type)}${suggest(type, TYPES)}`;
    complain(reader.document, message, setting.place);
  }
  return text.slice(start).trim();
}
