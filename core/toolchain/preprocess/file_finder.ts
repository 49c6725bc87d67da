// Finds what `#include` and `.incbin` name: beside the file that asks (for quotes), in each folder
// of the search path, and last among the built-in headers.

import { DuckyError } from "../../common/error.ts";
import { didYouMean } from "../../common/text/suggest.ts";

/** Returns a file's content, or undefined if there is none. It may throw a `DuckyError`. */
export type ReadFile = (path: string) => Uint8Array | string | undefined;

/** Starts the path of each built-in header and of each source of the C library. */
export const BUILT_IN = "<built-in>/";

export interface Folder {
  /** Empty for the working directory. */
  path: string;
  isSystem?: boolean;
  /** `#include <name>` passes it by. */
  forQuotes?: boolean;
}

export interface BuiltIns {
  names(): string[];
  read(name: string): string | undefined;
  /** Why a header that people expect is not here. */
  explain?(name: string): string | undefined;
}

export interface FoundFile {
  path: string;
  content: Uint8Array | string;
  isSystem?: boolean;
  /** Where in the search path `#include_next` goes on. */
  next?: number;
}

export interface Search {
  /** For quotes: the file that asks, whose folder comes first. */
  beside?: { path: string; isSystem: boolean };
  /** For `#include_next`: how many folders of the search path to leave out. */
  from?: number;
}

export class FileFinder {
  readonly #seen = new Map<string, ReturnType<ReadFile>>();

  constructor(
    private readonly readFile: ReadFile | undefined,
    private readonly folders: Folder[],
    private readonly builtIns: BuiltIns,
  ) {}

  find(name: string, search: Search): FoundFile {
    // A folder that may not be read is skipped, and matters only if the file is found nowhere else.
    const refusals: DuckyError[] = [];
    const found = this.lookFor(name, search, refusals);
    if (found) return found;
    const names = this.builtIns.names();
    const family = names.filter((each) => each.startsWith("arch/") === name.startsWith("arch/"));
    const advice = this.builtIns.explain?.(name) ??
      (search.beside && !name.startsWith("arch/") ? "" : didYouMean(name, family));
    if (refusals.length > 0) throw new DuckyError(refusals[0].message + advice);
    const searched = this.#foldersFor(name, search)
      .map(({ path }) => path || "the working directory");
    const where = [...new Set(searched)].join(", ") || "the built-in headers";
    const hint = isAbsolute(name) ? "" : advice || ` in ${where}; -I adds a folder`;
    throw new DuckyError(`cannot find "${name}"${hint}`);
  }

  lookFor(name: string, search: Search, refusals: DuckyError[] = []): FoundFile | undefined {
    for (const folder of this.#foldersFor(name, search)) {
      const path = normalise(join(folder.path, name));
      try {
        if (!this.#seen.has(path)) this.#seen.set(path, this.readFile?.(path));
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        refusals.push(error);
      }
      const content = this.#seen.get(path);
      if (content === undefined) continue;
      return { path, content, isSystem: folder.isSystem, next: this.folders.indexOf(folder) + 1 };
    }
    const next = this.folders.length + 1;
    const content = (search.from ?? 0) < next ? this.builtIns.read(name) : undefined;
    if (content === undefined) return undefined;
    return { path: BUILT_IN + name, content, isSystem: true, next };
  }

  #foldersFor(name: string, { beside, from }: Search): Folder[] {
    if (isAbsolute(name)) return [{ path: "" }];
    const folders = this.folders.slice(from).filter(({ forQuotes }) => beside || !forQuotes);
    if (!beside || from !== undefined || (beside.isSystem && beside.path.startsWith(BUILT_IN))) {
      return folders;
    }
    return [{ path: beside.path.replace(/[^/\\]*$/, ""), isSystem: beside.isSystem }, ...folders];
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
