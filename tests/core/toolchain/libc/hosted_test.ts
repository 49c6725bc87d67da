// The parts of the C library that are the same on any system.

import { assert, assertEquals } from "@std/assert";
import { lacks } from "../../../support/cli.ts";
import { COMPARED, compareWithHost, measureAccuracy, runGuest, SOURCES } from "./support.ts";

for (const name of COMPARED) {
  Deno.test(`${name}.c prints what it does on the host`, { ignore: lacks("gcc") }, () => {
    compareWithHost(name, { cases: 200 });
  });
}

Deno.test("maths functions are within one unit in the last place", {
  ignore: lacks("gcc"),
}, () => {
  const results = measureAccuracy({ cases: 30 });
  assertEquals(results.length, 54);
  for (const { error, line } of results) assert(error < 1, line);
});

for (const { name } of Deno.readDirSync(`${SOURCES}/checked`)) {
  Deno.test(`the assertions of ${name} hold`, () => {
    assertEquals(runGuest(`checked/${name}`, { cases: 200 }), "ok\n");
  });
}
