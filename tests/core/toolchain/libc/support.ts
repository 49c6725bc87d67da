// Builds the C programs beside this file, for Ducky and for the host, and judges one by the other.
// The tests give these few cases, and tests/suites/libc many.

import { assert, assertEquals } from "@std/assert";
import { readInclude } from "../../../../core/host/includes.ts";
import { buildC } from "../../../../core/toolchain/build_c.ts";
import {
  buildDisk,
  createMachine,
  type CreateOptions,
  FatVolume,
  MemoryStorage,
} from "../../../../mod.ts";
import { ROOT, scratch } from "../../../support/cli.ts";
import { assertFsckClean, noise, peer } from "../../disk/fat/support.ts";

export const SOURCES = `${ROOT}tests/core/toolchain/libc`;

export type Folder = ReturnType<typeof scratch>;

export interface Batch {
  cases: number;
  seed?: number;
}

/** Runs a tool that must succeed without a word on stderr, and returns its output. */
export async function quietly(folder: Folder, tool: string, ...args: string[]) {
  const { status, stdout, stderr } = await folder.run(tool, args);
  assertEquals(
    [status, stderr],
    [0, ""],
    `${tool} ${args.join(" ")}: ${stdout.slice(-500)}${stderr}`,
  );
  return stdout;
}

export function buildGuest(source: string, { cases, seed = 1 }: Batch = { cases: 100 }) {
  const name = `${SOURCES}/${source}`;
  const defines = { CASES: cases, SEED: seed };
  const options = { optimize: 1, builtins: false, defines, readFile: readInclude } as const;
  return buildC([{ name, source: Deno.readFileSync(name) }], options).program;
}

/** The output of a program that must succeed. */
export function runGuest(source: string, batch: Batch, options: CreateOptions = {}) {
  const program = buildGuest(source, batch);
  const engine = batch.cases < 1000 ? "interpreter" : "jit"; // Whichever is quicker.
  const machine = createMachine({ program, engine, deterministic: true, ...options });
  const decoder = new TextDecoder();
  let output = "";
  machine.outputs.get("tty")!.onData = (bytes) => output += decoder.decode(bytes, { stream: true });
  machine.run();
  const { status, fault } = machine.report();
  assertEquals(status, 0, `${fault?.cause ?? status}, after: ${output.slice(-500)}`);
  return output;
}

/** Leaves the executable `host` in the folder. */
function buildHost(folder: Folder, source: string, { cases, seed = 1 }: Batch, ...more: string[]) {
  const flags = ["-w", "-fno-builtin", `-DCASES=${cases}`, `-DSEED=${seed}`, ...more];
  peer(folder.root, "gcc", ...flags, `${SOURCES}/${source}`, "-lm", "-o", "host");
}

function assertSameLines(ours: string, theirs: string) {
  assert(theirs.length > 0);
  if (ours === theirs) return;
  const [actual, expected] = [ours.split("\n"), theirs.split("\n")];
  const index = expected.findIndex((line, index) => line !== actual[index]);
  assertEquals(actual.at(index), expected.at(index), `line ${index + 1} differs`);
  assertEquals(actual.length, expected.length);
}

export const COMPARED = [...Deno.readDirSync(`${SOURCES}/compared`)]
  .map(({ name }) => name.replace(/\.c$/, "")).sort();

/** The program must print what it does with the host's compiler and library. */
export function compareWithHost(name: string, batch: Batch) {
  using folder = scratch();
  buildHost(folder, `compared/${name}.c`, batch);
  assertSameLines(runGuest(`compared/${name}.c`, batch), peer(folder.root, "./host"));
}

/** Each maths function's worst error, in units in the last place, and where it was. */
export function measureAccuracy(batch: Batch) {
  using folder = scratch();
  buildHost(folder, "accuracy.c", batch, "-DJUDGE");
  folder.write("results", runGuest("accuracy.c", batch));
  return peer(folder.root, "sh", "-c", "./host < results").trim().split("\n").map((line) => {
    const [name, error] = line.split(" ");
    return { name, error: error === "inf" ? Infinity : Number(error), line };
  });
}

/** `ours`, or the flags of mkfs.fat with the size in KiB last. */
export const DISKS = ["ours", "-F 12 4000", "-F 16 -s 1 -f 1 20000", "-F 32 40000"];

/** files.c must do to each disk, which starts with a file from outside, what it does on the host. */
export async function compareFiles(disks: string[], batch: Batch) {
  using folder = scratch();
  const given = noise(50_000);
  buildHost(folder, "files.c", batch);
  folder.write("given", given);
  folder.write("expected/given", given);
  const expected = peer(folder.path("expected"), "../host");
  for (const [index, flags] of disks.entries()) {
    const disk = `${index}.img`;
    if (flags === "ours") {
      folder.write(
        disk,
        buildDisk({ size: 8 << 20, entries: [{ path: "given", content: given }] }),
      );
    } else {
      peer(folder.root, "mkfs.fat", "-C", disk, ...flags.split(" "));
      peer(folder.root, "mcopy", "-i", disk, "given", "::");
    }
    const bytes = folder.read(disk);
    const storages = { 0: new MemoryStorage(bytes) };
    assertSameLines(runGuest("files.c", batch, { storages }), expected);
    folder.write(disk, bytes);
    assertFsckClean(folder.root, disk);
    assertEquals([...new FatVolume(bytes).check()], []);
    await quietly(folder, "disk", "get", disk, "-r", "/", "-o", `tree${index}`);
    peer(folder.root, "diff", "-r", "expected", `tree${index}`);
  }
}
