// What `ld` and `cc` share of linking: the flags, the libraries and the outputs.

import { DuckyError } from "../../core/common/error.ts";
import { formatSize, hex, parseSize } from "../../core/common/text/numbers.ts";
import { isSameDestination } from "../../core/host/files.ts";
import { readInclude } from "../../core/host/includes.ts";
import { writeObject } from "../../core/object/write_object.ts";
import type { InputFile } from "../../core/toolchain/link/inputs.ts";
import type { Linked, LinkOptions } from "../../core/toolchain/link/link.ts";
import type { Script } from "../../core/toolchain/link/script.ts";
import { type Flags, type FlagValues, UsageError } from "../cli/flags.ts";
import { checkOutput, inputsRead, isStdout, readInput, writeOutput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";

export const LINK_FLAGS = {
  library: {
    short: "l",
    value: "NAME",
    repeat: true,
    help: "take what is needed from libNAME.a or libNAME.tgz",
  },
  "library-path": { short: "L", value: "DIR", repeat: true, help: "look for libraries in DIR" },
  script: { short: "T", value: "FILE", help: "place the sections as FILE says" },
  "section-base": {
    value: "NAME=ADDRESS",
    repeat: true,
    parse: parseSectionBase,
    help: "start an output section at ADDRESS",
  },
  map: { value: "FILE", help: "write the address of every section and symbol to FILE" },
} as const satisfies Flags;

export type LinkFlags = FlagValues<typeof LINK_FLAGS> & { output?: string };

/** The names under which other systems keep the parts of our one C library. */
const BUILT_IN_LIBRARIES = ["c", "m", "gcc"];

export function checkMap({ map, output, script }: LinkFlags, inputs: string[]): void {
  if (map === undefined) return;
  if (isStdout(map) ? isStdout(output) : output && isSameDestination(map, output)) {
    throw new UsageError("the map and the program need different files");
  }
  checkOutput(map, [...inputs, script]);
}

/** The files that `-l` names, and whether it names the built-in C library too. */
export function readLibraries(flags: LinkFlags): { files: InputFile[]; namesBuiltIn: boolean } {
  const files: InputFile[] = [];
  let namesBuiltIn = false;
  const folders = flags["library-path"];
  for (const name of new Set(flags.library)) {
    const names = name.startsWith(":") ? [name.slice(1)] : [`lib${name}.a`, `lib${name}.tgz`];
    const found = folders.flatMap((folder) => names.map((each) => `${folder}/${each}`)).values()
      .map((path) => ({ name: path, bytes: readInclude(path)!, isLibrary: true }))
      .find(({ bytes }) => bytes);
    if (found) {
      files.push(found);
      inputsRead.set(found.name, found.bytes);
    } else if (BUILT_IN_LIBRARIES.includes(name)) namesBuiltIn = true;
    else {
      const where = folders.length > 0 ? ` in ${folders.join(", ")}` : "";
      throw new DuckyError(`cannot find ${names.join(" or ")}${where}; -L adds a folder`);
    }
  }
  return { files, namesBuiltIn };
}

export async function linkOptions(flags: LinkFlags, messages: Messages): Promise<LinkOptions> {
  return {
    script: flags.script === undefined ? undefined : await readScript(flags.script),
    sectionBases: Object.fromEntries(flags["section-base"]),
    onProgress: (done, total) => messages.progress("linking", done, total),
  };
}

/** Neither output may replace anything that has been read. */
export async function writeLinked(
  linked: Linked,
  { output, map }: LinkFlags,
  messages: Messages,
): Promise<void> {
  for (const warning of linked.warnings) messages.report(warning);
  const inputs = [...inputsRead.keys()];
  if (map) checkOutput(map, inputs);
  writeOutput(output, writeObject(linked.program), inputs);
  if (map) writeOutput(map, (await import("../../core/toolchain/link/map.ts")).formatMap(linked));
  for (const { name, base, size } of linked.program.sections) {
    messages.detail(`${name}: ${formatSize(size)} at ${hex(base)}`);
  }
}

async function readScript(path: string): Promise<Script> {
  const { MAX_SCRIPT_SIZE, parseScript } = await import("../../core/toolchain/link/script.ts");
  const { name, bytes } = readInput(path, MAX_SCRIPT_SIZE);
  return parseScript(bytes, name);
}

function parseSectionBase(text: string): [name: string, base: number] {
  const [, name, address] = /^(.+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new DuckyError(`write NAME=ADDRESS, such as .data=0x4000, not "${text}"`);
  return [name, parseSize(address)];
}
