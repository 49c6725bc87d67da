import { inFile } from "../core/common/error.ts";
import { hex, parseInteger, plural } from "../core/common/text/numbers.ts";
import { printable } from "../core/common/text/printable.ts";
import {
  decodeProfile,
  keyOf,
  placesOf,
  type Profile,
  withNames,
} from "../core/debug/profile/profile.ts";
import { foldedStacks, summarise, type Summary } from "../core/debug/profile/summary.ts";
import { Symbols } from "../core/machine/symbols.ts";
import { command } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import { INPUT_FLAG, print, readInput } from "./cli/io.ts";
import type { Messages } from "./cli/messages.ts";
import { main } from "./cli/tool.ts";
import { printJson } from "./disk/output.ts";

const DEFAULT_ROWS = 20;

export const tool = command({
  name: "profile",
  summary: "show where a run spent its instructions",
  args: "[PROFILE...]",
  details:
    `\`vm --profile\` writes a PROFILE. Several are added up. It holds the names of the program that
vm ran; for a kernel on a disk, or a program that the guest loaded, give -b.`,
  example:
    "vm --profile sieve.s && profile ducky.profile\nprofile ducky.profile -b kernel --folded",
  flags: {
    ...INPUT_FLAG,
    binary: {
      short: "b",
      value: "PATH[@ADDRESS]",
      repeat: true,
      help: "take names and lines from a program, or a folder of them",
    },
    top: {
      value: "N",
      parse: parseInteger,
      help: "rows in each table; 20 by default, and 0 is all",
    },
    folded: { help: "print folded stacks, for a flame graph" },
    json: { help: "print all functions and lines as JSON" },
  },
  async run({ flags, args, messages }): Promise<void> {
    if (flags.folded && flags.json) throw new UsageError("give --folded or --json, not both");
    const rows = flags.top ?? DEFAULT_ROWS;
    if (rows < 0) throw new UsageError(`--top: ${rows} is negative`);
    const paths = [...args, ...flags.input];
    if (paths.length === 0 && Deno.stdin.isTerminal()) {
      throw new UsageError("give a PROFILE, such as ducky.profile");
    }
    const read = (paths.length > 0 ? paths : ["-"]).map((path) => readInput(path))
      .map(({ name, bytes }) => inFile(name, () => decodeProfile(bytes)));
    const profiles = await named(read, flags.binary, messages);
    if (profiles.some(isMostlyUnnamed)) {
      messages.warn("most of the run has no names; give its kernel or program with -b");
    }
    if (flags.json) return printJson(summarise(profiles));
    const lines = flags.folded
      ? foldedStacks(profiles)
      : tables(summarise(profiles), rows || Infinity);
    print(lines.map((line) => `${printable(line)}\n`).join(""));
  },
});

async function named(profiles: Profile[], given: string[], messages: Messages): Promise<Profile[]> {
  if (given.length === 0) return profiles;
  const { readPlaced } = await import("./vm/placed.ts");
  const programs = (await Promise.all(given.map((text) => readPlaced(text, messages)))).flat();
  return profiles.map((profile) => {
    const symbols = new Symbols();
    for (const { program, base = profile.base, path } of programs) symbols.add(program, base, path);
    return withNames(profile, symbols.programs);
  });
}

function isMostlyUnnamed({ stacks, places }: Profile): boolean {
  const known = new Set(places.map(keyOf));
  let lead = 0;
  for (const stack of stacks) {
    lead += known.has(keyOf(placesOf(stack)[0])) ? -stack.instructions : stack.instructions;
  }
  return lead > 0;
}

function tables({ runs, instructions, functions, lines }: Summary, rows: number): string[] {
  const share = (count: number): string =>
    `${(100 * count / (instructions || 1)).toFixed(1)}%`.padStart(6);
  const amount = (count: number | string): string => String(count).padStart(13);
  const some = <T>(all: T[], row: (item: T) => string): string[] => [
    ...all.slice(0, rows).map(row),
    ...all.length > rows ? [`and ${all.length - rows} more`] : [],
  ];
  return [
    `${plural(instructions, "instruction")} in ${plural(runs, "run")}`,
    "",
    `  Self   Total ${amount("Instructions")}  Function`,
    ...some(
      functions,
      (it) => `${share(it.self)}  ${share(it.total)} ${amount(it.self)}  ${it.name}`,
    ),
    "",
    `  Self ${amount("Instructions")}  Line`,
    ...some(lines, (it) => {
      const place = it.address === undefined ? `${it.file}:${it.line}` : hex(it.address);
      const within = it.function === place ? "" : ` in ${it.function}`;
      return `${share(it.instructions)} ${amount(it.instructions)}  ${place}${within}`;
    }),
  ];
}

if (import.meta.main) await main(tool);
