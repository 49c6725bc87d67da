// Changes to a configuration from outside it, as `--set-option` and its kin make them.

import type { Place } from "../common/error.ts";
import {
  complain,
  type Document,
  fail,
  kindOf,
  quote,
  type Section,
  SINGLE_SECTIONS,
  suggest,
} from "./document.ts";

export interface Override {
  /** `machine`, `arguments` and so on; a device's name; or `mmap-0` for the first mapping in YAML. */
  section: string;
  option: string;
  value: string;
  /** Add to the present value, after a comma, instead of replacing it. */
  append?: boolean;
  /** What a message about it names. */
  place?: Place;
}

export function applyOverride(document: Document, override: Override): void {
  const section = findSection(document, override) ?? addSection(document, override);
  if (!section) return;
  const { option, value, append, place } = override;
  const name = document.format === "ini" ? option.toLowerCase() : option;
  const present = section.settings.get(name) ?? section.defaults?.get(name);
  const kept = append && present ? present.values.filter(({ text }) => text !== "") : [];
  section.settings.set(name, { values: [...kept, { text: value, source: "override" }], place });
  if (section.kind !== "device") return;
  // These are two ways to say one thing.
  if (name === "type") section.settings.delete("driver");
  if (name === "driver") section.settings.delete("type");
}

/** A device named like a single section is reached only by `enabled`, which no other section has. */
function findSection({ sections }: Document, { section, option }: Override): Section | undefined {
  const single = SINGLE_SECTIONS.find((kind) => kind === section);
  const kind = option === "enabled" && single !== "arguments" ? "device" : single;
  return sections.find((each) => each.name === section && each.kind === (kind ?? each.kind));
}

function addSection(document: Document, override: Override): Section | undefined {
  const { section: name, option, place } = override;
  const devices = document.sections.filter(({ kind }) => kind === "device").map(({ name }) => name);
  if (option === "enabled" && name !== "arguments") {
    fail(`there is no device ${quote(name)}${suggest(name, devices)}`, place);
  }
  const kind = kindOf(name) ?? (option === "type" || option === "driver" ? "device" : undefined);
  if (!kind) {
    const known = [...SINGLE_SECTIONS, ...devices];
    complain(document, `unknown section ${quote(name)}${suggest(name, known)}`, place);
    return undefined;
  }
  const section: Section = { kind, name, place, settings: new Map() };
  document.sections.push(section);
  return section;
}
