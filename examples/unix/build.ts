// `deno run -A examples/unix/build.ts DISK [PROGRAM.c...]`: recipe.ts, on the host's files.

import { walkSync } from "@std/fs";
import { basename, join, relative, resolve } from "node:path";
import { DuckyError } from "../../core/common/error.ts";
import { parseSize } from "../../core/common/text/numbers.ts";
import { writeObject } from "../../core/object/write_object.ts";
import { onFile, readStart, statIfPossible } from "../../core/host/files.ts";
import { readInclude } from "../../core/host/includes.ts";
import { command } from "../../tools/cli/command.ts";
import { FORCE_FLAG, replacing, writeOutput } from "../../tools/cli/io.ts";
import { UsageError } from "../../tools/cli/flags.ts";
import { main } from "../../tools/cli/tool.ts";
import { buildUnix, isSource, LABEL, programName, type Unix, type UnixOptions } from "./recipe.ts";

const HERE = import.meta.dirname!;
/** Where FAT12 and FAT16 keep the volume's label. */
const LABEL_OFFSET = 43;

const tool = command({
  name: "build.ts",
  summary: "build the kernel and the programs, and put them on a disk that boots",
  args: "DISK [PROGRAM...]",
  details: "Each PROGRAM is a C file, or a folder of them, and goes in /bin under its own name.\n" +
    "A disk from an earlier build is replaced, with whatever has been written to it.",
  example: "deno run -A examples/unix/build.ts unix.img hello.c",
  flags: {
    optimize: { short: "O", value: "LEVEL", choices: ["0", "1", "2"], help: "as for cc (2)" },
    size: { value: "SIZE", parse: parseSize, help: "of the disk (16M, or twice what it holds)" },
    symbols: { value: "FOLDER", help: "keep the executables there, for dbg and profile" },
    ...FORCE_FLAG,
  },
  run({ flags, args: [disk, ...programs], messages }): void {
    if (isSource(disk)) throw new UsageError(`the disk comes first, and ${disk} is a source`);
    const extras = new Map(programs.map(findProgram));
    if (extras.size < programs.length) throw new UsageError("two programs have the same name");
    const optimize = flags.optimize && Number(flags.optimize) as UnixOptions["optimize"];
    const unix = buildUnix({ ...hostFiles(), extras, optimize, diskSize: flags.size });
    for (const warning of unix.warnings) messages.report(warning);
    if (flags.symbols) keepExecutables(unix, flags.symbols);
    replacing.force ||= isEarlierBuild(disk);
    writeOutput(disk, unix.disk, programs);
  },
});

/** The system's sources. An absolute path is read as it is. */
export function hostFiles(): Pick<UnixOptions, "paths" | "readFile"> {
  const paths = [...walkSync(HERE)].filter(({ isFile }) => isFile)
    .map(({ path }) => relative(HERE, path).replaceAll("\\", "/"));
  return { paths, readFile: (path) => readInclude(resolve(HERE, path)) };
}

function findProgram(path: string): [name: string, sources: string[]] {
  const { isDirectory } = onFile(path, "read", () => Deno.statSync(path));
  const names = isDirectory ? [...Deno.readDirSync(path)].map(({ name }) => name).sort() : [""];
  const sources = names.map((name) => resolve(path, name)).filter(isSource);
  if (sources.length === 0) {
    throw new DuckyError("a program is a .c file, or a folder that holds some", { file: path });
  }
  return [programName(basename(resolve(path))), sources];
}

function keepExecutables({ kernel, programs }: Unix, folder: string): void {
  onFile(folder, "write", () => Deno.mkdirSync(join(folder, "bin"), { recursive: true }));
  writeOutput(join(folder, "kernel"), writeObject(kernel));
  for (const [name, each] of programs) writeOutput(join(folder, "bin", name), writeObject(each));
}

function isEarlierBuild(disk: string): boolean {
  const start = statIfPossible(disk)?.isFile && readStart(disk, LABEL_OFFSET + LABEL.length);
  return Boolean(start && new TextDecoder().decode(start.subarray(LABEL_OFFSET)) === LABEL);
}

if (import.meta.main) await main(tool);
