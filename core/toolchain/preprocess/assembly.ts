// The preprocessor as the assembler uses it.

import type { TokenReader } from "./cursor.ts";
import type { Log } from "./diagnostics.ts";
import { joinDottedNames } from "./dotted_names.ts";
import { evaluate } from "./evaluate.ts";
import { FileFinder, type FoundFile } from "./file_finder.ts";
import { builtInHeader, HEADER_NAMES } from "./headers.ts";
import { MacroTable } from "./macro_table.ts";
import { type PreprocessOptions, Preprocessor } from "./preprocessor.ts";
import type { Token } from "./token.ts";

export interface AssemblyReader {
  next: TokenReader;
  /** Finds the file that a string names. */
  findFile(name: Token): FoundFile;
}

export function openAssembly(
  source: Uint8Array | string,
  options: PreprocessOptions,
  log: Log,
): AssemblyReader {
  const folders = ["", ...options.includeFolders ?? []].map((path) => ({ path }));
  const builtIns = { names: () => HEADER_NAMES, read: builtInHeader };
  const predefined = ["__DUCKY_PURE_ASM__", "__ASSEMBLER__"]
    .filter((name) => !Object.hasOwn(options.defines ?? {}, name));
  const preprocessor = new Preprocessor(source, options, {
    language: "assembly",
    macros: new MacroTable("assembly", new Map(predefined.map((name) => [name, " 1"])), log),
    finder: new FileFinder(options.readFile, folders, builtIns),
    arithmetic: { isTrue: (test) => evaluate(test, () => undefined)?.number !== 0n },
    warn: (_, token, message) => log.warn(token, message),
  }, log);
  return {
    next: joinDottedNames(preprocessor.next),
    findFile: (name) => preprocessor.findFile(name),
  };
}
