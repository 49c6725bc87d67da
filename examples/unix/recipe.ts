// How the system is made from its sources. It needs no API of Deno's, so the workbench uses it too.
//
//   kernel/**              the kernel, which is the disk's boot image
//   bin/NAME.c, bin/NAME/  /bin/NAME, linked with lib/ and compiled against include/
//   files/**               copied to the disk as they are
//
// The Makefile does the same with the command-line tools.

import { type Diagnostic, DuckyError } from "../../core/common/error.ts";
import { alignUp } from "../../core/common/text/numbers.ts";
import { buildDisk } from "../../core/disk/fat/format.ts";
import { buildImage } from "../../core/object/image.ts";
import type { ObjectFile } from "../../core/object/model.ts";
import { writeObject } from "../../core/object/write_object.ts";
import { buildC, type BuildCOptions, translate } from "../../core/toolchain/build_c.ts";
import type { LinkInput } from "../../core/toolchain/link/link.ts";

/** The base of a program's code. A loader adds 0x20000, as it does for any executable. */
const USER_BASE = 0x40000000;
export const LABEL = "DUCKY UNIX";
const MIB = 1 << 20;
const STRICT = ["all", "extra", "error"];

export interface UnixOptions {
  /** Every file of this folder, from here: `kernel/main.c`. */
  paths: string[];
  /** Reads those, and the sources of `extras` with what they include. */
  readFile(path: string): Uint8Array | string | undefined;
  /** More programs for /bin: the paths of each one's sources, by its name. */
  extras?: Map<string, string[]>;
  /** The level of `-O`; by default 2. */
  optimize?: BuildCOptions["optimize"];
  /** By default 16 MiB, or more if that would be over half full. */
  diskSize?: number;
  /** Compiles one source, perhaps from a cache. */
  translate?: typeof translate;
}

export interface Unix {
  kernel: ObjectFile;
  /** By their names in /bin. */
  programs: Map<string, ObjectFile>;
  disk: Uint8Array;
  warnings: Diagnostic[];
}

/** Throws a `DuckyError` with the errors of the first source or program that has any. */
export function buildUnix(options: UnixOptions): Unix {
  const { readFile, extras = new Map(), optimize = 2 } = options;
  const paths = options.paths.toSorted();
  const warnings: Diagnostic[] = [];

  function read(path: string): Uint8Array | string {
    const content = readFile(path);
    if (content === undefined) throw new DuckyError("there is no such file", { file: path });
    return content;
  }

  function compile(sources: string[], chosenWarnings: string[] = STRICT): LinkInput[] {
    const flags = { readFile, optimize, debug: true, includeFolders: ["include"] };
    return sources.map((name) => {
      const input = { name, source: read(name) };
      const made = (options.translate ?? translate)(input, { ...flags, warnings: chosenWarnings });
      warnings.push(...made.warnings);
      return { name, object: made.object };
    });
  }

  function link(objects: LinkInput[], sectionBases: Record<string, number> = {}): ObjectFile {
    const linked = buildC(objects, { readFile, sectionBases, startFiles: false });
    warnings.push(...linked.warnings);
    return linked.program;
  }

  const kernel = link(compile(sourcesIn(paths, "kernel/", "kernel/entry.s")));
  const library = compile(sourcesIn(paths, "lib/", "lib/start.s"));
  const programs = new Map<string, ObjectFile>();
  const own = Map.groupBy(sourcesIn(paths, "bin/"), (path) => programName(path.split("/")[1]));
  for (const [name, sources] of new Map([...own, ...extras])) {
    const objects = compile(sources, extras.has(name) ? [] : STRICT);
    if (!objects.some(({ object }) => object.symbols.some(({ name }) => name === "main"))) {
      throw new DuckyError("the program has no function main", { file: sources[0] });
    }
    programs.set(name, link([...library, ...objects], { ".text": USER_BASE }));
  }

  const files = [
    ...[...programs].map(([name, each]) => ({ path: `bin/${name}`, content: writeObject(each) })),
    ...paths.filter((path) => path.startsWith("files/"))
      .map((path) => ({ path: path.slice("files/".length), content: read(path) })),
  ];
  const used = files.reduce((sum, { content }) => sum + content.length, 0);
  const size = options.diskSize ?? Math.max(16 * MIB, alignUp(2 * used, MIB));
  const boot = buildImage(kernel, { bio: true });
  const disk = buildDisk({ size, label: LABEL, boot, entries: [...files, { path: "tmp" }] });
  return { kernel, programs, disk, warnings };
}

export function isSource(path: string): boolean {
  return /\.[cs]$/.test(path);
}

/** What a program is called, from the name of its only source or of its folder. */
export function programName(name: string): string {
  return name.replace(/\.[cs]$/, "");
}

/** A program starts at its first byte, so the source that is `first` must lead. */
function sourcesIn(paths: string[], folder: string, first?: string): string[] {
  const others = paths.filter((path) =>
    path.startsWith(folder) && isSource(path) && path !== first
  );
  return first ? [first, ...others] : others;
}
