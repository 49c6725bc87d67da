// A long name lies in the slots just before its short entry, last part first. Each part carries
// a checksum of the short name, so that parts left behind by an older system are not believed.

import { NamePart } from "./records.ts";

const PART_ATTRIBUTES = 0x0F;
const ATTRIBUTE_MASK = 0x3F;
const LAST_PART = 0x40;
const UNITS = { head: 5, middle: 6, tail: 2 };
const PART_LENGTH = UNITS.head + UNITS.middle + UNITS.tail;
const PADDING = "\uFFFF";

export function isNamePart(attributes: number): boolean {
  return (attributes & ATTRIBUTE_MASK) === PART_ATTRIBUTES;
}

/** The slots for `name`, in the order in which they are stored. */
export function encodeLongName(name: string, shortName: Uint8Array): Uint8Array[] {
  const count = Math.ceil(name.length / PART_LENGTH);
  const units = `${name}\0`.padEnd(count * PART_LENGTH, PADDING).split("")
    .map((unit) => unit.charCodeAt(0));
  return Array.from({ length: count }, (_, index) =>
    NamePart.encode({
      order: index + 1 | (index === count - 1 ? LAST_PART : 0),
      head: units.splice(0, UNITS.head),
      middle: units.splice(0, UNITS.middle),
      tail: units.splice(0, UNITS.tail),
      attributes: PART_ATTRIBUTES,
      type: 0,
      checksum: checksumOf(shortName),
      cluster: 0,
    })).reverse();
}

/** The long name that the last of `parts` spell for this short name, and how many it takes. */
export function decodeLongName(
  parts: NamePart[],
  shortName: Uint8Array,
): { name: string; partCount: number } | undefined {
  const checksum = checksumOf(shortName);
  let text = "";
  for (let order = 1; order <= parts.length; order++) {
    const part = parts[parts.length - order];
    if (part.checksum !== checksum || (part.order & ~LAST_PART) !== order) break;
    text += String.fromCharCode(...part.head, ...part.middle, ...part.tail);
    if (part.order & LAST_PART) return { name: text.split("\0")[0], partCount: order };
  }
  return undefined;
}

function checksumOf(shortName: Uint8Array): number {
  return shortName.reduce((sum, byte) => (sum << 7 | sum >> 1) + byte & 0xFF, 0);
}
