// The C preprocessor, which assembly.ts and c.ts set up for their languages. It hands out one token
// at a time, so memory does not grow with the source, and logs its own errors, so its reader sees
// only tokens.

import { DuckyError, inFile } from "../../common/error.ts";
import { decodeText, explainCharacter } from "../../common/text/decode.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { type Arithmetic, Conditions, macroName } from "./conditions.ts";
import { readList, type TokenReader } from "./cursor.ts";
import { errorAt, type Log, quote } from "./diagnostics.ts";
import { Expander } from "./expander.ts";
import type { FileFinder, FoundFile, ReadFile, Search } from "./file_finder.ts";
import { Lexer } from "./lexer.ts";
import { MAX_INCLUDE_DEPTH, MAX_SOURCE_SIZE } from "./limits.ts";
import { stringText } from "./literals.ts";
import { isSameMacro, parseMacro } from "./macro.ts";
import type { MacroTable } from "./macro_table.ts";
import { type Language, lineOf, makeSource, originOf, spell, type Token } from "./token.ts";

export interface PreprocessOptions {
  /** The source's path: for messages, for line information, and to find includes beside it. */
  name?: string;
  /** Macros, as `-D` gives them. */
  defines?: Record<string, string | number>;
  /** Where else to look for includes, as `-I` gives them. */
  includeFolders?: string[];
  /** Reads an include. Without it, only the built-in headers can be included. */
  readFile?: ReadFile;
  /** Called now and then during a long run, with how much of the source has been read. */
  onProgress?: (done: number, total: number) => void;
}

/** What differs between assembly and C. */
export interface Dialect {
  language: Language;
  macros: MacroTable;
  finder: FileFinder;
  arithmetic: Arithmetic;
  warn(name: "cpp" | "macro-redefined" | "extra-tokens", token: Token, message: string): void;
  /** Directives that follow the definitions of `defines`. */
  prelude?: string[];
  /** Rewrites each file before anything else does. */
  translate?: (text: string) => string;
  onInclude?: (file: FoundFile) => void;
}

interface OpenFile {
  lexer: Lexer;
  conditions: Conditions;
  /** Where in the search path `#include_next` goes on. */
  next?: number;
}

/** Opening even an empty file is work, which counts as this many characters. */
const INCLUDE_COST = 1024;

export class Preprocessor {
  /** The next token, with macros replaced. */
  readonly next: TokenReader;
  readonly #macros: MacroTable;
  readonly #files: OpenFile[] = [];
  /** The texts that say `#pragma once`. One file may be reached by several paths. */
  readonly #once = new Set<string>();
  /** A `#pragma` for the reader. */
  #pragma?: Token;

  readonly #directives: Record<string, (directive: Token, rest: Token[]) => void> = {
    include: (directive, rest) => this.#include(directive, rest),
    include_next: (directive, rest) => this.#include(directive, rest),
    define: (directive, rest) => this.#define(directive, rest),
    undef: (directive, rest) => this.#macros.delete(macroName(directive, rest)),
    error: (directive, rest) => this.log.error(directive, `#error ${spell(rest)}`),
    warning: (directive, rest) => this.dialect.warn("cpp", directive, `#warning ${spell(rest)}`),
    line: (directive, rest) => this.#lineMarker(directive, this.#expand(directive, rest)),
    pragma: (directive, rest) => this.#pragma = this.pragma(directive, rest),
    ident: () => {},
  };

  constructor(
    source: Uint8Array | string,
    options: PreprocessOptions,
    private readonly dialect: Dialect,
    private readonly log: Log,
  ) {
    this.#macros = dialect.macros;
    this.#open({ path: options.name ?? "<source>", content: source });
    const [{ lexer }] = this.#files;
    log.onBusy = () => options.onProgress?.(lexer.offset, lexer.source.text.length);
    const defines = Object.entries(options.defines ?? {})
      .map(([name, value]) => `#define ${name} ${String(value).replace(/[\r\n]/g, " ")}`);
    const content = [...defines, ...dialect.prelude ?? []].join("\n");
    this.#open({ path: "<command line>", content });
    this.next = new Expander(() => this.#read(), this.#macros, log).next;
  }

  /** Finds the file that a string names, beside the source that the string is in. */
  findFile(name: Token): FoundFile {
    const search = { beside: name.source };
    return this.#orStop(name, () => this.dialect.finder.find(name.text.slice(1, -1), search));
  }

  /** Whether `#include` or `#include_next`, as `operator` ends, would find what `tokens` name. */
  hasInclude(operator: Token, tokens: Token[]): boolean {
    return this.dialect.finder.lookFor(...this.#headerName(operator, tokens)) !== undefined;
  }

  /** Carries out a pragma of the preprocessor's own. In C, any other becomes a token. */
  pragma(at: Token, tokens: Token[]): Token | undefined {
    const text = spell(tokens);
    const [, action, name] = /^(push|pop)_macro ?\( ?"(.*)" ?\)/.exec(text) ?? [];
    if (action === "push") this.#macros.push(name);
    else if (action === "pop") this.#macros.pop(name);
    else if (tokens[0]?.text === "once") this.#once.add(originOf(at).source.text);
    else if (this.dialect.language === "c") return { ...at, kind: "pragma", text };
    return undefined;
  }

  #open({ path, content, isSystem = false, next }: FoundFile, includedAt?: Token): void {
    if (content.length > MAX_SOURCE_SIZE) {
      const limit = formatSize(MAX_SOURCE_SIZE);
      throw new DuckyError(`this is larger than a source may be, which is ${limit}`, {
        file: path,
      });
    }
    const { language, arithmetic, translate } = this.dialect;
    const text = inFile(path, () => decodeText(content));
    const source = makeSource(path, translate?.(text) ?? text, { language, isSystem, includedAt });
    if (this.#once.has(source.text)) return;
    const conditions = new Conditions(this.#macros, arithmetic, this.log);
    this.#files.push({ lexer: new Lexer(source, this.log), conditions, next });
  }

  /** The next token that is neither skipped nor part of a directive. */
  #read(): Token {
    while (true) {
      const { lexer, conditions } = this.#files.at(-1)!;
      const token = lexer.next();
      if (token.kind === "end") {
        conditions.endOfFile();
        if (this.#files.length === 1) return token;
        this.#files.pop();
      } else if (token.startsLine && token.text === "#") {
        const pragma = this.#directiveLine(token, lexer, conditions);
        if (pragma) return pragma;
      } else if (!conditions.skipping) return token;
    }
  }

  #directiveLine(hash: Token, lexer: Lexer, conditions: Conditions): Token | undefined {
    this.#pragma = undefined;
    this.log.attempt(() => this.#directive(hash, lexer.restOfLine(), conditions));
    return this.#pragma;
  }

  #directive(hash: Token, [name, ...rest]: Token[], conditions: Conditions): void {
    if (!name || conditions.handle(name, rest) || conditions.skipping) return;
    if (name.kind === "number") return this.#lineMarker(hash, [name, ...rest]);
    if (Object.hasOwn(this.#directives, name.text)) return this.#directives[name.text](name, rest);
    const known = [...Object.keys(this.#directives), "ifdef", "ifndef", "elif", "else", "endif"];
    const mayBeComment = name.spaced && this.dialect.language === "assembly";
    const advice = (!mayBeComment && didYouMean(name.text, known)) || "; comments start with //";
    throw errorAt(name, `${quote(name)} is not a preprocessor directive${advice}`);
  }

  #define(directive: Token, rest: Token[]): void {
    const macro = parseMacro(directive, rest);
    for (const token of rest) this.log.keep(token);
    const old = this.#macros.get(macro.name.text);
    if (old && !isSameMacro(old, macro)) {
      const where = `${old.name.source.name}:${lineOf(old.name)}`;
      const message = `${macro.name.text} was defined differently at ${where}`;
      this.dialect.warn("macro-redefined", macro.name, message);
    }
    this.#macros.set(macro.name.text, macro);
  }

  /** Reads `"name"` or `<name>`, or macros that give one. */
  #headerName(directive: Token, rest: Token[]): [name: string, search: Search] {
    const text = spell(rest[0]?.kind === "name" ? this.#expand(directive, rest) : rest);
    const at = rest[0] ?? directive;
    const [, quoted, bracketed, extra] = /^(?:"([^"]+)"|<([^>]+)>) ?(.*)$/.exec(text) ?? [];
    if (extra === undefined || (extra && this.dialect.language === "assembly")) {
      const lookalike = explainCharacter(text);
      this.log.stop(at, lookalike ? `this holds ${lookalike}` : 'write #include "FILE" or <FILE>');
    }
    if (extra) {
      this.dialect.warn("extra-tokens", rest.at(-1)!, "what follows the file's name is ignored");
    }
    const { lexer, next } = this.#files.at(-1)!;
    const from = /_next/.test(directive.text) ? next : undefined;
    return [quoted ?? bracketed, { beside: quoted ? lexer.source : undefined, from }];
  }

  #include(directive: Token, rest: Token[]): void {
    const [name, search] = this.#headerName(directive, rest);
    const at = rest[0];
    if (this.#files.length > MAX_INCLUDE_DEPTH) {
      this.log.stop(
        at,
        `includes are nested more than ${MAX_INCLUDE_DEPTH} deep; ` +
          "a file that includes itself needs #pragma once",
      );
    }
    this.#orStop(at, () => {
      const found = this.dialect.finder.find(name, search);
      this.dialect.onInclude?.(found);
      this.log.spend(at, INCLUDE_COST + found.content.length);
      this.#open(found, at);
    });
  }

  /**
   * `# 12 "file"` and `#line 12 "file"` give the number and the file of the line that follows.
   * After the first form, a flag 3 marks a system header.
   */
  #lineMarker(directive: Token, [number, file, ...flags]: Token[]): void {
    const isNumber = /^\d+$/.test(number?.text ?? "") && Number(number.text) < 2 ** 31;
    if (!isNumber || (file && file.text[0] !== '"') || file?.kind === "mark") {
      throw errorAt(directive, 'a line marker is written # 12 "file"; comments start with //');
    }
    const { lexer } = this.#files.at(-1)!;
    const { source } = lexer;
    lexer.source = {
      ...source,
      name: file ? stringText(file) : source.name,
      isSystem: directive.text === "#" ? flags.some(({ text }) => text === "3") : source.isSystem,
      firstLine: source.firstLine + Number(number.text) - (lineOf(directive) + 1),
    };
  }

  #expand(directive: Token, tokens: Token[]): Token[] {
    const { next } = new Expander(readList(tokens, directive), this.#macros, this.log);
    const expanded: Token[] = [];
    for (let token = next(); token.kind !== "end"; token = next()) {
      expanded.push(token);
      this.log.limitLine(directive, expanded);
    }
    return expanded;
  }

  /** Without a file that it needs, the rest of the source would only give false errors. */
  #orStop<T>(at: Token, open: () => T): T {
    try {
      return open();
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return this.log.stop(at, error.message);
    }
  }
}
