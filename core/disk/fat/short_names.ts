// The 8.3 names that every entry has, and the volume's label: 11 bytes, padded with spaces.

import { DuckyError } from "../../common/error.ts";
import { isDeviceName } from "./names.ts";
import { LOWER_CASE } from "./records.ts";

const STEM_LENGTH = 8;
const EXTENSION_LENGTH = 3;
const LENGTH = STEM_LENGTH + EXTENSION_LENGTH;

// We write only ASCII, which means the same in every code page.
const ALLOWED = "A-Za-z0-9$%'\\-_@~`!(){}^#&";
const FITS = new RegExp(
  `^[${ALLOWED}]{1,${STEM_LENGTH}}(\\.[${ALLOWED}]{1,${EXTENSION_LENGTH}})?$`,
);
const NOT_ALLOWED = new RegExp(`[^${ALLOWED}]`, "gu");
const LABEL = new RegExp(`^[${ALLOWED}][${ALLOWED} ]{0,${LENGTH - 1}}$`);

/** The upper half of code page 850, which mtools and dosfstools write by default. */
const UPPER_HALF = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
  "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0";

/** As a first byte this marks a deleted entry, so a name that starts with it has a stand-in. */
export const DELETED = 0xE5;
const STANDS_FOR_DELETED = 0x05;

/** Whether `name` can be its own short name, but for its case. */
export function fitsShortName(name: string): boolean {
  return FITS.test(name) && !isDeviceName(name);
}

export function encodeShortName(name: string): Uint8Array {
  const [stem, extension = ""] = name.startsWith(".") ? [name] : name.split(".");
  return pad(stem.padEnd(STEM_LENGTH) + extension);
}

export function decodeShortName(name: Uint8Array, caseFlags: number = 0): string {
  const part = (bytes: Uint8Array, lower: number): string =>
    caseFlags & lower ? decodeText(bytes).toLowerCase() : decodeText(bytes);
  const stem = part(restoreFirstByte(name).subarray(0, STEM_LENGTH), LOWER_CASE.stem);
  const extension = part(name.subarray(STEM_LENGTH), LOWER_CASE.extension);
  return extension ? `${stem}.${extension}` : stem;
}

export function decodeLabel(label: Uint8Array): string {
  return decodeText(restoreFirstByte(label));
}

function restoreFirstByte(name: Uint8Array): Uint8Array {
  return name[0] === STANDS_FOR_DELETED ? name.with(0, DELETED) : name;
}

export function encodeLabel(label: string): Uint8Array {
  if (LABEL.test(label)) return pad(label.toUpperCase());
  throw new DuckyError(
    `"${label}" cannot be a label; use 1 to ${LENGTH} ASCII letters, digits, spaces, - or _`,
  );
}

function pad(text: string): Uint8Array {
  const bytes = new Uint8Array(LENGTH);
  return bytes.map((_, index) => (text[index] ?? " ").charCodeAt(0));
}

/** A label, or either half of a short name. */
function decodeText(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) {
    text += byte < 0x80 ? String.fromCharCode(byte) : UPPER_HALF[byte - 0x80];
  }
  return text.replace(/ +$/, "");
}

/** Makes up short names like `LONGNA~1.TXT` for the long names of one folder. */
export class Aliases {
  /** The number to try next for each pattern, so that clashes take linear time. */
  readonly #next = new Map<string, number>();

  choose(name: string, isTaken: (alias: string) => boolean): string {
    const words = name.replaceAll(" ", "").replace(/^\.+/, "").split(".")
      .map((word) => word.replace(NOT_ALLOWED, "_").toUpperCase());
    const extension = words.length > 1 ? `.${words.at(-1)!.slice(0, EXTENSION_LENGTH)}` : "";
    for (let digits = 1;; digits++) {
      const stem = `${words[0].slice(0, STEM_LENGTH - 1 - digits)}~`;
      const pattern = `${stem}${"?".repeat(digits)}${extension}`;
      const limit = 10 ** digits;
      let number = this.#next.get(pattern) ?? limit / 10;
      while (number < limit && isTaken(stem + number + extension)) number++;
      this.#next.set(pattern, number);
      if (number < limit) return stem + number + extension;
    }
  }
}
