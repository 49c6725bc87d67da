// npm's launcher, under Node, with only the bundles that `vm` needs.

import { assertEquals } from "@std/assert";
import { lacks, ROOT, scratch } from "../support/cli.ts";
import { PIPELINES } from "../support/pipelines.ts";

Deno.test("through npm's launcher", {
  ignore: Deno.build.os !== "linux" || lacks("node", "script"),
}, async (test) => {
  using dist = scratch();
  for (
    const options of [
      ["scripts/launch.ts", "--format=cjs", "-o", dist.path("launch.cjs")],
      ["scripts/tether.ts", "-o", dist.path("tether.js")],
      ["tools/vm.ts", "--code-splitting", "--outdir", dist.root],
    ]
  ) {
    const args = ["bundle", "-q", ...options];
    const { stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
    assertEquals(new TextDecoder().decode(stderr), "");
  }
  dist.write("package.json", '{ "type": "module" }');
  const bin = dist.write("bin/ducky-vm.cjs", 'require("../launch.cjs").launch();');
  for (const [name, story] of Object.entries(PIPELINES)) {
    await test.step(name, () => story(`node '${bin}' $tool`));
  }
});
