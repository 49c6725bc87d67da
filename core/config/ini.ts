// The original's INI files, as Python's configparser reads them.

import type { Place, Warn } from "../common/error.ts";
import { didYouMean } from "../common/text/suggest.ts";
import {
  checkCount,
  type Document,
  fail,
  kindOf,
  quote,
  type Section,
  type Setting,
  SINGLE_SECTIONS,
} from "./document.ts";
import { MAX_DEFAULTS, MAX_INTERPOLATED_LENGTH, MAX_REFERENCES } from "./limits.ts";

const SECTION_EXAMPLES = [...SINGLE_SECTIONS, "DEFAULT", "device-0", "mmap-0", "breakpoint-0"];

export function readIni(text: string, file: string | undefined, warn: Warn): Document {
  const defaults = new Map<string, Setting>();
  const opened = new Map([["DEFAULT", defaults]]);
  const sections: Section[] = [];
  let settings: Map<string, Setting> | undefined;
  /** The value that a line indented further than this would continue. */
  let last: { value: { text: string }; indent: number } | undefined;

  for (const [index, line] of text.split("\n").entries()) {
    const content = line.trim();
    if (/^([#;]|$)/.test(content)) continue;
    const indent = line.search(/\S/);
    const place = { file, line: index + 1, column: indent + 1, text: line };
    if (last && indent > last.indent) {
      last.value.text += last.value.text ? `\n${content}` : content;
    } else if (content.startsWith("[")) {
      settings = openSection(content, place);
      last = undefined;
    } else {
      last = { value: addOption(content, place), indent };
    }
  }
  return { format: "ini", sections, listsHdt: false, warn };

  function openSection(header: string, place: Place): Map<string, Setting> {
    const name = /^\[([^\]]+)\]/.exec(header)?.[1] ??
      fail("a section's header is a name in brackets, such as [machine]", place);
    const settings = opened.get(name) ?? new Map();
    if (!opened.has(name)) {
      const kind = kindOf(name);
      if (kind) sections.push({ kind, name, place, settings, defaults });
      else warn(`unknown section ${quote(name)}${didYouMean(name, SECTION_EXAMPLES)}`, place);
    }
    opened.set(name, settings);
    return settings;
  }

  function addOption(content: string, place: Place): { text: string } {
    const split = content.search(/[=:]/);
    if (split < 1) fail(`expected name = value, not ${quote(content)}`, place);
    if (!settings) fail("an option must follow a section's header, such as [machine]", place);
    const name = content.slice(0, split).trim().toLowerCase();
    const earlier = settings.get(name)?.place?.line;
    if (earlier) warn(`${quote(name)} is also set on line ${earlier}; this one counts`, place);
    const value = { text: content.slice(split + 1).trim(), source: "ini" as const };
    settings.set(name, { values: [value], place });
    checkCount(settings.size, "options in this section", place);
    if (defaults.size > MAX_DEFAULTS) fail(`[DEFAULT] can hold ${MAX_DEFAULTS} options`, place);
    return value;
  }
}

/** Replaces each `%(name)s` by that option's value, and `%%` by `%`. */
export function interpolate(
  text: string,
  lookUp: (name: string) => string | undefined,
  place?: Place,
): string {
  let references = 0;
  const expand = (text: string): string =>
    text.replace(/%%|%\(([^()%]+)\)s/g, (reference, name?: string) => {
      if (name === undefined) return "%";
      if (++references > MAX_REFERENCES) {
        fail(`this refers to itself, or takes over ${MAX_REFERENCES} references`, place);
      }
      const value = lookUp(name.toLowerCase()) ??
        fail(`${quote(reference)} names no option of this section or of [DEFAULT]`, place);
      return bounded(expand(bounded(value)));
    });
  const bounded = (text: string): string =>
    text.length <= MAX_INTERPOLATED_LENGTH
      ? text
      : fail(`this expands to over ${MAX_INTERPOLATED_LENGTH} characters`, place);
  return bounded(expand(text));
}
