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

export async function parseFlags<Table extends Flags>(
  table: Table,
  words: string[],
): Promise<{ flags: FlagValues<Table>; args: string[] }> {
  // Loading the parser is a large share of start-up, and `vm program` has no use for it.
  const { _: args, ...given } = words.some((word) => /^-./.test(word))
    ? await split(table, words)
    : { _: words } as Record<string, unknown>;
  const shorts = Object.values(table).map((flag) => flag.short);
  const unknown = Object.keys(given).find((name) =>
    !Object.hasOwn(table, name) && !shorts.includes(name)
  );
  if (unknown) {
    const known = Object.keys(table).map((name) => `--${name}`);
    const typed = unknown.length === 1 ? `-${unknown}` : `--${unknown}`;
    throw new UsageError(`unknown flag ${typed}${didYouMean(typed, known)}`);
  }
  const flags = Object.entries(table).map(([name, flag]) => {
    if (!flag.value) return [name, Boolean(given[name])];
    const values = ((given[name] ?? []) as string[]).map((text) => convert(name, flag, text));
    return [name, flag.repeat ? values : values.at(-1)];
  });
  return { flags: Object.fromEntries(flags), args: (args as unknown[]).map(String) };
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

async function split(table: Flags, words: string[]): Promise<Record<string, unknown>> {
  const { parseArgs } = await import("@std/cli");
  const names = Object.keys(table);
  const valued = names.filter((name) => table[name].value);
  return parseArgs(attachValues(table, words), {
    boolean: names.filter((name) => !table[name].value),
    string: [...valued, "_"],
    collect: valued,
    alias: Object.fromEntries(names.flatMap((n) => table[n].short ? [[n, table[n].short]] : [])),
  });
}

/** Spells each value as `--flag=value`, since parsers differ on `-DNAME` and on `--flag -1`. */
function attachValues(table: Flags, words: string[]): string[] {
  const rest = [...words];
  const result: string[] = [];
  while (rest.length > 0 && rest[0] !== "--") {
    const word = rest.shift()!;
    const [, bare] = /^-(\w[\w-]+)(=|$)/.exec(word) ?? [];
    if (bare && Object.hasOwn(table, bare)) {
      // `-output` would otherwise write to a file named utput.
      throw new UsageError(`unknown flag -${bare}; did you mean --${bare}?`);
    }
    const [, long, short, attached] = /^(?:--([^=]+)|-(\w))(.*)$/s.exec(word) ?? [];
    const [name, flag] = Object.entries(table).find(([name, flag]) =>
      long ? name === long : flag.short === short
    ) ??
      [];
    if (flag?.value && (long || short)) {
      const value = attached ? attached.replace(/^=/, "") : rest.shift();
      if (!value) throw new UsageError(`--${name} needs a value: ${flag.value}`);
      result.push(`--${name}=${value}`);
    } else if (flag && long && attached) {
      throw new UsageError(`--${name} takes no value`);
    } else result.push(word);
  }
  return [...result, ...rest];
}

function convert(name: string, { choices, parse }: Flag, text: string): unknown {
  if (choices && !choices.includes(text)) {
    throw new UsageError(`--${name} takes ${choices.join(" or ")}, not "${text}"`);
  }
  try {
    return parse ? parse(text) : text;
  } catch (error) {
    throw error instanceof DuckyError ? new UsageError(`--${name}: ${error.message}`) : error;
  }
}
