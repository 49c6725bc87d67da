import { hex } from "../core/common/text/numbers.ts";
import { printable, toPrintableJson } from "../core/common/text/printable.ts";
import { formatRow, listing } from "../core/object/listing.ts";
import { DEBUG_SECTION, MAX_FILE_SIZE } from "../core/object/model.ts";
import { type ReadObject, readObjects } from "../core/toolchain/link/inputs.ts";
import { command } from "./cli/command.ts";
import { INPUT_FLAG, OUTPUT_FLAGS, readInput, streamOutput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { type Order, tableOf } from "./objdump/report.ts";
import { formatTable } from "./objdump/table.ts";

const PARTS = ["header", "sections", "symbols", "relocations", "disassemble"] as const;
type Part = typeof PARTS[number];

const LINES_A_WRITE = 1024;

export const tool = command({
  name: "objdump",
  summary: "show what is in objects, executables and archives",
  args: "[FILE...]",
  details: "With no flag it shows the header and the sections. The output of -D alone assembles\n" +
    "back to the same bytes.",
  example: "objdump -s -D kernel",
  flags: {
    ...INPUT_FLAG,
    ...OUTPUT_FLAGS,
    header: { short: "H", help: "show the file's header" },
    sections: { short: "S", help: "show the sections" },
    symbols: { short: "s", help: "show the symbols" },
    relocations: { short: "r", help: "show the relocations" },
    disassemble: { short: "D", help: "show the code and the data as assembly" },
    all: { short: "a", help: "show all of these" },
    "sort-sections": { value: "KEY", choices: ["index", "base"], help: "order the sections" },
    "sort-symbols": { value: "KEY", choices: ["name", "address"], help: "order the symbols" },
    "full-strings": { help: "accepted; strings are never cut short" },
    json: { help: "print a JSON array, with an element for each object" },
  },
  async run({ flags, args }): Promise<void> {
    const paths = [...args, ...flags.input];
    if (paths.length === 0) paths.push("-");
    const files = await readObjects(paths.values().map((path) => readInput(path, MAX_FILE_SIZE)));
    const chosen = PARTS.filter((part) => flags[part] || flags.all);
    const parts: Part[] = chosen.length > 0 ? chosen : ["header", "sections"];
    const order = { sections: flags["sort-sections"], symbols: flags["sort-symbols"] };
    const lines = (flags.json ? asJson : asText)(files, parts, order);
    streamOutput(flags.output, inChunks(lines), paths);
  },
});

/** A listing can be many times the size of its file, so it is never held whole. */
function* inChunks(lines: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let held: string[] = [];
  for (const line of lines) {
    if (held.push(`${line}\n`) < LINES_A_WRITE) continue;
    yield encoder.encode(held.join(""));
    held = [];
  }
  yield encoder.encode(held.join(""));
}

function* asText(files: ReadObject[], parts: Part[], order: Order): Generator<string> {
  for (const file of files) {
    const { kind, sections } = file.object;
    if (file !== files[0]) yield "";
    yield `// ${printable(file.name)}: a Ducky ${kind}`;
    for (const part of parts) {
      yield "";
      if (part !== "disassemble") {
        yield `${part[0].toUpperCase()}${part.slice(1)}:`;
        yield* formatTable(tableOf(file, part, order));
        continue;
      }
      if (kind === "executable") {
        const bases = sections.filter(({ name }) => name !== DEBUG_SECTION).map(({ name, base }) =>
          `--section-base ${name}=${hex(base, 1)}`
        );
        yield `// For the same layout: ld ${printable(bases.join(" "))}`;
      }
      for (const row of listing(file.object)) yield formatRow(row);
    }
  }
}

/** One entry a line. */
function* asJson(files: ReadObject[], parts: Part[], order: Order): Generator<string> {
  yield "[";
  for (const file of files) {
    yield `  {\n    "file": ${toPrintableJson(file.name)},`;
    for (const part of parts) {
      const comma = part === parts.at(-1) ? "" : ",";
      if (part === "header") {
        yield `    "header": ${toPrintableJson(tableOf(file, part, order)[0])}${comma}`;
        continue;
      }
      yield `    "${part === "disassemble" ? "disassembly" : part}": [`;
      let held: string | undefined;
      const entries = part === "disassemble" ? listing(file.object) : tableOf(file, part, order);
      for (const entry of entries) {
        if (held) yield `${held},`;
        held = `      ${toPrintableJson(entry)}`;
      }
      if (held) yield held;
      yield `    ]${comma}`;
    }
    yield file === files.at(-1) ? "  }" : "  },";
  }
  yield "]";
}

if (import.meta.main) await main(tool);
