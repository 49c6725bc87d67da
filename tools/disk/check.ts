import { printable } from "../../core/common/text/printable.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/io.ts";
import { withVolume } from "./open.ts";

const MAX_PROBLEMS = 1000;

export const check = command({
  name: "check",
  summary: "list what is wrong with a FAT disk",
  args: "DISK",
  details: "The exit status is 0 if nothing is wrong, and 1 otherwise.",
  example: "disk check os.img",
  flags: { repair: { help: "first clear away what an interrupted write has left" } },
  run({ flags, args: [path], messages }): number {
    const problems = withVolume(path, flags.repair ? "write" : "read", (volume) => {
      if (flags.repair && volume.check().every(({ severity }) => severity !== "damage")) {
        volume.repair();
      }
      return volume.check().take(MAX_PROBLEMS).toArray();
    });
    if (problems.length === 0) {
      if (!flags.quiet) print(`${printable(path)}: no problems found\n`);
      return 0;
    }
    for (const { severity, message } of problems) {
      print(`${printable(`${path}: ${severity}: ${message}`)}\n`);
    }
    const advice = problems.every(({ severity }) => severity === "leftover")
      ? "no file is harmed; `disk check --repair` clears this away"
      : "copy what can be read with `disk get`, then mend the disk with fsck.fat";
    const limit = problems.length === MAX_PROBLEMS ? `stopped at ${MAX_PROBLEMS} problems; ` : "";
    if (!flags.quiet) messages.report({ severity: "note", message: limit + advice });
    return 1;
  },
});
