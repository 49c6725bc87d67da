import { inFile } from "../core/common/error.ts";
import { toPrintableJson } from "../core/common/text/printable.ts";
import { buildHdt, encodeHdt, MAX_HDT_FILE_SIZE, parseHdt } from "../core/config/hdt/hdt.ts";
import { command, type Group } from "./cli/command.ts";
import { CONFIG_FLAGS, loadConfig } from "./cli/config_flags.ts";
import { INPUT_FLAG, onlyInput, OUTPUT_FLAGS, readInput, writeOutput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";

export const build = command({
  name: "build",
  summary: "build the table for a configuration in YAML or INI",
  args: "[CONFIG]",
  example: "hdt build machine.yaml --set-option machine:cores=4 -o machine.hdt",
  flags: { ...INPUT_FLAG, ...OUTPUT_FLAGS, ...CONFIG_FLAGS },
  async run({ flags, args, messages }): Promise<void> {
    const path = onlyInput([...args, ...flags.input].concat(flags["machine-config"] ?? [])) ?? "-";
    const config = await loadConfig({ ...flags, "machine-config": path }, messages);
    const image = buildHdt(config);
    writeOutput(flags.output, image, [path]);
    messages.detail(`wrote an image of ${image.length} bytes`);
  },
});

const show = command({
  name: "show",
  summary: "print a table as YAML that builds back to the same bytes",
  args: "[HDT]",
  example: "hdt show machine.hdt",
  flags: { ...INPUT_FLAG, ...OUTPUT_FLAGS, json: { help: "print the entries as JSON" } },
  async run({ flags, args, messages }): Promise<void> {
    const path = onlyInput([...args, ...flags.input]);
    const { name, bytes } = readInput(path, MAX_HDT_FILE_SIZE);
    const table = inFile(name, () => parseHdt(bytes));
    const image = encodeHdt(table.entries);
    if (bytes.length !== image.length || image.some((byte, index) => byte !== bytes[index])) {
      const padding = `the ${image.length - table.length} zero bytes that hdt build would put`;
      messages.warn(`the table is not followed by just ${padding}`, { file: name });
    }
    const { hdtToYaml } = await import("../core/config/hdt/to_yaml.ts");
    const text = flags.json ? `${toPrintableJson(table, 2)}\n` : await hdtToYaml(table.entries);
    writeOutput(flags.output, text, [path]);
  },
});

export const tool: Group = {
  name: "hdt",
  summary: "build and show the Hardware Description Table, which tells a guest about its machine",
  example: "hdt build < machine.yaml > machine.hdt\nhdt show machine.hdt",
  commands: [build, show],
};

if (import.meta.main) await main(tool);
