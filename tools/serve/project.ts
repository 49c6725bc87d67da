// What a user works on. These are saved as they are, so a change here is a new version in saved/.

import { DuckyError } from "../../core/common/error.ts";
import { languageNamed } from "../../core/toolchain/language.ts";

export const TARGETS = ["program", "raw-disk", "fat-disk", "unix"] as const;

export const MAX_DISK_SIZE = 64 << 20;
export const MAX_NAME_LENGTH = 200;

export interface Project {
  name: string;
  /**
   * What `main` becomes: a program that is loaded straight into memory, the image at the start of a
   * raw disk, or the kernel of a FAT disk that also gets programs/*.s, built, and files/*. A
   * `unix` project is laid out and built as examples/unix is.
   */
  target: typeof TARGETS[number];
  main: string;
  files: SourceFile[];
  /** Whether C is compiled with -O2, and not -O0. */
  optimize?: boolean;
}

export interface SourceFile {
  path: string;
  text: string;
  /** Where it goes on a raw disk. */
  block?: number;
}

export interface Example extends Project {
  title: string;
}

export interface Disk {
  name: string;
  bytes: Uint8Array;
  /** For a project's own disk: the checksum of the sources that were last put on it. */
  builtFrom?: number;
}

/** No other disk has a name that ends like this, so building never changes one that was opened. */
export const BUILT_SUFFIX = "-built.img";

/** The name of the disk that a project builds, if it builds one. */
export function ownDiskOf({ name, target }: Project): string | undefined {
  return target === "program" ? undefined : name + BUILT_SUFFIX;
}

export function fileOf({ files }: Project, path: string | undefined): SourceFile | undefined {
  return files.find((file) => file.path === path);
}

/** For the toolchain, which takes `.` and `..` out of a path before it asks. */
export function readerOf({ files }: Project): (path: string) => string | undefined {
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  return (path) => texts.get(path);
}

/** A project's first such file is its machine. */
export function isConfiguration(path: string): boolean {
  return /\.(ya?ml|conf|ini)$/.test(path) && !path.includes("/");
}

export function isC(path: string): boolean {
  return path.endsWith(".c");
}

export function readmeOf({ files }: Project): SourceFile | undefined {
  return files.find(({ path }) => /^readme(\.md)?$/i.test(path));
}

/**
 * What is built and linked into the program or kernel: the main source, which comes first, and in a
 * project with C every other source that is neither included nor meant for the disk.
 */
export function sourcesOf({ files, main, target }: Project): string[] {
  const included = new Set(
    files.flatMap(({ text }) => [...text.matchAll(/^[ \t]*#[ \t]*include[ \t]*"([^"\n]*)"/gm)])
      .map(([, path]) => baseName(path)),
  );
  const others = files.map(({ path }) => path).filter((path) =>
    path !== main && languageNamed(path) && !/\.(h|inc)$/.test(path) &&
    !included.has(baseName(path)) && !(target === "fat-disk" && /^(programs|files)\//.test(path))
  );
  return isC(main) || others.some(isC) ? [main, ...others] : [main];
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Refuses a path that could not be a file's on every host, beside the files at `others`. */
export function checkPath(path: string, others: string[]): void {
  const isPlain = (part: string): boolean => !/^\.{0,2}$|[\p{Cc}\\:*?"<>|]/u.test(part);
  if (path.length > MAX_NAME_LENGTH || !path.split("/").every(isPlain)) {
    const shown = path.slice(0, MAX_NAME_LENGTH);
    throw new DuckyError(`write a name like list.c or programs/echo.s, not "${shown}"`);
  }
  const clash = others.find((other) =>
    `${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`)
  );
  if (clash !== undefined) throw new DuckyError(`there is already a ${clash}`);
}

/** `name`, or else the first of `name 2`, `name 3` that is free. An extension stays last. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let copy = 2; isTaken(candidate); copy++) {
    candidate = name.replace(/(\.\w+)?$/, ` ${copy}$1`);
  }
  return candidate;
}
