// Finds the source files that a program's lines name. Those names are as the assembler was given
// them, so they are tried from the working folder, and then beside each program.

import { DuckyError } from "../../core/common/error.ts";
import { decodeText } from "../../core/common/text/decode.ts";
import { readFile, statIfPossible } from "../../core/host/files.ts";

const MAX_SOURCE_SIZE = 16 << 20;

export class Sources {
  readonly #folders = new Set<string>();
  readonly #lines = new Map<string, string[] | undefined>();

  lookBeside(path: string): void {
    this.#folders.add(path.replace(/[^/\\]*$/, ""));
    this.#lines.clear();
  }

  pathOf(file: string): string | undefined {
    const names = [file, file.replace(/^.*[/\\]/, "")];
    const beside = names.flatMap((name) => Array.from(this.#folders, (folder) => folder + name));
    return [file, ...beside].find((path) => {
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
