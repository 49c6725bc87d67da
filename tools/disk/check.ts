import { printable } from "../../core/common/text/printable.ts";
import type { Problem } from "../../core/disk/fat/check.ts";
import { FatVolume } from "../../core/disk/fat/volume.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/io.ts";
import { PARTITION_FLAG, withDisk } from "./open.ts";
import { isPipedIn, nameOf } from "./piped.ts";

const MAX_PROBLEMS = 1000;

export const check = command({
  name: "check",
  summary: "list what is wrong with a FAT disk",
  args: "DISK",
  details: "The exit status is 0 if nothing is wrong, and 1 otherwise.",
  example: "disk check os.img",
  flags: {
    repair: { help: "first clear away what an interrupted write has left" },
    ...PARTITION_FLAG,
  },
  run({ flags, args: [path], messages }): number {
    const isClean = (problems: Problem[]): boolean => problems.length === 0;
    const problems = withDisk(path, flags.repair ? "write" : "read", (disk) => {
      const volume = new FatVolume(disk, flags);
      if (flags.repair && volume.check().every(({ severity }) => severity !== "damage")) {
        volume.repair();
      }
      return volume.check().take(MAX_PROBLEMS).toArray();
    }, isClean);
    const tell = (finding: string): void => {
      const line = printable(`${nameOf(path)}: ${finding}`);
      // A filter's stdout is for the disk.
      if (flags.repair && isPipedIn(path)) messages.say(line);
      else print(`${line}\n`);
    };
    if (isClean(problems)) {
      if (!flags.quiet) tell("no problems found");
      return 0;
    }
    for (const { severity, message } of problems) tell(`${severity}: ${message}`);
    const advice = problems.every(({ severity }) => severity === "leftover")
      ? "no file is harmed; `disk check --repair` clears this away"
      : "copy what can be read with `disk get`, then mend the disk with fsck.fat";
    const limit = problems.length === MAX_PROBLEMS ? `stopped at ${MAX_PROBLEMS} problems; ` : "";
    if (!flags.quiet) messages.report({ severity: "note", message: limit + advice });
    return 1;
  },
});
