import { NOT_STARTED } from "../core/machine/report.ts";
import { command } from "./cli/command.ts";
import { INPUT_FLAG, onlyInput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { MACHINE_FLAGS, RUN_FLAGS } from "./vm/flags.ts";
import { NETWORK_FLAGS, refuseNetworkFlags } from "./vm/network_flags.ts";
import { useOfStdin } from "./vm/plan.ts";
import { reportFailure } from "./vm/report.ts";
import { run } from "./vm/run.ts";
import { Session } from "./vm/session.ts";

export const tool = command({
  name: "vm",
  summary: "run a program, or boot a disk",
  args: "[PROGRAM]",
  details:
    `PROGRAM is an executable, an object, assembly or C; - reads it from stdin. With none, the
configuration's program runs, or else storage 0 is booted. A disk that is - or a pipe is kept in
memory, and --save-disk saves it.

At a terminal, Ctrl-D ends the guest's input, and Ctrl-V sends the next key as it is. SIGURG
suspends, and SIGUSR2 resumes.

Exit status:
  0-123  the guest's: the largest exit code of any core, at most 123
  124    stopped by --max-steps, --timeout or --max-output
  125    a machine fault, or a deadlock
  126    the machine could not start, or vm itself failed
  130    interrupted`,
  example: "vm hello.s\nvm --disk disk.img --timeout 10 --report run.json",
  flags: { ...INPUT_FLAG, ...MACHINE_FLAGS, ...RUN_FLAGS, ...NETWORK_FLAGS },
  failureStatus: NOT_STARTED,
  async run({ flags, args, messages }): Promise<number> {
    const program = onlyInput([...args, ...flags.input]);
    useOfStdin(flags, program);
    if (flags.network) {
      return await (await import("./vm/network.ts")).serveNetwork(flags, program, messages);
    }
    refuseNetworkFlags(flags);
    return await run(await Session.open(flags, program, messages), flags, messages);
  },
  onFailure: reportFailure,
});

if (import.meta.main) await main(tool);
