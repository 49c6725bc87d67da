// Reads the regular part of Python's regular expressions: no look-around and no back-references.

import { DuckyError } from "../../common/error.ts";

export type Pattern =
  | { kind: "character"; test: RegExp }
  | { kind: "anchor"; at: "start" | "end" }
  | { kind: "sequence" | "choice"; parts: Pattern[] }
  | { kind: "repeat"; part: Pattern; min: number; max: number };

const MAX_LENGTH = 1000;

const GROUP = /\((?:\?:|\?P<\w+>|(?!\?))/y;
const ANCHOR = /(\^|\\A)|\$|\\Z/y;
/** A class, an escape, or a character that stands for itself. */
const CHARACTER = /\[\^?\]?(?:\\.|[^\]\\])*\]|\\(?:x[\da-fA-F]{2}|[dDsSwWnt\W_])|[^\\[()*+?]/sy;
/** A trailing `?` asks for the shortest match, which makes no difference to a whole name. */
const REPEAT = /(?:([*+?])|\{(\d+)\}|\{(\d*),(\d*)\})\??/y;

export function parsePattern(text: string): Pattern {
  if (text.length > MAX_LENGTH) {
    throw new DuckyError(`a regular expression may have ${MAX_LENGTH} characters`);
  }
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function refuse(problem: string): never {
    throw new DuckyError(`in this regular expression, ${problem}`);
  }

  function choice(): Pattern {
    const parts = [sequence()];
    while (take(/\|/y)) parts.push(sequence());
    return { kind: "choice", parts };
  }

  function sequence(): Pattern {
    const parts: Pattern[] = [];
    while (at < text.length && text[at] !== "|" && text[at] !== ")") parts.push(repeat(atom()));
    return { kind: "sequence", parts };
  }

  function repeat(part: Pattern): Pattern {
    const match = take(REPEAT);
    if (!match) return part;
    const [, mark, exactly, from, to] = match;
    const min = mark ? Number(mark === "+") : Number(exactly ?? from);
    const max = mark === "?" ? 1 : Number(exactly ?? (to || Infinity));
    return min <= max ? { kind: "repeat", part, min, max } : refuse(`${match[0]} counts backwards`);
  }

  function atom(): Pattern {
    if (take(GROUP)) {
      const inner = choice();
      return take(/\)/y) ? inner : refuse("a `(` is not closed");
    }
    const anchor = take(ANCHOR);
    if (anchor) return { kind: "anchor", at: anchor[1] ? "start" : "end" };
    const [character] = take(CHARACTER) ?? refuse(explain(text.slice(at)));
    try {
      // One character cannot make the platform's matcher backtrack. In Python, `[]` opens a class.
      return { kind: "character", test: new RegExp(character.replace(/^(\[\^?)\]/, "$1\\]")) };
    } catch {
      return refuse(`${character} is not a valid class`);
    }
  }

  const pattern = choice();
  return at === text.length ? pattern : refuse("a `)` has no `(`");
}

function explain(rest: string): string {
  if (rest[0] === "[") return "a `[` is not closed";
  if ("*+?".includes(rest[0])) {
    return `\`${rest[0]}\` has nothing to repeat; \`.*\` matches any text`;
  }
  return `\`${rest.slice(0, rest[0] === "(" ? 3 : 2)}\` is not supported`;
}
