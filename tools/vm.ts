import { NOT_STARTED } from "../core/machine/report.ts";
import { command } from "./cli/command.ts";
import { findValue } from "./cli/flags.ts";
import { INPUT_FLAG, onlyInput } from "./cli/io.ts";
import { main } from "./cli/tool.ts";
import { MACHINE_FLAGS, RUN_FLAGS } from "./vm/flags.ts";
import { NETWORK_FLAGS, refuseNetworkFlags } from "./vm/network_flags.ts";
import { run } from "./vm/run.ts";
import { reportFailure, Session } from "./vm/session.ts";

export const tool = command({
  name: "vm",
  summary: "run a program, or boot a disk",
  args: "[PROGRAM]",
  details: `PROGRAM is an executable, an object or source; - reads it from stdin. With none, the
configuration's program runs, or else storage 0 is booted. SIGUSR1 suspends, and SIGUSR2 resumes.

Exit status:
  0-123  the guest's: the largest exit code of any core, at most 123
  124    stopped by --max-steps or --timeout
  125    a machine fault, or a deadlock
  126    the machine could not start
  130    interrupted`,
  example: "vm hello.s\nvm --disk disk.img --timeout 10 --report run.json",
  flags: { ...INPUT_FLAG, ...MACHINE_FLAGS, ...RUN_FLAGS, ...NETWORK_FLAGS },
  failureStatus: NOT_STARTED,
  async run({ flags, args, messages }): Promise<number> {
    const program = onlyInput([...args, ...flags.input]);
    if (flags.network) {
      return await (await import("./vm/network.ts")).serveNetwork(flags, program, messages);
    }
    refuseNetworkFlags(flags);
    return await run(await Session.open(flags, program, messages), flags, messages);
  },
  // Bad usage gets a report too, or a script would take the last run's for this one's.
  onFailure(error, words): void {
    const path = findValue("report", words);
    if (path) reportFailure(error, path);
  },
});

if (import.meta.main) await main(tool);
