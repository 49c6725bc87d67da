import { type Diagnostic, DuckyError } from "../core/common/error.ts";
import { readInclude } from "../core/host/includes.ts";
import type { ObjectFile } from "../core/object/model.ts";
import { lineReader } from "../core/toolchain/build_c.ts";
import { readObjects, sortObjects } from "../core/toolchain/link/inputs.ts";
import type { Linked, LinkInput } from "../core/toolchain/link/link.ts";
import { linkC } from "../core/toolchain/link_c.ts";
import { FLAGS } from "./cc/flags.ts";
import { argumentsOf, type File, readArgument } from "./cc/inputs.ts";
import type { CommandLine } from "./cc/options.ts";
import { Outputs } from "./cc/outputs.ts";
import { scanLikeGcc } from "./cc/scan.ts";
import { stageOf, translateFile } from "./cc/translate.ts";
import { command } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import { checkOutput, inputsRead } from "./cli/io.ts";
import type { Messages } from "./cli/messages.ts";
import { main, VERSION } from "./cli/tool.ts";
import { checkMap, linkOptions, readLibraries, writeLinked } from "./ld/linking.ts";

export const tool = command({
  name: "cc",
  summary: "compile C, and link it with the C library",
  args: "[FILE...]",
  details: "A FILE is C, assembly, an object or an archive; with none, C is read from stdin.\n" +
    "Without -o, a program goes to stdout, and -c turns x.c into x.o. The flags are gcc's, and\n" +
    "those of gcc's that cannot change a correct program's meaning are accepted too.",
  example: 'cc -O2 -g -Wall main.c list.c -o program\nmake CC="ducky cc"',
  flags: FLAGS,
  scan: scanLikeGcc,
  async run(line): Promise<void> {
    const { flags, args, tokens, messages } = line;
    if (tokens.length === 1 && flags.verbose) return messages.say(`ducky cc ${VERSION}`);
    const stage = stageOf(line);
    if (stage === "link") checkMap(flags, args);
    if (stage !== "check") checkOutput(flags.output, args);
    const files = argumentsOf(tokens).map(readArgument).filter((file) =>
      isUsed(file, line, messages)
    );
    if (
      flags.output !== undefined && files.length > 1 && (stage === "object" || stage === "assembly")
    ) {
      throw new UsageError(
        `-o names one file, and ${flags.assembly ? "-S" : "-c"} makes one for each source`,
      );
    }

    const outputs = new Outputs(line);
    const objects = new Map<File, ObjectFile>();
    const failures: Diagnostic[] = [];
    for (const file of files.filter(({ language }) => language)) {
      try {
        const translation = translateFile(file, line, messages);
        outputs.add(file, translation);
        if (typeof translation.product !== "string") objects.set(file, translation.product);
      } catch (error) {
        if (!(error instanceof DuckyError) || error instanceof UsageError) throw error;
        failures.push(...error.diagnostics);
      }
    }
    if (failures.length > 0) throw new DuckyError(failures);
    const linked = stage === "link" && await linkFiles(files, objects, line, messages);
    outputs.write(messages);
    if (linked) await writeLinked(linked, flags, messages);
  },
});

/** A file may be further along than the stage at which the work stops. */
function isUsed({ name, language }: File, line: CommandLine, messages: Messages): boolean {
  const stage = stageOf(line);
  const needsC = stage === "assembly" || stage === "ssa";
  if (stage === "link" || language === "c" || (language && !needsC)) return true;
  messages.warn(`this is not used, since it is not ${needsC ? "C" : "source"}`, { file: name });
  return false;
}

async function linkFiles(
  files: File[],
  compiled: Map<File, ObjectFile>,
  { flags }: CommandLine,
  messages: Messages,
): Promise<Linked> {
  const { files: libraryFiles, namesBuiltIn } = readLibraries(flags);
  const read = await readObjects([...files.filter(({ language }) => !language), ...libraryFiles]);
  const { inputs: built, libraries } = sortObjects(read);
  const byFile = Map.groupBy(built, ({ file }) => file);
  const inputs = files.flatMap((file): LinkInput[] =>
    compiled.has(file) ? [{ name: file.name, object: compiled.get(file)! }] : byFile.get(file) ?? []
  );
  return linkC(inputs, {
    ...await linkOptions(flags, messages),
    libraries,
    startFiles: !flags.nostdlib && !flags.nostartfiles,
    standardLibrary: namesBuiltIn || (!flags.nostdlib && !flags.nodefaultlibs),
    lineText: lineReader((path) => inputsRead.get(path) ?? readInclude(path)),
  });
}

if (import.meta.main) await main(tool);
