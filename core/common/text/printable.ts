// Control characters, and the marks that reorder text on the screen.
// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\x00-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]/g;

/** Escapes whatever a terminal would obey, so that a user's or a guest's text stays text. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16).padStart(2, "0");
    return code.length === 2 ? `\\x${code}` : `\\u${code}`;
  });
}

/** JSON, which is also YAML, with every character that is not visible written as an escape. */
export function toPrintableJson(value: unknown, indent?: number): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, indent)
    .replace(/(?![ \n])[\p{C}\p{Z}]/gu, (character) => character.split("").map(escape).join(""));
}
