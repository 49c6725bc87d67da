// Times the kernels in the workbench, in Chromium, beside the command line, and measures how long
// the page goes without a frame while a guest spins or floods the console. It also times the Unix
// example: a whole build, one after an edit, and the boot.
//
//   deno run -A tests/bench/workbench.ts
//
// The workbench is timed from a press of Run to the halt, and `vm` as a whole process.

import { encodeWork } from "../../tools/serve/saved/format.ts";
import { ROOT, scratch, toolArgs } from "../support/cli.ts";
import { launch, openTab, PROFILE, serve } from "../tools/serve/support.ts";
import { CLASSIC, geometricMean, median, race, run, table } from "./timing.ts";

const RUNS = 3;
const WATCH_MS = 3000;
const PRINTING = (text: string) =>
  `#include "arch/tty.h"
main: li r0, TTY_MMIO_ADDRESS  la r1, text
next: lb r2, r1  bz main  stb r0, r2  inc r1  j next
text: .string "${text}"`;
const NUISANCES = {
  "spins": "spin: j spin",
  "floods lines": PRINTING("All work and no play makes Jack a dull boy.\\n"),
  "floods escapes": PRINTING("\\x1b[31mx\\x1b[500b\\x1b[500S\\x1b[2J"),
};

const source = (name: string) => Deno.readTextFileSync(`${ROOT}tests/bench/kernels/${name}`);

using folder = scratch();
await using server = await serve();
await using browser = await launch();
const context = await browser.newContext(PROFILE);
await using tab = await openTab(context, server.url);

/** Makes a project of the text, both in the page and in the folder. */
async function open(name: string, text: string) {
  const files = [{ path: "main.s", text }, { path: "frame.inc", text: source("frame.inc") }];
  for (const { path, text } of files) folder.write(path, text);
  const projects = [{ name, target: "program" as const, main: "main.s", files }];
  await tab.press("Project menu");
  await tab.upload("Open saved work…", "work.json", await encodeWork({ projects, disks: [] }));
  await tab.page.waitForURL(({ hash }) => decodeURIComponent(hash) === `#${name}`);
  await tab.shows("#state", "Ready");
}

const TIME_A_RUN = `new Promise((resolve) => {
  const start = performance.now();
  const look = () => state.textContent.startsWith("Halted") && resolve(performance.now() - start);
  new MutationObserver(look).observe(state, { childList: true });
  run.click();
})`;

const WATCH_FRAMES = `(async () => {
  const gaps = [];
  run.click();
  for (let last = performance.now(), end = last + ${WATCH_MS}; last < end; last += gaps.at(-1)) {
    await new Promise(requestAnimationFrame);
    gaps.push(performance.now() - last);
  }
  return gaps;
})()`;

async function seconds(act: () => Promise<unknown>, selector: string, text: string) {
  const start = performance.now();
  await act();
  await tab.page.evaluate(`(async () => {
    const shown = document.querySelector("${selector}");
    while (!shown.textContent.includes("${text}")) await new Promise(requestAnimationFrame);
  })()`);
  return (performance.now() - start) / 1000;
}

const unixRow = table("the Unix example", "s");
await tab.pick("Disks");
unixRow(
  "build",
  await seconds(() => tab.page.selectOption("#project", "unix"), "#listing", "bin/"),
);
unixRow("boot", await seconds(() => tab.press("Run"), ".xterm-rows", "$"));
await tab.press("Reset");
await tab.shows("#state", "Ready");
await tab.page.selectOption("#file", "bin/true.c");
await tab.write("int main(void) { return 0; }");
unixRow("edit, build and boot", await seconds(() => tab.press("Run"), ".xterm-rows", "$"));
await tab.pick("Registers");

const speedRow = table("kernel", "vm, s", "workbench, s", "share of vm's speed");
const shares = [];
for (const [name, rounds] of Object.entries(CLASSIC)) {
  await open(name, `#define ROUNDS ${rounds}\n${source(`${name}.s`)}`);
  let checksum = "";
  const command = [Deno.execPath(), ...toolArgs("vm"), folder.path("main.s")];
  const [commandLine] = race(RUNS, () => checksum = run(command).output.trim());
  const times: number[] = [];
  while (times.length < RUNS) {
    times.push(await tab.page.evaluate(TIME_A_RUN));
    await tab.prints(checksum);
    await tab.press("Reset");
    await tab.shows("#state", "Ready");
  }
  shares.push(commandLine / median(times));
  speedRow(name, commandLine / 1000, median(times) / 1000, shares.at(-1));
}
speedRow("mean", undefined, undefined, geometricMean(shares));

const frameRow = table("while a guest", "median frame, ms", "longest frame, ms");
for (const [name, text] of Object.entries(NUISANCES)) {
  await open(name, text);
  const gaps: number[] = await tab.page.evaluate(WATCH_FRAMES);
  frameRow(name, median(gaps), Math.max(...gaps));
}
