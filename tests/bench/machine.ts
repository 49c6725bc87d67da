// Times the machine around the CPU: start-up, DMA, the console, idling, the driver and recording.
// Needs GNU time, and Linux for the idle figure:  deno run -A tests/bench/machine.ts [WORD...]

import { FileStorage } from "../../core/disk/file_storage.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { Driver, writeObject } from "../../mod.ts";
import { ROOT, scratch, toolArgs } from "../support/cli.ts";
import { machineOf, programOf } from "../support/machine.ts";
import { COPY } from "../support/vm.ts";
import * as timing from "./timing.ts";
import { median, megabytes, race } from "./timing.ts";

const DISK_SIZE = 64 << 20;
const FILTER =
  "again: KEY(r0, STATUS)  bz again  cmp r0, 2  be done  KEY(r0, DATA)  PUT(r0)  j again  done: hlt 0";

using folder = scratch();

const deno = (...args: string[]) => [Deno.execPath(), ...args];

function vm(name: string, source: string, ...flags: string[]) {
  return deno(...toolArgs("vm"), folder.write(name, writeObject(programOf(source))), ...flags);
}

const run = (command: string[]) => timing.run(command, folder.root);

function startUp() {
  const empty = deno("run", "-q", "--config", `${ROOT}deno.json`, folder.write("empty.ts", ""));
  const hello = vm("hello", "SAY('h')  SAY('i')  SAY(10)  hlt 0");
  timing.run(deno("task", "-q", "build"), ROOT);
  const options = ["-q", "-A", "--no-config", "--no-lock", "--v8-flags=--no-lazy"];
  const packed = deno("run", ...options, `${ROOT}dist/vm.js`, "hello");
  const [base, ours, bundled] = race(101, () => run(empty), () => run(hello), () => run(packed));
  console.log(`an empty file: ${base.toFixed(1)} ms`);
  console.log(`hello, from the sources: ${(ours / base).toFixed(2)} times that`);
  console.log(`hello, from the package's bundle: ${(bundled / base).toFixed(2)} times that`);
  for (const [size, flags] of [["16M", []], ["1G", ["--set-option=memory:size=1G"]]] as const) {
    run([...hello, ...flags]);
    const more = megabytes([...hello, ...flags]) - megabytes(empty);
    console.log(`hello in ${size}: ${more.toFixed(1)} MB more memory`);
  }
}

function dma() {
  const path = folder.write("disk", new Uint8Array(DISK_SIZE).fill(1));
  using disk = DiskFile.open(path, { writable: false });
  using file = Deno.openSync(path);
  for (const blocks of [1, 4, 16, 32, 64, 512]) {
    const { machine } = machineOf(
      `BIO(SID, 0)  BIO(COUNT, ${blocks})  BIO(ADDR, 0x40000)  li r2, 0x24  lc r3, ${
        DISK_SIZE / 1024
      }
       pass: li r1, 0
       again: stw r29[BIO_MMIO_BLOCK], r1  stw r29, r2  add r1, ${blocks}  cmp r1, r3  bl again
       j pass`,
      { storages: { 0: new FileStorage(disk, true) } },
    );
    const chunk = new Uint8Array(1024 * blocks);
    const [host, ours] = race(9, () => {
      file.seekSync(0, Deno.SeekMode.Start);
      while (file.readSync(chunk));
    }, () => machine.run(5 * DISK_SIZE / chunk.length + 2, performance.now() + 60_000));
    const speed = (DISK_SIZE / 1e3 / ours).toFixed(0);
    console.log(`DMA by ${blocks} KiB: ${speed} MB/s, ${(host / ours).toFixed(2)} of the host's`);
  }
}

function terminal() {
  folder.write("input", Uint8Array.from({ length: 10_000_000 }, (_, at) => at % 251));
  for (const [ports, source] of [["data", COPY], ["status and data", FILTER]]) {
    const filter = ["sh", "-c", 'cat input | "$@" | cmp - input', "sh", ...vm("filter", source)];
    const [time] = race(5, () => run(filter));
    console.log(`10 MB through keyboard (${ports}) and TTY: ${time.toFixed(0)} ms`);
  }
}

async function idle() {
  for (const [waker, irq] of [["the keyboard", "KBD_IRQ"], ["100 ticks a second", "RTC_IRQ"]]) {
    const source = `HANDLE(${irq}, woken)  sti  again: idle  j again  woken: retint`;
    const [program, ...args] = vm("idle", source);
    const child = new Deno.Command(program, { args, stdin: "piped" }).spawn();
    const nanosecondsAfter = async (seconds: number) => {
      await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
      const tasks = `/proc/${child.pid}/task`;
      return [...Deno.readDirSync(tasks)]
        .map(({ name }) => parseInt(Deno.readTextFileSync(`${tasks}/${name}/schedstat`)))
        .reduce((total, each) => total + each);
    };
    const before = await nanosecondsAfter(1);
    const share = (await nanosecondsAfter(4) - before) / 4e9;
    child.kill();
    await child.status;
    console.log(`idle, waiting for ${waker}: ${(100 * share).toFixed(2)}% of a core`);
  }
}

/** What the driver adds to the same work done in one call of `run`. */
async function driver() {
  const steps = 2e9;
  const { machine } = machineOf("again: mul r0, 33  add r0, r1  dec r1  j again");
  const ratios = [];
  for (let round = 0; round < 7; round++) {
    const [alone] = race(1, () => machine.run(steps));
    const start = performance.now();
    await new Driver(machine).run(machine.instructions + steps);
    ratios.push((performance.now() - start) / alone);
  }
  console.log(`the driver: ${(100 * (median(ratios) - 1)).toFixed(1)}% more`);
}

function recording() {
  const source = `HANDLE(RTC_IRQ, tick)  sti  lc r1, 1500000000
    again: mul r0, 33  add r0, r1  dec r1  bnz again  hlt 0
    tick: retint`;
  const reading = `BIO(SID, 0)  BIO(COUNT, 64)  BIO(ADDR, 0x40000)  li r2, 0x24  lc r3, ${
    DISK_SIZE / 1024
  }
    again: stw r29[BIO_MMIO_BLOCK], r1  stw r29, r2  add r1, 64  cmp r1, r3  bl again  hlt 0`;
  folder.write("disk", new Uint8Array(DISK_SIZE).fill(1));
  recordingOf("computing under a timer", vm("work", source));
  recordingOf("doing nothing but read 64 MiB", vm("read", reading, "--disk", "disk"));
}

function recordingOf(what: string, plain: string[]) {
  const [without, recorded] = race(7, () => run(plain), () => run([...plain, "--record", "log"]));
  const cost = (100 * (recorded / without - 1)).toFixed(1);
  console.log(`recording a run of ${without.toFixed(0)} ms, ${what}: ${cost}% more`);
}

for (const benchmark of [startUp, dma, terminal, idle, driver, recording]) {
  if (Deno.args.length === 0 || Deno.args.includes(benchmark.name)) await benchmark();
}
