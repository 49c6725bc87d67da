// The C library against outside judges, at length. It needs gcc, dosfstools and mtools.
//
//   deno task libc-suite [--cases N] [--seed N] [PART...]

import { parseArgs } from "node:util";
import {
  type Batch,
  COMPARED,
  compareFiles,
  compareWithHost,
  DISKS,
  measureAccuracy,
} from "../../core/toolchain/libc/support.ts";
import { runLua } from "./lua.ts";

/** So that no program's output is too large for a string. */
const BATCH = 250_000;

const { values: flags, positionals } = parseArgs({
  args: Deno.args,
  options: { cases: { type: "string" }, seed: { type: "string" } },
  allowPositionals: true,
});
const seed = Number(flags.seed ?? 1);

function* batches(usual: number): Generator<Batch> {
  const cases = Number(flags.cases ?? usual);
  for (let done = 0; done < cases; done += BATCH) {
    yield { cases: Math.min(BATCH, cases - done), seed: 1000 * seed + done / BATCH };
  }
}

function compare(name: string) {
  for (const batch of batches(1_000_000)) {
    compareWithHost(name, batch);
    console.log(`${name}: ${batch.cases} cases agree with the host`);
  }
}

const PARTS: Record<string, () => void | Promise<void>> = {
  ...Object.fromEntries(COMPARED.map((name) => [name, () => compare(name)])),
  accuracy() {
    for (const batch of batches(20_000)) {
      const results = measureAccuracy(batch);
      for (const { line } of results) console.log(line);
      if (!results.every(({ error }) => error < 1)) throw new Error("a function is a unit out");
    }
  },
  async files() {
    const disks = [...DISKS, "-F 16 -S 4096 -s 8 200000", "-F 32 -a -R 33 -f 1 70000"];
    for (const batch of batches(30_000)) {
      await compareFiles(disks, batch);
      console.log(`files: ${batch.cases} steps agree with the host, on ${disks.length} disks`);
    }
  },
  lua: runLua,
};

const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`there is no part ${unknown}; the parts are ${Object.keys(PARTS).join(", ")}`);
  Deno.exit(2);
}
for (const name of chosen) await PARTS[name]();
