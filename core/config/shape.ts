// Turns a value of the YAML's shape, parsed from text or given by a library user, into sections.

import type { Place, Warn } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";
import { defaultConfig } from "./defaults.ts";
import {
  checkCount,
  type Document,
  fail,
  type Kind,
  quote,
  type Section,
  type Setting,
  SINGLE_SECTIONS,
  suggest,
} from "./document.ts";
import { MAX_DEPTH, MAX_EXPANDED_SIZE } from "./limits.ts";

/** One key of a mapping. */
export interface Member {
  key: string;
  value: unknown;
  isInteger?: boolean;
  place?: Place;
}

export const TOO_DEEP = `this is nested over ${MAX_DEPTH} deep, or an alias holds itself`;

const VERSION = "1";
const TOP_KEYS = [...SINGLE_SECTIONS, "devices", "mmaps", "hdt", "version"];
/** What a value counts for in `MAX_EXPANDED_SIZE`, besides its text. */
const VALUE_SIZE = 8;

/** Refuses what would be too costly to walk. A shared part counts each time that it is reached. */
export function checkBulk(root: unknown, place?: Place): void {
  let size = 0;
  const visit = (key: string, value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) fail(TOO_DEEP, place);
    size += VALUE_SIZE + key.length + (typeof value === "string" ? value.length : 0);
    if (size > MAX_EXPANDED_SIZE) {
      fail(`with its aliases written out, this is over ${formatSize(MAX_EXPANDED_SIZE)}`, place);
    }
    if (typeof value !== "object" || value === null) return;
    for (const [key, part] of Object.entries(value)) visit(key, part, depth + 1);
  };
  visit("", root, 0);
}

export function plainMembers(mapping: object): Member[] {
  return Object.entries(mapping).map(([key, value]) => (
    { key, value, isInteger: Number.isInteger(value) }
  ));
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `root` must have passed `checkBulk`. */
export function readShape(
  root: Member,
  membersOf: (mapping: object) => Member[],
  warn: Warn,
): Document {
  const top = sectionsAmong(members(root));
  const has = (name: string): boolean => top.some(({ key }) => key === name);
  const sections = top.flatMap((member): Section[] => {
    if (member.key === "devices") return members(member).map((each) => section("device", each));
    if (member.key === "mmaps") return numbered("mmap", member);
    if (member.key === "hdt") return numbered("hdt", member);
    return [section(member.key as Kind, member)];
  });
  if (!has("devices")) sections.push(...defaultDevices());
  return { format: "yaml", sections, listsHdt: has("hdt"), warn };

  function members({ key, value, place }: Member): Member[] {
    if (isAbsent(value)) return [];
    if (!isMapping(value)) {
      fail(`${key} takes "name: value" pairs, not ${describe(value)}`, place);
    }
    const found = membersOf(value);
    checkCount(found.length, `keys in ${key}`, place);
    return found;
  }

  function section(kind: Kind, member: Member): Section {
    const settings = new Map(members(member).map((each) => [each.key, setting(each)]));
    return { kind, name: member.key, place: member.place, settings };
  }

  function numbered(kind: Kind, { key, value: list, place }: Member): Section[] {
    if (!Array.isArray(list)) {
      fail(`${key} takes a list, with "- " before each item, not ${describe(list)}`, place);
    }
    return list.map((value, index) => {
      const first = isMapping(value) ? membersOf(value)[0] : undefined;
      return section(kind, { key: `${kind}-${index}`, value, place: first?.place ?? place });
    });
  }
}

/** The top-level members that hold sections, once the version and every name are found good. */
function sectionsAmong(top: Member[]): Member[] {
  const version = top.find(({ key }) => key === "version");
  if (version && String(version.value) !== VERSION) {
    const problem = `this release reads configurations of version ${VERSION}`;
    fail(`${problem}, not ${describe(version.value)}; a newer Ducky may`, version.place);
  }
  for (const { key, place } of top) {
    if (TOP_KEYS.includes(key)) continue;
    fail(`unknown section ${quote(key)}${suggest(key, TOP_KEYS)}`, place);
  }
  return top.filter((member) => member !== version && !isAbsent(member.value));
}

function setting({ key, value, isInteger, place }: Member): Setting {
  const values = (isAbsent(value) ? [] : [value].flat()).map((item) => {
    if (typeof item === "object") fail(`${quote(key)} takes a value, not ${describe(item)}`, place);
    return { text: String(item), source: "yaml" as const };
  });
  return { values, isInteger, place };
}

function defaultDevices(): Section[] {
  return defaultConfig().devices.map(({ name, type }) => ({
    kind: "device",
    name,
    settings: new Map([["type", setting({ key: "type", value: type })]]),
  }));
}

function isAbsent(value: unknown): boolean {
  return value === null || value === undefined;
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  return isMapping(value) ? '"name: value" pairs' : quote(String(value));
}
