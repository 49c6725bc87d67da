import { command } from "./cli/command.ts";
import { onlyInput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { DBG_FLAGS } from "./dbg/flags.ts";
import { reportFailure } from "./vm/report.ts";

export const tool = command({
  name: "dbg",
  summary: "debug a program or a disk, forwards and backwards",
  args: "[PROGRAM]",
  details:
    `It takes vm's arguments, and starts before the first instruction. Commands come from the terminal,
or from --commands or stdin as a script; \`help\` lists them. --timeout limits each command that
runs the machine.

The exit status is 1 if a command of a script failed. The guest's status is in --report.`,
  example: `dbg hello.s
printf 'continue\\nwatch count\\nreverse-continue\\n' | dbg --disk os.img --symbols kernel`,
  flags: DBG_FLAGS,
  async run({ flags, args, messages }): Promise<number> {
    const program = onlyInput([...args, ...flags.input]);
    if (flags.dap) return await (await import("./dbg/dap/adapter.ts")).serve(flags, program);
    return await (await import("./dbg/console.ts")).runConsole(flags, program, messages);
  },
  onFailure: reportFailure,
});

if (import.meta.main) await main(tool);
