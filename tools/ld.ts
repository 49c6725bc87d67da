import { DuckyError } from "../core/common/error.ts";
import { MAX_FILE_SIZE } from "../core/object/model.ts";
import { hasCMain } from "../core/toolchain/language.ts";
import {
  type InputFile,
  type ReadObject,
  readObjects,
  sortObjects,
} from "../core/toolchain/link/inputs.ts";
import {
  link,
  type Linked,
  type LinkInput,
  type LinkOptions,
  refuseLinked,
} from "../core/toolchain/link/link.ts";
import { command } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import { INPUT_FLAG, OUTPUT_FLAGS, readInput, writeOutput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { checkMap, LINK_FLAGS, linkOptions, readLibraries, writeLinked } from "./ld/linking.ts";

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
    ...LINK_FLAGS,
    archive: { help: "pack the objects into an archive (.tgz), instead of linking them" },
  },
  async run({ flags, args, messages }): Promise<void> {
    const paths = [...args, ...flags.input];
    if (paths.length === 0) paths.push("-");
    const { script, map, library, "section-base": bases } = flags;
    if (flags.archive && (script || map || bases.length > 0 || library.length > 0)) {
      throw new UsageError(
        "--archive links nothing, so it takes no script, map, section base or library",
      );
    }
    checkMap(flags, paths);

    const options = await linkOptions(flags, messages);
    const { files, namesBuiltIn } = readLibraries(flags);
    function* read(): Generator<InputFile> {
      for (const [index, path] of paths.entries()) {
        messages.progress("reading", index, paths.length);
        yield readInput(path, MAX_FILE_SIZE);
      }
      yield* files;
    }
    const objects = await readObjects(read());
    if (flags.archive) return writeOutput(flags.output, await pack(objects), paths);

    const { inputs, libraries } = sortObjects(objects);
    if (inputs.length === 0) {
      throw new DuckyError("there is no object to link; a library gives only what objects need");
    }
    if (namesBuiltIn) {
      libraries.push((await import("../core/toolchain/library/objects.ts")).C_LIBRARY);
    }
    await writeLinked(linkOrAdvise(inputs, { ...options, libraries }), flags, messages);
  },
});

function linkOrAdvise(inputs: LinkInput[], options: LinkOptions): Linked {
  try {
    return link(inputs, options);
  } catch (error) {
    const isUndefined = error instanceof DuckyError && error.message.includes("undefined symbol");
    if (!isUndefined || !inputs.some(({ object }) => hasCMain(object))) throw error;
    const message = "this is a C program; `cc` links it with the C library and its start-up code";
    throw new DuckyError([...error.diagnostics, { severity: "note", message }]);
  }
}

async function pack(inputs: ReadObject[]): Promise<Uint8Array> {
  refuseLinked(inputs);
  const { writeArchive } = await import("../core/toolchain/link/archive.ts");
  return await writeArchive(
    inputs.map(({ member: { name, bytes } }) => ({ name: name.replace(/^.*[/\\]/s, ""), bytes })),
  );
}

if (import.meta.main) await main(tool);
