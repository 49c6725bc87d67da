// examples/unix: building it, booting it, starting processes, and Lua under it and on the bare
// machine. Every time is that of a whole process, and the median of some rounds.
//
//   deno run -A tests/bench/unix.ts [--rounds=N] [build] [spawn] [lua] [make]
//
// `lua` takes the source of Debian's lua5.4. `make` runs only if it is named.

import { assertEquals } from "@std/assert";
import { cpSync } from "node:fs";
import { ROOT, scratch } from "../support/cli.ts";
import { debianSource } from "../suites/libc/debian.ts";
import { race, run, table, tool } from "./timing.ts";

const UNIX = `${ROOT}examples/unix`;
const SOURCES = `${ROOT}tests/bench/unix`;
const LUA_ROUNDS = 50;
const SPAWNS = 5000;

const rounds = Number(Deno.args.find((word) => word.startsWith("--rounds="))?.slice(9) ?? 3);
const named = Deno.args.filter((word) => !word.startsWith("-"));
const wanted = new Set(named.length > 0 ? named : ["build", "spawn", "lua"]);
using folder = scratch();

const build = (...args: string[]) =>
  run([Deno.execPath(), "run", "-A", `${UNIX}/build.ts`, ...args], folder.root);

/** What the shell prints for a line. The machine's status is the line's, which must be 0. */
function shell(disk: string, line: string, ...flags: string[]) {
  folder.write("input", `${line}\nexit\n`);
  const vm = tool("vm", "--machine-config", `${UNIX}/machine.yaml`, "--disk", disk, ...flags);
  return run(["sh", "-c", 'exec "$@" < input', "sh", ...vm], folder.root).output;
}

const cores = (count: number) => ["--set-option", `machine:cores=${count}`];

function timeBuildAndBoot() {
  const [built, booted] = race(rounds, () => build("unix.img"), () => shell("unix.img", ""));
  const row = table("Step                 ", "Seconds");
  row("build.ts", built / 1000);
  row("to the prompt, and halt", booted / 1000);
}

function timeSpawning() {
  build("unix.img", `${SOURCES}/spawn.c`);
  const row = table("Engine     ", "Cores", "Forks a second", "With exec, a second");
  for (const engine of ["interpreter", "jit"]) {
    for (const count of [1, 4]) {
      const task = (line: string) => () =>
        shell("unix.img", line, "--engine", engine, ...cores(count));
      const lines = ["spawn 0", `spawn ${SPAWNS}`, `spawn ${SPAWNS} /bin/true`];
      const [boot, ...times] = race(rounds, ...lines.map(task));
      row(engine, `${count}`, ...times.map((time) => (1000 * SPAWNS / (time - boot)).toFixed(0)));
    }
  }
}

function timeLua() {
  const filter = (path: string) => !path.endsWith("/luac.c");
  cpSync(`${debianSource("lua5.4")}/src`, folder.path("lua"), { recursive: true, filter });
  const sources = [...Deno.readDirSync(folder.path("lua"))].map(({ name }) => `lua/${name}`)
    .filter((path) => path.endsWith(".c")).sort();
  run(tool("cc", "-O2", ...sources, "-o", "bare"), folder.root);
  const timed = ["-Dmain=preempted_main", `${SOURCES}/preempt.c`, "-o", "preempted"];
  run(tool("cc", "-O2", ...sources, ...timed), folder.root);
  build("lua.img", "lua");
  run(tool("disk", "put", "lua.img", `${SOURCES}/work.lua`), folder.root);

  const settings = ["memory:size=256M", "arguments:arg1=work.lua", `arguments:arg2=${LUA_ROUNDS}`]
    .flatMap((each) => ["--set-option", each]);
  const command = `lua work.lua ${LUA_ROUNDS}`;
  const onBareMachine = (...args: string[]) =>
    run(tool("vm", ...args, "--disk", "lua.img", ...settings), folder.root).output;
  let answer = "";
  const copies = (count: number, coreCount: number) => () => {
    const output = shell("lua.img", `${command} & `.repeat(count) + "wait", ...cores(coreCount));
    assertEquals(output.split(answer).length - 1, count, output);
  };
  const [bare, ...times] = race(
    rounds,
    () => answer = onBareMachine("bare"),
    () =>
      assertEquals(onBareMachine("preempted", "--set-option=cpu:system-coprocessor=true"), answer),
    copies(1, 2),
    copies(4, 1),
    copies(4, 4),
  );
  const row = table("Lua                    ", "Seconds a copy", "Over the bare machine");
  row("on the bare machine", bare / 1000, 1);
  const cases = {
    "there, with preemption": 1,
    "as a user program": 1,
    "four copies, one core": 4,
    "four copies, four cores": 4,
  };
  Object.entries(cases).forEach(([name, count], index) =>
    row(name, times[index] / count / 1000, times[index] / count / bare)
  );
}

/** It also checks that the Makefile's executables are those of build.ts, byte for byte. */
function timeMake() {
  cpSync(UNIX, folder.path("unix"), { recursive: true });
  const ducky = `DUCKY=${tool("ducky").join(" ")}`;
  const [made] = race(1, () => run(["make", "-C", folder.path("unix"), "-j2", ducky]));
  build("unix.img", "--symbols", "symbols");
  run(["cmp", "unix/out/kernel.exe", "symbols/kernel"], folder.root);
  run(["diff", "-r", "unix/out/root/bin", "symbols/bin"], folder.root);
  shell("unix/out/unix.img", "ls /tmp | cat readme.txt");
  table("Step     ", "Seconds")("make -j2", made / 1000);
}

if (wanted.has("build")) timeBuildAndBoot();
if (wanted.has("spawn")) timeSpawning();
if (wanted.has("lua")) timeLua();
if (wanted.has("make")) timeMake();
