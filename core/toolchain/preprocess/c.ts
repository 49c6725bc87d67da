// The preprocessor as the C compiler uses it.

import { libraryHeaders } from "../library/headers.ts";
import { C_ARITHMETIC } from "./c_arithmetic.ts";
import { parseStandard, predefinedMacros, type Target } from "./c_macros.ts";
import { Warnings } from "./c_warnings.ts";
import type { TokenReader } from "./cursor.ts";
import { errorAt, type Log } from "./diagnostics.ts";
import { BUILT_IN, type BuiltIns, FileFinder } from "./file_finder.ts";
import { builtInHeader, HEADER_NAMES } from "./headers.ts";
import { Lexer } from "./lexer.ts";
import { MacroTable, type Query } from "./macro_table.ts";
import { type PreprocessOptions, Preprocessor } from "./preprocessor.ts";
import { makeSource, spell, type Token } from "./token.ts";

export interface COptions extends PreprocessOptions, Target {
  /** `-U`. These take effect after `defines`. */
  undefines?: string[];
  /** `-include`: files to read before the source. */
  forcedIncludes?: string[];
  /** `-iquote`: searched before `includeFolders`, for `"quotes"` only. */
  quoteFolders?: string[];
  /** `-isystem`: searched after `includeFolders`. Their headers count as the system's. */
  systemFolders?: string[];
  /** Of the built-in headers, only `arch/*.h` are found. */
  nostdinc?: boolean;
  /** The words after `-W`, in order, and "none" for `-w`. */
  warnings?: string[];
  /** What `__has_attribute` knows, without surrounding underscores. */
  attributeNames?: Iterable<string>;
  /** What `__has_builtin` knows. */
  builtinNames?: Iterable<string>;
  /** The moment that `__DATE__` and `__TIME__` give, instead of the present. */
  now?: Date;
  /** Told of each file that is included, but for the built-in ones. */
  onInclude?: (path: string, isSystem: boolean) => void;
}

const ABSENT_HEADERS: Record<string, string | undefined> = {
  "complex.h": "complex numbers",
  "threads.h": "threads",
  "pthread.h": "threads",
};

/** Reads C's tokens, with directives carried out and macros replaced. Errors go to `log`. */
export function openC(
  source: Uint8Array | string,
  options: COptions,
  log: Log,
): { next: TokenReader; macros: MacroTable; warnings: Warnings } {
  const { year, strict } = parseStandard(options.std);
  const macros = new MacroTable("c", predefinedMacros(options), log);
  const warnings = new Warnings(log, options.warnings);
  const preprocessor = new Preprocessor(source, options, {
    language: "c",
    macros,
    finder: finderFor(options),
    arithmetic: C_ARITHMETIC,
    warn: (name, token, message) => warnings.warn(name, warnings.mark(token), message),
    prelude: [
      ...(options.undefines ?? []).map((name) => `#undef ${name}`),
      ...(options.forcedIncludes ?? []).map((path) => `#include "${path}"`),
    ],
    translate: strict && year < 2023 ? replaceTrigraphs : undefined,
    onInclude({ path, isSystem = false }): void {
      if (!path.startsWith(BUILT_IN)) options.onInclude?.(path, isSystem);
    },
  }, log);
  addDynamicMacros(macros, options);
  addQueries(macros, preprocessor, options);
  const read = withPragmaOperator(preprocessor, log);
  return { next: () => warnings.mark(read()), macros, warnings };
}

function finderFor(options: COptions): FileFinder {
  const { quoteFolders = [], includeFolders = [], systemFolders = [], nostdinc } = options;
  const builtIns: BuiltIns = {
    names: () => [...HEADER_NAMES, ...nostdinc ? [] : libraryHeaders().keys()],
    read: (name) => builtInHeader(name) ?? (nostdinc ? undefined : libraryHeaders().get(name)),
    explain(name): string | undefined {
      if (libraryHeaders().has(name)) return "; -nostdinc hides the C library's headers";
      if (!Object.hasOwn(ABSENT_HEADERS, name)) return undefined;
      return `; Ducky's C has no ${ABSENT_HEADERS[name]}`;
    },
  };
  return new FileFinder(options.readFile, [
    ...quoteFolders.map((path) => ({ path, forQuotes: true })),
    ...[...new Set(includeFolders)].filter((path) => !systemFolders.includes(path))
      .map((path) => ({ path })),
    ...[...new Set(systemFolders)].map((path) => ({ path, isSystem: true })),
  ], builtIns);
}

function replaceTrigraphs(text: string): string {
  return text.replace(/\?\?([=(/)'<!>-])/g, (_, last) => "#[\\]^{|}~"["=(/)'<!>-".indexOf(last)]);
}

function addDynamicMacros({ dynamic }: MacroTable, options: COptions): void {
  const string = (name: string, text: (origin: Token) => string): void =>
    void dynamic.set(name, (origin) => ({ kind: "string", text: JSON.stringify(text(origin)) }));
  const now = options.now ?? new Date();
  // "Sun Jan 05 2025 14:03:09 ..." has C's fields, but C pads the day with a space.
  string("__DATE__", () => String(now).slice(4, 15).replace(/ 0/, "  "));
  string("__TIME__", () => String(now).slice(16, 24));
  string("__BASE_FILE__", () => options.name ?? "<source>");
  string("__FILE_NAME__", ({ source }) => source.name.replace(/^.*[/\\]/s, ""));
  dynamic.set("__INCLUDE_LEVEL__", ({ source }) => {
    let level = 0;
    for (let at = source.includedAt; at; at = at.source.includedAt) level++;
    return { kind: "number", text: String(level) };
  });
}

function addQueries({ queries }: MacroTable, preprocessor: Preprocessor, options: COptions): void {
  const hasInclude: Query = (operator, { nextUnexpanded }) =>
    preprocessor.hasInclude(operator, operandOf(operator, nextUnexpanded));
  const isAmong = (names: Iterable<string> = [], padding = /^$/): Query => {
    let known: Set<string> | undefined;
    return (operator, { nextUnexpanded }) =>
      (known ??= new Set(names))
        .has(spell(operandOf(operator, nextUnexpanded)).replace(padding, "$1"));
  };
  queries.set("__has_include", hasInclude).set("__has_include_next", hasInclude)
    .set("__has_attribute", isAmong(options.attributeNames, /^__(.+)__$/))
    .set("__has_builtin", isAmong(options.builtinNames));
}

/** The tokens between the parentheses that follow `operator`. */
function operandOf(operator: Token, read: TokenReader): Token[] {
  const tokens: Token[] = [];
  if (read().text === "(") {
    for (let token = read(); token.kind !== "end"; token = read()) {
      if (token.text === ")" && tokens.length > 0) return tokens;
      tokens.push(token);
    }
  }
  throw errorAt(operator, `${operator.text} takes a name in parentheses`);
}

/** Makes `_Pragma("text")` act as `#pragma text` does. */
function withPragmaOperator(preprocessor: Preprocessor, log: Log): TokenReader {
  const { next } = preprocessor;
  return () => {
    while (true) {
      const token = next();
      if (token.text !== "_Pragma" || token.kind !== "name") return token;
      const string = next().text === "(" ? next() : undefined;
      if (string?.kind !== "string" || next().text !== ")") {
        log.stop(token, 'write _Pragma("TEXT")');
      }
      const text = string.text.slice(string.text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, "$1");
      const lexer = new Lexer(makeSource(token.source.name, text, token.source), log);
      const pragma = preprocessor.pragma(token, lexer.restOfLine());
      if (pragma) return pragma;
    }
  };
}
