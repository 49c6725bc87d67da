// A configuration as it was written: sections of settings, still text, each with its place.
// INI, YAML and plain objects all become this, and overrides edit it, before any value is read.

import { DuckyError, type Place, type Warn } from "../common/error.ts";
import { explainCharacter } from "../common/text/decode.ts";
import { didYouMean } from "../common/text/suggest.ts";
import { MAX_ITEMS } from "./limits.ts";

/** Where a value was written, which decides what a relative path in it is relative to. */
export type Source = "yaml" | "ini" | "override";

export interface Setting {
  /** Several for a YAML list, and after `--add-option`. */
  values: { text: string; source: Source }[];
  /** YAML tells `3` from `"3"`. */
  isInteger?: boolean;
  place?: Place;
}

/** The sections that a configuration has one of. */
export const SINGLE_SECTIONS = ["machine", "memory", "cpu", "bootloader", "arguments"] as const;
/** Those that it has many of, which INI names by the kind and a dash. */
const REPEATED_SECTIONS = ["device", "mmap", "breakpoint"] as const;

export type Kind = typeof SINGLE_SECTIONS[number] | typeof REPEATED_SECTIONS[number] | "hdt";

export interface Section {
  kind: Kind;
  name: string;
  place?: Place;
  settings: Map<string, Setting>;
  /** INI's `[DEFAULT]`. As in configparser, only a section that is in the file falls back on it. */
  defaults?: Map<string, Setting>;
}

export interface Document {
  format: "yaml" | "ini";
  sections: Section[];
  /** Whether the HDT's entries are spelled out, even if as none. */
  listsHdt: boolean;
  warn: Warn;
}

/** The kind of section that a name stands for in INI and in an override. */
export function kindOf(name: string): Kind | undefined {
  return SINGLE_SECTIONS.find((kind) => name === kind) ??
    REPEATED_SECTIONS.find((kind) => name.startsWith(`${kind}-`));
}

/** Several values read as one, with commas between them. */
export function textOf({ values }: Setting): string {
  return values.map(({ text }) => text).join(", ");
}

/** Refuses the configuration, and names any character in the message that is not what it seems. */
export function fail(message: string, place?: Place): never {
  const hint = explainCharacter(message);
  throw new DuckyError(hint ? `${message} (this has ${hint})` : message, place);
}

/** An error in YAML; in INI a warning, since the original passes over what it does not know. */
export function complain(document: Document, message: string, place?: Place): void {
  if (document.format === "yaml") fail(message, place);
  document.warn(message, place);
}

export function checkCount(count: number, what: string, place?: Place): void {
  if (count > MAX_ITEMS) fail(`there are too many ${what}; the limit is ${MAX_ITEMS}`, place);
}

/** The end of a message about an unknown name: the nearest known one, or else all of them. */
export function suggest(typed: string, known: readonly string[]): string {
  const listing = known.length > 0 && known.length <= 16 ? `; choose from ${known.join(", ")}` : "";
  return didYouMean(typed, known) || listing;
}

/** The user's text as a message shows it. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;
}
