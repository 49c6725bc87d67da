import { inFile } from "../core/common/error.ts";
import { formatSize } from "../core/common/text/numbers.ts";
import { buildImage } from "../core/object/image.ts";
import { MAX_FILE_SIZE } from "../core/object/model.ts";
import { parseObject } from "../core/object/object_file.ts";
import { command } from "./cli/command.ts";
import { CONFIG_FLAGS } from "./cli/config_flags.ts";
import { isGiven, UsageError } from "./cli/flags.ts";
import { INPUT_FLAG, onlyInput, OUTPUT_FLAGS, readInput, writeOutput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";

export const tool = command({
  name: "img",
  summary: "turn an executable into an image: the program as it lies in memory",
  args: "[PROGRAM]",
  example: "img --bio kernel -o kernel.img",
  flags: {
    ...INPUT_FLAG,
    ...OUTPUT_FLAGS,
    bio: { help: "make it bootable: add the boot header, and pad to whole blocks" },
    binary: { short: "b", help: "accepted; it does nothing" },
    hdt: { short: "H", help: "do what `hdt build` does, with a configuration as the input" },
    ...CONFIG_FLAGS,
  },
  async run(invocation): Promise<number | void> {
    const { flags, args, messages } = invocation;
    if (flags.hdt) return await (await import("./hdt.ts")).build.run(invocation as never);
    const stray = Object.entries(flags).find(([name, value]) =>
      name in CONFIG_FLAGS && isGiven(value)
    );
    if (stray) throw new UsageError(`--${stray[0]} needs --hdt`);
    const path = onlyInput([...args, ...flags.input]);
    const { name, bytes } = readInput(path, MAX_FILE_SIZE);
    const image = inFile(name, () => buildImage(parseObject(bytes), { bio: flags.bio }));
    writeOutput(flags.output, image, [path]);
    messages.detail(`wrote an image of ${formatSize(image.length)}`);
  },
});

if (import.meta.main) await main(tool);
