// Finds what `#include` and `.incbin` name: beside the file that asks (for quotes), in the working
// directory, in each include folder, and last among the built-in headers.

import { DuckyError } from "../../common/error.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { builtInHeader, HEADER_NAMES } from "./headers.ts";

/** Returns a file's content, or undefined if there is none. It may throw a `DuckyError`. */
export type ReadFile = (path: string) => Uint8Array | string | undefined;

export interface FoundFile {
  path: string;
  content: Uint8Array | string;
}

const BUILT_IN = "<built-in>";

export class FileFinder {
  readonly #seen = new Map<string, ReturnType<ReadFile>>();

  constructor(private readonly readFile?: ReadFile, private readonly folders: string[] = []) {}

  /** `beside` is the path of the file whose folder comes first. */
  find(name: string, beside?: string): FoundFile {
    const first = beside === undefined ? [] : [beside.replace(/[^/\\]*$/, "")];
    const folders = isAbsolute(name) ? [""] : [...new Set([...first, "", ...this.folders])];
    // A folder that may not be read is skipped, and matters only if the file is found nowhere else.
    let refusal: DuckyError | undefined;
    for (const folder of folders.filter((each) => !each.startsWith(BUILT_IN))) {
      const path = normalise(join(folder, name));
      try {
        if (!this.#seen.has(path)) this.#seen.set(path, this.readFile?.(path));
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        refusal ??= error;
      }
      const content = this.#seen.get(path);
      if (content !== undefined) return { path, content };
    }
    const header = builtInHeader(name);
    if (header) return { path: `${BUILT_IN}/${name}`, content: header };
    const advice = name.startsWith("arch/") ? didYouMean(name, HEADER_NAMES) : "";
    if (refusal) throw new DuckyError(refusal.message + advice);
    const searched = folders.map((folder) => folder || "the working directory").join(", ");
    throw new DuckyError(
      `cannot find "${name}"${
        isAbsolute(name) ? "" : advice || ` in ${searched}; -I adds a folder`
      }`,
    );
  }
}

function isAbsolute(path: string): boolean {
  return /^([/\\]|[A-Za-z]:[/\\])/.test(path);
}

function join(folder: string, name: string): string {
  return folder === "" || /[/\\]$/.test(folder) ? folder + name : `${folder}/${name}`;
}

/** Takes `.` and `..` out of a path, so that one file has one name, even with no file system. */
function normalise(path: string): string {
  const kept: string[] = [];
  for (const part of path.split("/")) {
    // The root, a drive and a folder that Windows spells with backslashes cannot be taken back.
    if (part === ".." && !/^(\.\.|\w:)?$|\\/.test(kept.at(-1) ?? "")) kept.pop();
    else if (part !== ".") kept.push(part);
  }
  return kept.join("/") || ".";
}
