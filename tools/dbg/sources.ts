// Finds the source files that a program's lines name. Those names are as the tools were given
// them, so they are tried beside the program, from the working folder, and in other folders.

import { DuckyError } from "../../core/common/error.ts";
import { decodeText } from "../../core/common/text/decode.ts";
import { readFile, statIfPossible } from "../../core/host/files.ts";
import type { Program, Symbols } from "../../core/machine/symbols.ts";
import { builtInSource } from "../../core/toolchain/library/sources.ts";

const MAX_SOURCE_SIZE = 16 << 20;

export function folderOf(path: string): string {
  return path.replace(/[^/\\]*$/, "");
}

export class Sources {
  readonly #lines = new Map<string, string[]>();

  /** `folders` are more places to look, each with its last slash. */
  constructor(private readonly symbols: Symbols, readonly folders: string[]) {}

  pathOf(
    file: string,
    program: Program | undefined = this.symbols.byPresence.find(({ table }) =>
      table.files.includes(file)
    ),
  ): string | undefined {
    const folders = [...program ? [program] : [], ...this.symbols.programs]
      .map(({ path }) => folderOf(path)).concat(this.folders);
    const beside = (name: string): string[] => folders.map((folder) => folder + name);
    const [own = file, ...others] = beside(file);
    return [own, file, ...others, ...beside(file.replace(/^.*[/\\]/, ""))].find((path) => {
      const info = statIfPossible(path);
      return info?.isFile && info.size <= MAX_SOURCE_SIZE;
    });
  }

  /** Undefined if the file cannot be read. */
  linesOf(file: string): string[] | undefined {
    const lines = this.#lines.get(file) ?? this.#read(file)?.replace(/\n$/, "").split("\n");
    if (lines) this.#lines.set(file, lines);
    return lines;
  }

  #read(file: string): string | undefined {
    const path = this.pathOf(file);
    try {
      return builtInSource(file) ?? (path && decodeText(readFile(path)));
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
    }
  }
}
