// A tool's flags are one table, which parsing, --help and shell completion all read.

import { DuckyError } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";

/** The command line itself is wrong, so no file is to blame. */
export class UsageError extends DuckyError {
  override blame(): void {}
}

export interface Flag {
  help: string;
  short?: string;
  /** What --help calls its value, such as FILE. A flag without one is a switch. */
  value?: string;
  choices?: readonly string[];
  /** Converts the value, and throws a `DuckyError` for a bad one. */
  parse?(text: string): unknown;
  repeat?: true;
  /** For a command with a `scan` of its own: how it is typed, in place of `--name` and `short`. */
  spellings?: readonly string[];
  /** With `spellings`: the value is part of the same word, as in `-O2` and `-std=c99`. */
  joined?: true;
}

export type Flags = Record<string, Flag>;

type Parsed<F> = F extends { parse(text: string): infer T } ? T
  : F extends { choices: readonly (infer T)[] } ? T
  : string;

export type FlagValues<Table extends Flags> = {
  [Name in keyof Table]: Table[Name] extends { repeat: true } ? Parsed<Table[Name]>[]
    : Table[Name] extends { value: string } ? Parsed<Table[Name]> | undefined
    : boolean;
};

export const COMMON_FLAGS = {
  quiet: { short: "q", help: "print errors only" },
  verbose: { short: "v", help: "say what is being done" },
  debug: { short: "d", help: "say more, for debugging" },
  help: { short: "h", help: "show this help" },
  version: { help: "show the version" },
} as const satisfies Flags;

/** A flag, by its name in the table and with any value, which is not empty; or an argument. */
export type Token = { flag: string; value?: string } | { flag?: undefined; value: string };

/** Cuts a command line into tokens, and throws a `UsageError` for one that it cannot. */
export type Scan = (table: Flags, words: string[]) => Token[];

export interface ParsedLine<Table extends Flags> {
  flags: FlagValues<Table>;
  args: string[];
  /** The same in the order typed, for where that matters. */
  tokens: Token[];
}

export async function parseFlags<Table extends Flags>(
  table: Table,
  words: string[],
  scan: Scan = scanFlags,
): Promise<ParsedLine<Table>> {
  const tokens = scan(table, words);
  const given = await collect(table, tokens);
  const flags = Object.entries(table).map(([name, flag]) => {
    if (!flag.value) return [name, Boolean(given[name])];
    const values = ((given[name] ?? []) as string[]).map((text) => convert(name, flag, text));
    return [name, flag.repeat ? values : values.at(-1)];
  });
  const args = tokens.flatMap((token) => token.flag === undefined ? [token.value] : []);
  return { flags: Object.fromEntries(flags), args, tokens };
}

/** As GNU's getopt does, but that `-o=FILE` is `-oFILE`, and no name may be cut short. */
export function scanFlags(table: Flags, words: string[]): Token[] {
  const rest = [...words];
  const tokens: Token[] = [];
  while (rest.length > 0) {
    const word = rest.shift()!;
    if (word === "--") return [...tokens, ...rest.map((value) => ({ value }))];
    if (word.startsWith("--")) tokens.push(scanLong(table, word, rest));
    else if (/^-./s.test(word)) tokens.push(...scanShort(table, word, rest));
    else tokens.push({ value: word });
  }
  return tokens;
}

/** `--name`, `--name=VALUE`, or `--name` and the first of `rest`. */
function scanLong(table: Flags, word: string, rest: string[]): Token {
  const [, name, attached] = /^--([^=]*)(.*)$/s.exec(word)!;
  if (!Object.hasOwn(table, name)) throw unknownFlag(table, `--${name}`);
  if (table[name].value) return withValue(table, name, attached, rest);
  if (attached) throw new UsageError(`--${name} takes no value`);
  return { flag: name };
}

/** Any number of switches, and then perhaps a flag with a value: `-rvDNAME=1`. */
function scanShort(table: Flags, word: string, rest: string[]): Token[] {
  // `-output` would otherwise write to a file named utput.
  const [bare] = word.slice(1).split("=");
  if (bare.length > 1 && Object.hasOwn(table, bare)) throw unknownFlag(table, `-${bare}`);
  const letters = [...word.slice(1)];
  const tokens: Token[] = [];
  while (letters.length > 0) {
    const letter = letters.shift()!;
    const name = Object.keys(table).find((name) => table[name].short === letter);
    if (!name) throw unknownFlag(table, `-${letter}`);
    if (table[name].value) return [...tokens, withValue(table, name, letters.join(""), rest)];
    if (letters[0] === "=") throw new UsageError(`--${name} takes no value`);
    tokens.push({ flag: name });
  }
  return tokens;
}

function withValue(table: Flags, name: string, attached: string, rest: string[]): Token {
  const value = attached ? attached.replace(/^=/, "") : rest.shift();
  if (!value) throw missingValue(name, table[name]);
  return { flag: name, value };
}

export function missingValue(name: string, flag: Flag): UsageError {
  return new UsageError(`${spellingsOf(name, flag)[0]} needs a value: ${flag.value}`);
}

export function unknownFlag(table: Flags, typed: string): UsageError {
  const known = Object.entries(table).flatMap(([name, flag]) => spellingsOf(name, flag));
  const bare = (word: string): string => word.replace(/^-+/, "");
  const exact = known.filter((each) => bare(each) === bare(typed));
  const abbreviated = known.filter((each) => typed.length > 3 && each.startsWith(typed));
  const [meant] = exact.length > 0 ? exact : abbreviated.length === 1 ? abbreviated : [];
  // Every letter is near every other.
  const words = known.filter((each) => each.length > 2);
  const advice = meant ? `; did you mean ${meant}?` : didYouMean(typed, words);
  return new UsageError(`unknown flag ${typed}${advice}`);
}

/** The ways to type a flag, the main one first. */
export function spellingsOf(name: string, { short, spellings }: Flag): readonly string[] {
  return spellings ?? (short ? [`--${name}`, `-${short}`] : [`--${name}`]);
}

/** Whether one of `FlagValues` comes from the command line. */
export function isGiven(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
}

/** The last value of `--name`, from a command line that `parseFlags` may have refused. */
export function findValue(name: string, words: string[]): string | undefined {
  const flag = `--${name}`;
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const at = words.slice(0, end).findLastIndex((word) => word.split("=")[0] === flag);
  if (at < 0) return undefined;
  const value = words[at] === flag ? words[at + 1] : words[at].slice(`${flag}=`.length);
  return value?.startsWith("--") ? undefined : value;
}

/**
 * @std/cli sees only known flags, as `--name` and `--name=value`. In any other form it and its
 * stand-in differ: on `-DNAME`, on `--flag -1`, on `--switch false`, and on a name with a dot.
 */
async function collect(table: Flags, tokens: Token[]): Promise<Record<string, unknown>> {
  const words = tokens.flatMap(({ flag, value }) =>
    flag === undefined ? [] : [table[flag].value ? `--${flag}=${value}` : `--${flag}`]
  );
  // Loading the parser is a large share of start-up, and `vm program` has no use for it.
  if (words.length === 0) return {};
  const { parseArgs } = await import("@std/cli");
  const names = Object.keys(table);
  const valued = names.filter((name) => table[name].value);
  const boolean = names.filter((name) => !table[name].value);
  return parseArgs(words, { boolean, string: valued, collect: valued });
}

function convert(name: string, flag: Flag, text: string): unknown {
  const { choices, parse } = flag;
  const [typed] = spellingsOf(name, flag);
  if (choices && !choices.includes(text)) {
    throw new UsageError(
      `${typed} takes ${choices.join(", ").replace(/, (?!.*, )/, " or ")}, not "${text}"`,
    );
  }
  try {
    return parse ? parse(text) : text;
  } catch (error) {
    throw error instanceof DuckyError ? new UsageError(`${typed}: ${error.message}`) : error;
  }
}
