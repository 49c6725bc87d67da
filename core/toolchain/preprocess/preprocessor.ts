// The C preprocessor. It hands out one token at a time, so memory does not grow with the source,
// and logs its own errors, so its reader sees only tokens.

import { DuckyError, inFile } from "../../common/error.ts";
import { decodeText, explainCharacter } from "../../common/text/decode.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { Conditions, macroName } from "./conditions.ts";
import { readList, type TokenReader } from "./cursor.ts";
import { errorAt, type Log, quote } from "./diagnostics.ts";
import { joinDottedNames } from "./dotted_names.ts";
import { Expander, MacroTable } from "./expander.ts";
import { FileFinder, type FoundFile, type ReadFile } from "./file_finder.ts";
import { Lexer } from "./lexer.ts";
import { MAX_INCLUDE_DEPTH, MAX_SOURCE_SIZE } from "./limits.ts";
import { stringText } from "./literals.ts";
import { isSameMacro, parseMacro } from "./macro.ts";
import { lineOf, makeSource, spell, type Token } from "./token.ts";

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

interface OpenFile {
  lexer: Lexer;
  conditions: Conditions;
}

/** Opening even an empty file is work, which counts as this many characters. */
const INCLUDE_COST = 1024;

export class Preprocessor {
  /** The next token that the assembler should see. */
  readonly next: TokenReader;
  readonly #macros = new MacroTable();
  readonly #files: OpenFile[] = [];
  readonly #finder: FileFinder;
  /** The texts that say `#pragma once`. One file may be reached by several paths. */
  readonly #once = new Set<string>();

  readonly #directives: Record<string, (directive: Token, rest: Token[]) => void> = {
    include: (directive, rest) => this.#include(directive, rest),
    define: (directive, rest) => this.#define(directive, rest),
    undef: (directive, rest) => void this.#macros.delete(macroName(directive, rest)),
    error: (directive, rest) => this.log.error(directive, `#error ${spell(rest)}`),
    warning: (directive, rest) => this.log.warn(directive, `#warning ${spell(rest)}`),
    line: (directive, rest) => this.#lineMarker(directive, this.#expand(directive, rest)),
    pragma: (directive, [name]) => {
      if (name?.text === "once") this.#once.add(directive.source.text);
    },
  };

  constructor(source: Uint8Array | string, options: PreprocessOptions, private readonly log: Log) {
    this.#finder = new FileFinder(options.readFile, options.includeFolders);
    this.#open({ path: options.name ?? "<source>", content: source });
    const [{ lexer }] = this.#files;
    log.onBusy = () => options.onProgress?.(lexer.offset, lexer.source.text.length);
    const defines = Object.entries({ __DUCKY_PURE_ASM__: 1, ...options.defines })
      .map(([name, value]) => `#define ${name} ${String(value).replace(/[\r\n]/g, " ")}`);
    this.#open({ path: "<command line>", content: defines.join("\n") });
    this.next = joinDottedNames(new Expander(() => this.#read(), this.#macros, log).next);
  }

  /** Finds the file that a string names, beside the source that the string is in. */
  findFile(name: Token): FoundFile {
    return this.#orStop(name, () => this.#finder.find(name.text.slice(1, -1), name.source.path));
  }

  #open({ path, content }: FoundFile, includedAt?: Token): void {
    if (content.length > MAX_SOURCE_SIZE) {
      const limit = formatSize(MAX_SOURCE_SIZE);
      throw new DuckyError(`this is larger than a source may be, which is ${limit}`, {
        file: path,
      });
    }
    const source = makeSource(path, inFile(path, () => decodeText(content)), includedAt);
    if (this.#once.has(source.text)) return;
    const conditions = new Conditions(this.#macros, this.log);
    this.#files.push({ lexer: new Lexer(source, this.log), conditions });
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
        this.log.attempt(() => this.#directive(token, lexer.restOfLine(), conditions));
      } else if (!conditions.skipping) return token;
    }
  }

  #directive(hash: Token, [name, ...rest]: Token[], conditions: Conditions): void {
    if (!name || conditions.handle(name, rest) || conditions.skipping) return;
    if (name.kind === "number") return this.#lineMarker(hash, [name, ...rest]);
    if (Object.hasOwn(this.#directives, name.text)) return this.#directives[name.text](name, rest);
    const known = [...Object.keys(this.#directives), "ifdef", "ifndef", "elif", "else", "endif"];
    const advice = (!name.spaced && didYouMean(name.text, known)) || "; comments start with //";
    throw errorAt(name, `${quote(name)} is not a preprocessor directive${advice}`);
  }

  #define(directive: Token, rest: Token[]): void {
    const macro = parseMacro(directive, rest);
    for (const token of rest) this.log.keep(token);
    const old = this.#macros.get(macro.name.text);
    if (old && !isSameMacro(old, macro)) {
      const where = `${old.name.source.name}:${lineOf(old.name)}`;
      this.log.warn(macro.name, `${macro.name.text} was defined differently at ${where}`);
    }
    this.#macros.set(macro.name.text, macro);
  }

  #include(directive: Token, rest: Token[]): void {
    const tokens = rest[0]?.kind === "name" ? this.#expand(directive, rest) : rest;
    const at = rest[0] ?? directive;
    const [, quoted, bracketed] = /^(?:"([^"]+)"|<([^>]+)>)$/.exec(spell(tokens)) ?? [];
    if (!quoted && !bracketed) {
      const lookalike = explainCharacter(spell(tokens));
      this.log.stop(at, lookalike ? `this holds ${lookalike}` : 'write #include "FILE" or <FILE>');
    }
    if (this.#files.length > MAX_INCLUDE_DEPTH) {
      this.log.stop(
        at,
        `includes are nested more than ${MAX_INCLUDE_DEPTH} deep; ` +
          "a file that includes itself needs #pragma once",
      );
    }
    this.#orStop(at, () => {
      const found = this.#finder.find(quoted ?? bracketed, quoted && directive.source.path);
      this.log.spend(at, INCLUDE_COST + found.content.length);
      this.#open(found, at);
    });
  }

  /** `# 12 "file"` and `#line 12 "file"` give the number and the file of the line that follows. */
  #lineMarker(directive: Token, [number, file]: Token[]): void {
    if (!/^\d{1,9}$/.test(number?.text ?? "") || (file && file.kind !== "string")) {
      throw errorAt(directive, 'a line marker is written # 12 "file"; comments start with //');
    }
    const { lexer } = this.#files.at(-1)!;
    const { source } = lexer;
    lexer.source = {
      ...source,
      name: file ? stringText(file) : source.name,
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
