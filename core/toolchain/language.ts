// Whether an input is C or assembly.

import { DuckyError } from "../common/error.ts";
import { decodeText } from "../common/text/decode.ts";
import type { ObjectFile } from "../object/model.ts";
import { RELOCATION_FLAGS } from "../object/records.ts";
import type { Language } from "./preprocess/token.ts";

/** Comments, quotes and directives, in which a brace means nothing; or a brace. */
const BRACE = /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|"[^"\n]*"?|'[^'\n]*'?|^[ \t]*#.*|\{/gm;

/** What the name's extension says, if anything. */
export function languageNamed(name: string): Language | undefined {
  if (/\.[chi]$/.test(name)) return "c";
  return /\.(s|sx|asm|inc)$/i.test(name) ? "assembly" : undefined;
}

/** Whether an object has the `main` of a C program, which needs the start-up code before it. */
export function hasCMain({ symbols, relocations }: ObjectFile): boolean {
  const main = symbols.find(({ name, global }) => global && name === "main");
  return main !== undefined &&
    (main.file.endsWith(".c") || relocations.some(({ flags }) => flags & RELOCATION_FLAGS.veneer));
}

/** Every C program has a brace, and assembly has no use for one. */
export function looksLikeC(source: Uint8Array | string): boolean {
  try {
    return decodeText(source).matchAll(BRACE).some(([match]) => match === "{");
  } catch (error) {
    if (error instanceof DuckyError) return false;
    throw error;
  }
}
