import { inFile } from "../core/common/error.ts";
import { parseInteger } from "../core/common/text/numbers.ts";
import { toPrintableJson } from "../core/common/text/printable.ts";
import { decodeSnapshot } from "../core/machine/replay/snapshot_file.ts";
import { command } from "./cli/command.ts";
import { INPUT_FLAG, onlyInput, OUTPUT_FLAGS, readInput, writeOutput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { parseDump, parsePlace } from "./coredump/dump.ts";
import { summarise } from "./coredump/summary.ts";
import { formatSummary } from "./coredump/text.ts";
import { readPlaced } from "./vm/placed.ts";

export const tool = command({
  name: "coredump",
  summary: "show what a snapshot holds",
  args: "[SNAPSHOT]",
  details: `With no part chosen, it shows the header and the cores.

ADDRESS may be SYMBOL or SYMBOL+OFFSET, and with no LENGTH all of that data is shown. w:ADDRESS,
s:ADDRESS and b:ADDRESS show a word, a short or a byte as a number. Addresses are those of the core that
faulted, or else of the one whose turn it was: virtual, if it translates.`,
  example: "vm crash.s --snapshot crash.snap\ncoredump crash.snap -C --dump 0x20000:64",
  flags: {
    ...INPUT_FLAG,
    ...OUTPUT_FLAGS,
    header: { short: "H", help: "show the machine, and why it stopped" },
    cores: { short: "C", help: "show each core's registers and open calls" },
    memory: { short: "M", help: "show which memory is in use" },
    pages: { help: "show the bytes of every page in use" },
    "empty-pages": { help: "the same, and list the pages of zeros" },
    dump: { value: "ADDRESS[:LENGTH]", repeat: true, parse: parseDump, help: "show these bytes" },
    physical: { help: "take --dump's addresses as physical" },
    core: { value: "N", parse: parseInteger, help: "take addresses as this core's" },
    mappings: { help: "show what the core's page table maps" },
    walk: {
      value: "ADDRESS",
      repeat: true,
      parse: parsePlace,
      help: "show how this is translated",
    },
    symbols: {
      value: "PATH[@ADDRESS]",
      repeat: true,
      help: "know the names of these programs too",
    },
    all: { short: "a", help: "the same as -H -C -M" },
    json: { help: "print JSON" },
  },
  async run({ flags, args, messages }): Promise<void> {
    const path = onlyInput([...args, ...flags.input]);
    const { name, bytes } = readInput(path);
    const { header, cores, memory, "empty-pages": emptyPages, dump, all, mappings, walk } = flags;
    const pages = flags.pages || emptyPages;
    const byDefault =
      !(header || cores || memory || pages || mappings || [...dump, ...walk].length > 0);
    const placed = await Promise.all(flags.symbols.map((text) => readPlaced(text, messages)));
    const summary = await inFile(name, async () =>
      summarise(await decodeSnapshot(bytes), {
        header: header || all || byDefault,
        cores: cores || all || byDefault,
        memory: memory || all,
        pages,
        emptyPages,
        dump,
        mappings,
        walk,
        core: flags.core,
        physical: flags.physical,
        programs: placed.flat(),
      }, messages.warn));
    const text = flags.json ? `${toPrintableJson(summary, 2)}\n` : formatSummary(summary);
    writeOutput(flags.output, text, [path]);
  },
});

if (import.meta.main) await main(tool);
