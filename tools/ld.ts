import { DuckyError } from "../core/common/error.ts";
import { formatSize, hex, parseSize } from "../core/common/text/numbers.ts";
import { checkWritable, isSameDestination } from "../core/host/files.ts";
import { MAX_FILE_SIZE } from "../core/object/model.ts";
import { writeObject } from "../core/object/write_object.ts";
import { type ReadObject, readObjects } from "../core/toolchain/link/inputs.ts";
import { link, refuseLinked } from "../core/toolchain/link/link.ts";
import type { Script } from "../core/toolchain/link/script.ts";
import { command } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import {
  INPUT_FLAG,
  isStandardStream,
  OUTPUT_FLAGS,
  readInput,
  refuseInput,
  writeOutput,
} from "./cli/io.ts";
import { main } from "./cli/tool.ts";

export const tool = command({
  name: "ld",
  summary: "link objects and archives into an executable",
  args: "[OBJECT...]",
  details: "Without a script, the order is .text*, .rodata*, .data*, other sections, .bss*, and\n" +
    "addresses are right wherever the program is loaded. It starts at its first byte.",
  example: "ld main.o library.tgz -o program --map program.map",
  flags: {
    ...INPUT_FLAG,
    ...OUTPUT_FLAGS,
    script: { value: "FILE", help: "place the sections as FILE says" },
    "section-base": {
      value: "NAME=ADDRESS",
      repeat: true,
      parse: parseSectionBase,
      help: "start an output section at ADDRESS",
    },
    map: { value: "FILE", help: "write the address of every section and symbol to FILE" },
    archive: { help: "pack the objects into an archive (.tgz), instead of linking them" },
  },
  async run({ flags, args, messages }): Promise<void> {
    const { output, map } = flags;
    const paths = [...args, ...flags.input];
    if (paths.length === 0) paths.push("-");
    if (flags.archive && (flags.script || map || flags["section-base"].length > 0)) {
      throw new UsageError("--archive links nothing, so it takes no script, map or section base");
    }
    if (map === (output ?? "-") || map && output && isSameDestination(map, output)) {
      throw new UsageError("the map and the program need different files");
    }
    if (!isStandardStream(map)) {
      refuseInput(map, [...paths, flags.script]);
      checkWritable(map);
    }

    const script = flags.script === undefined ? undefined : await readScript(flags.script);
    const inputs = await readObjects(
      paths.values().map((path, index) => {
        messages.progress("reading", index, paths.length);
        return readInput(path, MAX_FILE_SIZE);
      }),
    );
    if (flags.archive) return writeOutput(output, await pack(inputs), paths);

    const linked = link(inputs, {
      script,
      sectionBases: Object.fromEntries(flags["section-base"]),
      onProgress: (done, total) => messages.progress("linking", done, total),
    });
    for (const warning of linked.warnings) messages.report(warning);
    writeOutput(output, writeObject(linked.program), [...paths, flags.script]);
    if (map) writeOutput(map, (await import("../core/toolchain/link/map.ts")).formatMap(linked));
    for (const { name, base, size } of linked.program.sections) {
      messages.detail(`${name}: ${formatSize(size)} at ${hex(base)}`);
    }
  },
});

async function readScript(path: string): Promise<Script> {
  const { MAX_SCRIPT_SIZE, parseScript } = await import("../core/toolchain/link/script.ts");
  const { name, bytes } = readInput(path, MAX_SCRIPT_SIZE);
  return parseScript(bytes, name);
}

async function pack(inputs: ReadObject[]): Promise<Uint8Array> {
  refuseLinked(inputs);
  const { writeArchive } = await import("../core/toolchain/link/archive.ts");
  return await writeArchive(
    inputs.map(({ member: { name, bytes } }) => ({ name: name.replace(/^.*[/\\]/s, ""), bytes })),
  );
}

function parseSectionBase(text: string): [name: string, base: number] {
  const [, name, address] = /^(.+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new DuckyError(`write NAME=ADDRESS, such as .data=0x4000, not "${text}"`);
  return [name, parseSize(address)];
}

if (import.meta.main) await main(tool);
