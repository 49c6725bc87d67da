import { assert } from "@std/assert";
import { compareEngines } from "../../../support/engines.ts";

Deno.test("generated programs cannot tell the engines apart, wherever they are stopped", () => {
  let instructions = 0;
  let compiled = 0;
  for (let seed = 0; seed < 120; seed++) {
    const run = compareEngines(seed);
    instructions += run.instructions;
    compiled += run.compiled;
  }
  assert(compiled > instructions / 2, `only ${compiled} of ${instructions} ran as compiled code`);
});
