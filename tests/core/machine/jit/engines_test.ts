import { assert } from "@std/assert";
import { lacksFile } from "../../../suites/harness.ts";
import { lacks } from "../../../support/cli.ts";
import { compareEngines, compareOnCsmith, CSMITH_HEADERS } from "../../../support/engines.ts";

function assertMostlyCompiled(runs) {
  const total = (field) => runs.reduce((sum, run) => sum + run[field], 0);
  const [instructions, compiled] = [total("instructions"), total("compiled")];
  assert(compiled > instructions / 2, `only ${compiled} of ${instructions} ran as compiled code`);
}

for (const [what, first] of [["", 0], [" with translation", 1]]) {
  Deno.test(`generated programs${what} cannot tell the engines apart, wherever they stop`, () => {
    assertMostlyCompiled(Array.from({ length: 70 }, (_, n) => compareEngines(first + 2 * n)));
  });
}

Deno.test({
  name: "nor can Csmith's programs",
  ignore: lacks("csmith") || lacksFile(CSMITH_HEADERS),
  fn: () => assertMostlyCompiled([1, 2].map(compareOnCsmith)),
});
