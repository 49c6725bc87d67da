// Compares the engines on many more programs than the tests do.
//
//   deno run -A tests/fuzz/engines.ts FIRST-SEED LAST-SEED [csmith]

import { compareEngines, compareOnCsmith } from "../support/engines.ts";

const [first, last] = Deno.args.map(Number);
const compare = Deno.args.includes("csmith") ? compareOnCsmith : compareEngines;
let [instructions, compiled] = [0, 0];
for (let seed = first; seed <= last; seed++) {
  const run = compare(seed);
  instructions += run.instructions;
  compiled += run.compiled;
}
console.log(`The engines agree on ${instructions} instructions, ${compiled} of them compiled.`);
