// The one place where the bytes of a source, include, script or configuration become text.

import { DuckyError } from "../error.ts";

/** What a byte that is not UTF-8 becomes. Harmless in a comment; elsewhere see `explainCharacter`. */
export const UNDECODABLE = "\uFFFD";

const PIECE_LENGTH = 1 << 16;

/** Decodes UTF-8, or UTF-16 with a byte-order mark. The result has no mark, and only `\n` line ends. */
export function decodeText(input: Uint8Array | string): string {
  const text = typeof input === "string" ? input : new TextDecoder(encodingOf(input)).decode(input);
  if (text.includes("\0")) {
    throw new DuckyError(
      "this is not text: it holds zero bytes (save it as UTF-8, or as UTF-16 with a byte-order mark)",
    );
  }
  return unifyLineEnds(text.replace(/^\uFEFF/, ""));
}

/** A piece at a time, since one `replace` would hold an object for every line at once. */
function unifyLineEnds(text: string): string {
  if (!text.includes("\r")) return text;
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    if (text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return pieces.join("");
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xFF && second === 0xFE) return "utf-16le";
  if (first === 0xFE && second === 0xFF) return "utf-16be";
  return "utf-8";
}

const LOOKALIKES: [RegExp, string][] = [
  [/\uFFFD/, "a byte that is not UTF-8 (Latin-1, perhaps); save the file as UTF-8"],
  [/[\u201C-\u201F]/, 'a curly quote; type a straight one (")'],
  [/[\u2018-\u201B]/, "a curly quote; type a straight one (')"],
  [/[\u00A0\u2007\u202F]/, "a no-break space; type an ordinary space"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash; type a minus sign (-)"],
  [/[\u200B-\u200D\u2060\uFEFF]/, "an invisible zero-width character; delete it"],
];

/** Names the first character in `text` that a wrong encoding or a word processor left, with its cure. */
export function explainCharacter(text: string): string | undefined {
  return LOOKALIKES.find(([pattern]) => pattern.test(text))?.[1];
}
