// Finds the source files that a program's lines name. Those names are as the assembler was given
// them, so they are tried beside the program, and then from the working folder.

import { DuckyError } from "../../core/common/error.ts";
import { decodeText } from "../../core/common/text/decode.ts";
import { readFile, statIfPossible } from "../../core/host/files.ts";
import type { SymbolTable } from "../../core/object/symbols.ts";

const MAX_SOURCE_SIZE = 16 << 20;

export interface Program {
  table: SymbolTable;
  /** The source files, as its lines name them. */
  files: Set<string>;
  folder: string;
}

export class Sources {
  /** As in `Symbols`, the one that was added last comes first. */
  readonly programs: Program[] = [];
  readonly #lines = new Map<string, string[] | undefined>();

  /** `path` is where the program itself is, if that is known. */
  add(table: SymbolTable, path: string = ""): void {
    const files = new Set(table.lines.map(({ file }) => file));
    this.programs.unshift({ table, files, folder: path.replace(/[^/\\]*$/, "") });
    this.#lines.clear();
  }

  pathOf(
    file: string,
    program: Program | undefined = this.programs.find(({ files }) => files.has(file)),
  ): string | undefined {
    const folders = [...program ? [program] : [], ...this.programs].map(({ folder }) => folder);
    const beside = (name: string): string[] => folders.map((folder) => folder + name);
    const [own = file, ...others] = beside(file);
    return [own, file, ...others, ...beside(file.replace(/^.*[/\\]/, ""))].find((path) => {
      const info = statIfPossible(path);
      return info?.isFile && info.size <= MAX_SOURCE_SIZE;
    });
  }

  /** Undefined if the file cannot be read. */
  linesOf(file: string): string[] | undefined {
    if (!this.#lines.has(file)) this.#lines.set(file, this.#read(file));
    return this.#lines.get(file);
  }

  #read(file: string): string[] | undefined {
    const path = this.pathOf(file);
    try {
      return path ? decodeText(readFile(path)).replace(/\n$/, "").split("\n") : undefined;
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
    }
  }
}
