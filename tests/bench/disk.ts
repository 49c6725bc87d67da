// Times the disk tool beside mcopy, and how its cost grows with the number of files.
// Needs mtools, GNU time and 2 GB of scratch space:  deno run -A tests/bench/disk.ts

import { scratch, toolArgs } from "../support/cli.ts";
import { median } from "./timing.ts";

const RUNS = 5;
const LARGE_MB = 500;

using folder = scratch();

const disk = (line: string) => [Deno.execPath(), ...toolArgs("disk", ["-RW"]), ...line.split(" ")];

function run(command: string[]) {
  const start = performance.now();
  const { success, stderr } = new Deno.Command("time", {
    args: ["-f", "%M", ...command],
    cwd: folder.root,
  }).outputSync();
  const output = new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${command.join(" ")}: ${output}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(output) * 1024 / 1e6 };
}

/** The median time and the peak memory of each command. They take turns, to share the host's moods. */
function measure(commands: string[][], prepare: () => void) {
  const results = commands.map(() => [] as ReturnType<typeof run>[]);
  for (let round = 0; round < RUNS; round++) {
    commands.forEach((command, index) => {
      prepare();
      run(["sync"]);
      results[index].push(run(command));
    });
  }
  return results.map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  }));
}

function compare(title: string, ours: string, theirs: string, prepare: () => void) {
  const [tool, peer] = measure([disk(ours), ["sh", "-c", theirs]], prepare);
  console.log(
    `${title}: ${tool.seconds.toFixed(2)} s in ${tool.megabytes.toFixed(0)} MB; ` +
      `\`${theirs}\` ${peer.seconds.toFixed(2)} s; ratio ${
        (tool.seconds / peer.seconds).toFixed(2)
      }`,
  );
}

function scale(title: string, nameOf: (index: number) => string) {
  const seconds = [1000, 10000].map((count) => {
    run(["rm", "-rf", "tree"]);
    for (let index = 0; index < count; index++) folder.write(`tree/${nameOf(index)}`, `${index}`);
    const [put] = measure(
      [disk("put d.img -r tree")],
      () => run(disk("format d.img -f --size 64M")),
    );
    const [get] = measure([disk("get d.img -r tree -o out")], () => run(["rm", "-rf", "out"]));
    run(["diff", "-r", "tree", "out"]);
    return { put: put.seconds, get: get.seconds };
  });
  for (const verb of ["put", "get"] as const) {
    const [few, many] = seconds.map((each) => each[verb]);
    console.log(
      `${verb} -r, ${title}: 1,000 files ${few.toFixed(2)} s; 10,000 files ${many.toFixed(2)} s; ` +
        `ratio ${(many / few).toFixed(1)}`,
    );
  }
}

const [create] = measure([disk("create d.img -f --size 8G")], () => {});
console.log(`create 8G: ${create.seconds.toFixed(3)} s`);

run(["dd", "if=/dev/urandom", "of=large", "bs=1M", `count=${LARGE_MB}`, "status=none"]);
const clear = () => run(["rm", "-f", "out"]);
for (const flags of ["--size 1G", "--size 32G"]) {
  const title = `${LARGE_MB} MiB, ${flags}`;
  const format = () => run(disk(`format d.img -f ${flags}`));
  compare(`put ${title}`, "put d.img large", "mcopy -i d.img large ::", format);
  // put syncs, and mcopy does not.
  compare(`put ${title}`, "put d.img large", "mcopy -i d.img large :: && sync d.img", format);
  compare(`get ${title}`, "get d.img large -o out", "mcopy -i d.img ::large out", clear);
}

const shell = (
  ...lines: string[]
) => ["sh", "-c", lines.map((line) => disk(line).join(" ")).join(" | ")];
const [empty, filled] = measure([
  shell("format - --size 1G", "ls -"),
  shell("format - --size 1G", "put - large", "ls -"),
], () => {});
for (
  const [title, { seconds, megabytes }] of Object.entries({
    "1G, empty": empty,
    "1G, with put": filled,
  })
) {
  console.log(`a pipeline, ${title}: ${seconds.toFixed(2)} s in ${megabytes.toFixed(0)} MB`);
}

scale("100 a folder", (index) => `${Math.floor(index / 100)}/file ${index}.text`);
scale("one folder, clashing short names", (index) => `a long file name ${index}.text`);
