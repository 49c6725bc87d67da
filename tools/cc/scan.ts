// Reads a command line as gcc does. What gcc has and we lack is put in our words, is dropped if no
// correct program could tell, or is refused.

import {
  type Flags,
  missingValue,
  scanFlags,
  type Token,
  unknownFlag,
  UsageError,
} from "../cli/flags.ts";

/** The first pattern that matches a whole word gives the words that take its place. */
const REWRITES: [RegExp, ...string[]][] = [
  [/^-O$/, "-O1"],
  [/^-W$/, "-Wextra"],
  [/^-g(?:[1-3]|gdb[1-3]?|dwarf(?:-\d)?)$/, "-g"],
  [/^--?ansi$/, "-std=c90"],
  [/^--std=(.+)$/, "-std=$1"],
  [/^--?pedantic(?:-errors)?$/, "-Wpedantic"],
  [/^-fno-builtin-.+$/, "-fno-builtin"],
  [/^-idirafter(.*)$/, "-isystem$1"],
  [/^-MQ(.*)$/, "-MT$1"],
  [/^-T(text|data|bss)=(?:0x)?(.+)$/, "--section-base=.$1=0x$2"],
];

/** Each of these takes back an earlier flag. */
const OPPOSITES = new Map(Object.entries({
  "-g0": "debug-info",
  "-fbuiltin": "plain-calls",
  "-fhosted": "freestanding",
}));

const CHANGES_MEANING = new RegExp(
  "^-(?:shared|pthread|m64|f(?:unsigned-(?:char|bitfields)|no-signed-(?:char|bitfields)|" +
    "short-(?:enums|wchar)|pack-struct.*|gnu89-inline|leading-underscore|trapv|sanitize=.*|" +
    "single-precision-constant|(?:wide-)?exec-charset=.*|fixed-.*|call-.*|sso-struct=.*|" +
    "instrument-functions|profile-(?:arcs|generate.*)|test-coverage))$",
);
const MEANS_NOTHING =
  /^-(?:f.+|Wa,.*|pipe|static(?:-libgcc)?|s|(?:no-)?pie|rdynamic|m32|msoft-float|-param=.*)$/;
const MEANS_NOTHING_WITH_VALUE = ["-mllvm", "--param", "-Xassembler"];

/** The same for the words after `-Wl,`, once each has been joined to its value by `=`. */
const LINKER_REWRITES: [RegExp, ...string[]][] = [
  [/^(?:-T=?|--script=)(?!(?:text|data|bss)=)(.+)$/, "--script=$1"],
  [/^--?[Mm]ap=(.+)$/, "--map=$1"],
  [/^--section-start=(.+)=(?:0x)?(.+)$/, "--section-base=$1=0x$2"],
  [/^(-T\w+=.+|--section-base=.+|-[lL].+)$/, "$1"],
  [/^--(?:(?:no-)?(?:gc-sections|as-needed)|(?:start|end)-group|export-dynamic|no-undefined)$/],
  [/^(?:-[()EsSnN]|-O\d|-z=.*|-static|-Bstatic|--strip-(?:all|debug)|--build-id.*)$/],
];
const LINKER_VALUED = /^(?:-T(?:text|data|bss)?|--script|--?[Mm]ap|--section-(?:start|base)|-z)$/;

export function scanLikeGcc(table: Flags, words: string[]): Token[] {
  let tokens: Token[] = [];
  const rest = [...words];
  const linkerWords: string[] = [];
  while (rest.length > 0) {
    const typed = rest.shift()!;
    const [word] = rewrite(typed, REWRITES) ?? [typed];
    if (word === "--") tokens.push(...rest.splice(0).map((value) => ({ value })));
    else if (!/^-./s.test(word)) tokens.push({ value: word });
    else if (word.startsWith("-Wl,")) linkerWords.push(...word.split(",").slice(1));
    else if (word === "-Xlinker") linkerWords.push(valueOf(word, rest));
    else if (word.startsWith("-Wp,")) rest.unshift(...preprocessorWords(word));
    else if (OPPOSITES.has(word)) {
      tokens = tokens.filter(({ flag }) => flag !== OPPOSITES.get(word));
    } else if (MEANS_NOTHING_WITH_VALUE.includes(word)) valueOf(word, rest);
    else if (CHANGES_MEANING.test(word)) throw new UsageError(`Ducky's C has no ${word}`);
    else tokens.push(...scanWord(table, word, rest));
  }
  if (linkerWords.length === 0) return tokens;
  return [...tokens, ...scanLikeGcc(table, translateLinkerWords(linkerWords))];
}

function scanWord(table: Flags, word: string, rest: string[]): Token[] {
  const exact = Object.keys(table).find((name) => table[name].spellings?.includes(word));
  if (exact && !table[exact].value) return [{ flag: exact }];
  if (MEANS_NOTHING.test(word)) return [];
  for (const [name, flag] of Object.entries(table)) {
    const spelling = flag.value && flag.spellings?.find((each) => word.startsWith(each));
    if (!spelling || spelling.startsWith("--")) continue;
    const value = word.slice(spelling.length) || (flag.joined ? "" : rest.shift());
    if (!value) throw missingValue(name, flag);
    return [{ flag: name, value }];
  }
  // What is left are the flags that all our tools have, and those of `ld`.
  if (!/^(-.|--.*)$/s.test(word)) throw unknownFlag(table, word);
  const takesNext = Object.hasOwn(table, word.slice(2)) && table[word.slice(2)].value;
  return scanFlags(table, [word, ...takesNext ? rest.splice(0, 1) : []]);
}

function rewrite(word: string, rules: [RegExp, ...string[]][]): string[] | undefined {
  const [pattern, ...words] = rules.find(([pattern]) => pattern.test(word)) ?? [];
  return pattern && words.map((replacement) => word.replace(pattern, replacement));
}

function valueOf(flag: string, rest: string[]): string {
  if (rest.length === 0) throw new UsageError(`${flag} needs a value`);
  return rest.shift()!;
}

/** After `-Wp,`, `-MD` takes its file at once. */
function preprocessorWords(word: string): string[] {
  return word.replace(/,(-MM?D),/, ",$1,-MF,").split(",").slice(1);
}

function translateLinkerWords(rest: string[]): string[] {
  const words: string[] = [];
  while (rest.length > 0) {
    let word = rest.shift()!;
    if (LINKER_VALUED.test(word)) word += `=${valueOf(`-Wl,${word}`, rest)}`;
    const ours = rewrite(word, LINKER_REWRITES);
    if (ours) words.push(...ours);
    else {
      const isEntry = /^(-e|--entry)/.test(word);
      const advice = isEntry ? "a program starts at its first byte" : "see `ld --help`";
      throw new UsageError(`Ducky's linker has no ${word}; ${advice}`);
    }
  }
  return words;
}
