import { type Diagnostic, DuckyError, inFile } from "../core/common/error.ts";
import { didYouMean } from "../core/common/text/suggest.ts";
import { readInclude } from "../core/host/includes.ts";
import { MAX_CONTENT_SIZE } from "../core/object/model.ts";
import { writeObject } from "../core/object/write_object.ts";
import { assemble } from "../core/toolchain/asm/assemble.ts";
import { parseFlags } from "../core/toolchain/asm/sections.ts";
import { builtInHeader, HEADER_NAMES } from "../core/toolchain/preprocess/headers.ts";
import { MAX_SOURCE_SIZE } from "../core/toolchain/preprocess/limits.ts";
import { outputFor, parseDefine } from "./as/sources.ts";
import { command } from "./cli/command.ts";
import { type Flags, type FlagValues, UsageError } from "./cli/flags.ts";
import {
  checkOutput,
  type Input,
  INPUT_FLAG,
  OUTPUT_FLAGS,
  readInput,
  writeOutput,
} from "./cli/io.ts";
import type { Messages } from "./cli/messages.ts";
import { main } from "./cli/tool.ts";

const FLAGS = {
  ...INPUT_FLAG,
  output: { short: "o", value: "FILE", repeat: true, help: "write to FILE, one for each source" },
  force: OUTPUT_FLAGS.force,
  define: {
    short: "D",
    value: "NAME[=VALUE]",
    repeat: true,
    parse: parseDefine,
    help: "define a macro, as 1 if no value is given",
  },
  include: { short: "I", value: "DIR", repeat: true, help: "look for includes in DIR too" },
  preprocess: { short: "E", help: "only preprocess" },
  lines: { short: "g", help: "keep line numbers, for fault messages and the debugger" },
  "writable-sections": { short: "w", help: "make every section writable" },
  "mmapable-sections": { short: "m", help: "accepted; it does nothing" },
  "verify-disassemble": { help: "check that the object's listing assembles to the same bytes" },
  blob: { short: "b", help: "wrap any file in an object, instead of assembling it" },
  "blob-flags": {
    short: "B",
    value: "FLAGS",
    parse: parseFlags,
    help: "the flags of a blob's section (default rl)",
  },
  "print-header": {
    value: "NAME",
    parse: headerNamed,
    help: "print a built-in header, such as arch/tty.h",
  },
} as const satisfies Flags;

type Options = FlagValues<typeof FLAGS>;

export const tool = command({
  name: "as",
  summary: "assemble source into objects",
  args: "[SOURCE...]",
  details: "Without -o, x.s gives x.o, and stdin or a pipe goes to stdout.",
  example: "as -g -D ROUNDS=10 kernel.s\nas < kernel.s | ld | img --bio > kernel.img",
  flags: FLAGS,
  async run({ flags, args, messages }): Promise<void> {
    if (flags["print-header"]) return writeOutput(flags.output[0], flags["print-header"]);
    const sources = [...args, ...flags.input];
    if (sources.length === 0) sources.push("-");
    const outputs = outputsFor(sources, flags);

    // Nothing is written until every source has gone well, and every include is known.
    const read = [...sources];
    const products: (Uint8Array | string)[] = [];
    const failures: Diagnostic[] = [];
    const limit = flags.blob ? MAX_CONTENT_SIZE : MAX_SOURCE_SIZE;
    for (const source of sources) {
      try {
        products.push(await translate(readInput(source, limit), flags, read, messages));
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        failures.push(...error.diagnostics);
      }
    }
    if (failures.length > 0) throw new DuckyError(failures);
    for (const output of outputs) checkOutput(output, read);
    messages.endProgress();
    for (const [index, output] of outputs.entries()) {
      writeOutput(output, products[index]);
      messages.detail(`${sources[index]} -> ${output}`);
    }
  },
});

/** Adds the path of each include to `read`. */
async function translate(
  { name, bytes }: Input,
  flags: Options,
  read: string[],
  messages: Messages,
): Promise<Uint8Array | string> {
  if (flags.blob) {
    const { wrapBlob } = await import("../core/toolchain/asm/blob.ts");
    const options = { flags: flags["blob-flags"], writable: flags["writable-sections"] };
    return inFile(name, () => writeObject(wrapBlob(name, bytes, options)));
  }
  if (bytes.length === 0) throw new DuckyError("the source is empty", { file: name });
  const options = {
    name,
    defines: Object.fromEntries(flags.define),
    includeFolders: flags.include,
    lines: flags.lines,
    writable: flags["writable-sections"],
    onProgress: (done: number, total: number) => messages.progress(`reading ${name}`, done, total),
    readFile(path: string): Uint8Array | undefined {
      read.push(path);
      return readInclude(path);
    },
  };
  const translator = flags.preprocess
    ? (await import("../core/toolchain/preprocess/preprocess.ts")).preprocess
    : assemble;
  const result = translator(bytes, options);
  for (const warning of result.warnings) messages.report(warning);
  if ("text" in result) return result.text;
  if (result.object.sections.length === 0) {
    messages.warn("the source has no instruction and no data", { file: name });
  }
  if (flags["verify-disassemble"]) {
    (await import("./as/verify.ts")).verifyListing(name, result.object);
  }
  return inFile(name, () => writeObject(result.object));
}

function outputsFor(sources: string[], flags: Options): string[] {
  if (flags.blob && flags.preprocess) throw new UsageError("-b and -E cannot be used together");
  if (!flags.blob && flags["blob-flags"] !== undefined) throw new UsageError("-B needs -b");
  if (flags.output.length > 0 && flags.output.length !== sources.length) {
    throw new UsageError(
      `give one -o for each source, not ${flags.output.length} for ${sources.length}; ` +
        "`ld` joins objects into one program",
    );
  }
  if (flags.preprocess && flags.output.length === 0) return sources.map(() => "-");
  const outputs = flags.output.length > 0
    ? flags.output
    : sources.map((each) => outputFor(each, ".o"));
  const repeated = outputs.find((output, index) => outputs.indexOf(output) !== index);
  if (repeated) throw new UsageError(`two sources would both be written to ${repeated}`);
  return outputs;
}

function headerNamed(name: string): string {
  const header = builtInHeader(name) ?? builtInHeader(`arch/${name}`);
  if (header) return header;
  const advice = didYouMean(name, HEADER_NAMES) || `; they are ${HEADER_NAMES.join(", ")}`;
  throw new DuckyError(`there is no built-in header ${name}${advice}`);
}

if (import.meta.main) await main(tool);
