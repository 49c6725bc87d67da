// What the benchmarks share.

import { ROOT, toolArgs } from "../support/cli.ts";

export const SOURCES = `${ROOT}tests/bench/kernels`;
/** The kernels, each with rounds for over a billion instructions. */
export const CLASSIC = {
  calls: 4000,
  sieve: 6000,
  crc: 30000,
  sort: 5000,
  matrix: 12000,
  threaded: 12000,
};
export const OTHER_SHAPES = { sprawl: 30000, forth: 300000, strings: 20000, wide: 100000 };

export const tool = (
  name: string,
  ...args: string[]
) => [Deno.execPath(), ...toolArgs(name), ...args];

/** Builds a kernel as the file `program`, and returns that. */
export function buildKernel(kernel: string, defines: string[], program: string) {
  const flags = defines.flatMap((each) => ["-D", each]);
  run(tool("as", "-g", ...flags, `${SOURCES}/${kernel}.s`, "-o", `${program}.o`));
  run(tool("ld", `${program}.o`, "-o", program));
  return program;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: number[]) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Runs a command that must succeed. */
export function run([program, ...args]: string[], cwd?: string) {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!success) throw new Error(`${program} ${args.join(" ")}: ${errors}`);
  return { output, errors };
}

/** The peak memory of a command, in MB. Needs GNU time. */
export function megabytes(command: string[], cwd?: string) {
  return Number(run(["time", "-f", "%M", ...command], cwd).errors) * 1024 / 1e6;
}

/** The median milliseconds of each task. They take turns, to share the host's moods. */
export function race(rounds: number, ...tasks: (() => unknown)[]) {
  const times = tasks.map(() => [] as number[]);
  for (let round = 0; round < rounds; round++) {
    tasks.forEach((task, index) => {
      const start = performance.now();
      task();
      times[index].push(performance.now() - start);
    });
  }
  return times.map(median);
}

/** The median seconds of each command that is given. They must all print the same. */
export function raceToSameResult(rounds: number, ...commands: (string[] | undefined)[]) {
  const outputs = new Set<string>();
  const tasks = commands.map((command) => () => command && outputs.add(run(command).output));
  const times = race(rounds, ...tasks);
  if (outputs.size !== 1) throw new Error(`the outputs differ: ${[...outputs]}`);
  return times.map((time, index) => commands[index] ? time / 1000 : NaN);
}

export function isInstalled(program: string) {
  return new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync().success;
}

/** Prints the head of a Markdown table, and returns what prints a row. */
export function table(...titles: string[]) {
  const row = (...cells: (string | number | undefined)[]) => {
    const texts = cells.map((cell) => typeof cell === "number" ? cell.toFixed(2) : cell ?? "-");
    const padded = texts.map((text, at) => text.padEnd(Math.max(titles[at].length, at ? 5 : 9)));
    console.log(`| ${padded.join(" | ")} |`);
  };
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
  return row;
}
