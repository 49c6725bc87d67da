// The debugger on Lua, on the bare machine and as a user program of examples/unix: `continue` beside
// `vm`, and how soon it goes back after a billion instructions.
//
//   deno run -A tests/bench/debugger_lua.ts [--keep=FOLDER] [--rounds=N] [bare] [unix] [cost] [back]
//
// It takes the source of Debian's lua5.4, and needs Linux and GNU time. With --keep, it builds only once.

import { cpSync, existsSync } from "node:fs";
import { ROOT, scratch, spawnTool } from "../support/cli.ts";
import { talkTo } from "../support/vm.ts";
import { debianSource } from "../suites/libc/debian.ts";
import { median, run, table, tool } from "./timing.ts";

const RUNS = Number(Deno.args.find((word) => word.startsWith("--rounds="))?.slice(9) ?? 3);
const LUA_ROUNDS = 50;
const BILLION = 1_000_000_000;
const UNIX = `${ROOT}examples/unix`;
const STEPS = ["back", "back", "reverse-next", "reverse-step", "reverse-finish", "back 1000000"];

using folder = scratch();
const root = Deno.args.find((word) => word.startsWith("--keep="))?.slice(7) ?? folder.root;
const chosen = (...choices: string[]) =>
  choices.filter((word) =>
    Deno.args.includes(word) || !choices.some((it) => Deno.args.includes(it))
  );

const GUESTS = {
  bare: {
    flags: ["bare", "--set-option", "memory:size=256M"].concat(
      ["arg1=work.lua", `arg2=${LUA_ROUNDS}`].flatMap((it) => ["--set-option", `arguments:${it}`]),
    ),
    symbols: [],
    typed: [],
  },
  unix: {
    flags: ["--machine-config", `${UNIX}/machine.yaml`],
    symbols: ["--symbols", "symbols/kernel", "--symbols", "symbols/bin@0x20000"],
    typed: [`lua work.lua ${LUA_ROUNDS}`, "exit"],
  },
};
const DISK = ["--disk", "lua.img", "--scratch"];

function build() {
  const filter = (path: string) => !path.endsWith("/luac.c");
  cpSync(`${debianSource("lua5.4")}/src`, `${root}/lua`, { recursive: true, filter });
  const sources = [...Deno.readDirSync(`${root}/lua`)].map(({ name }) => `lua/${name}`)
    .filter((path) => path.endsWith(".c")).sort();
  run(
    [Deno.execPath(), "run", "-A", `${UNIX}/build.ts`, "lua.img", "lua", "--symbols", "symbols"],
    root,
  );
  run(tool("disk", "put", "lua.img", `${ROOT}tests/bench/unix/work.lua`), root);
  run(tool("cc", "-g", "-O2", ...sources, "-o", "bare"), root);
}

/** Seconds on the clock, and of processor time. */
function time(command: string[], lines: string[]) {
  const input = folder.write("input", lines.map((line) => `${line}\n`).join(""));
  const timed = ["time", "-f", "%e %U %S", ...command];
  const { errors } = run(["sh", "-c", `exec "$@" < ${input}`, "sh", ...timed], root);
  const [elapsed, user, system] = errors.split(" ").map(Number);
  return [elapsed, user + system];
}

function cost(names: string[]) {
  const row = table("Guest", "vm, s", "dbg over vm", "vm, s of processor", "dbg over vm");
  for (const name of names) {
    const { flags, symbols, typed } = GUESTS[name];
    // Neither point is hit.
    const script = [
      "break luaD_throw",
      "watch physical(0x7F00)",
      ...typed.map((it) => `input ${it}`),
    ];
    const runs = Array.from({ length: RUNS }, () => [
      ...time(tool("vm", ...flags, ...DISK), typed),
      ...time(tool("dbg", ...flags, ...DISK, ...symbols), [...script, "continue"]),
    ]);
    const [vm, vmProcessor, dbg, dbgProcessor] = runs[0].map((_, at) =>
      median(runs.map((it) => it[at]))
    );
    row(name, vm, dbg / vm, vmProcessor, dbgProcessor / vmProcessor);
  }
}

/** Milliseconds that a process's main thread has run for. */
function processorTime(pid: number) {
  return Math.round(parseInt(Deno.readTextFileSync(`/proc/${pid}/schedstat`)) / 1e6);
}

/** Each time is on the clock, and in brackets the processor's. */
async function back(names: string[]) {
  const row = table("Guest", ...STEPS.map((step) => `${step}, ms`), "History");
  for (const name of names) {
    const { flags, symbols, typed } = GUESTS[name];
    await using dbg = talkTo(spawnTool("dbg", [...flags, ...DISK, ...symbols], { cwd: root }));
    await dbg.type(
      `${typed.map((it) => `input ${it}\n`).join("")}stepi ${BILLION}\ninfo history\n`,
    );
    const [, history] = await dbg.stdout.until(/At instruction 1000000000;[^]*, in (.*) of/);
    const times = [];
    for (const [number, step] of STEPS.entries()) {
      const [start, used] = [performance.now(), processorTime(dbg.child.pid)];
      await dbg.type(`${step}\nprint/d 7700${number}\n`);
      await dbg.stdout.until(new RegExp(`^7700${number}$`, "m"));
      const elapsed = performance.now() - start;
      times.push(`${elapsed.toFixed(0)} (${processorTime(dbg.child.pid) - used})`);
    }
    row(name, ...times, history);
  }
}

if (!existsSync(`${root}/bare`)) build();
const names = chosen("bare", "unix");
if (chosen("cost", "back").includes("cost")) cost(names);
if (chosen("cost", "back").includes("back")) await back(names);
