// `ducky NAME ...` runs tools/NAME.ts.

import { TOOLS } from "./cli/catalogue.ts";
import { command, type Group } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import { print } from "./cli/io.ts";
import { main } from "./cli/tool.ts";

const [name, ...words] = Deno.args;
if (Object.hasOwn(TOOLS, name)) await main((await TOOLS[name]()).tool, words);

const completion = command({
  name: "completion",
  summary: "print a script that lets a shell complete commands and flags",
  args: "bash|zsh",
  details: "It serves ducky-vm, ducky-as and the like too. In zsh it must come after compinit.",
  example: 'eval "$(ducky completion bash)"',
  flags: {},
  async run({ args: [shell] }): Promise<void> {
    const { SHELLS } = await import("./cli/completion.ts");
    if (!Object.hasOwn(SHELLS, shell)) throw new UsageError(`give bash or zsh, not "${shell}"`);
    print(SHELLS[shell](ducky));
  },
});

const tools = await Promise.all(Object.values(TOOLS).map(async (load) => (await load()).tool));
const ducky: Group = {
  name: "ducky",
  summary: "tools for the Ducky computer",
  example: "ducky vm hello.s",
  commands: [...tools, completion],
};
await main(ducky);
