// npm's launcher, under Node, with only the bundles that `vm` needs.

import { assertEquals } from "@std/assert";
import { lacks, ROOT, scratch } from "../support/cli.ts";
import { PIPELINES } from "../support/pipelines.ts";

Deno.test("through npm's launcher", {
  ignore: Deno.build.os !== "linux" || lacks("node", "script"),
}, async (test) => {
  using dist = scratch();
  for (const name of ["scripts/launch", "scripts/tether", "tools/vm"]) {
    const args = ["bundle", "-q", "-o", dist.path(`${name.split("/")[1]}.js`), `${name}.ts`];
    const { stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
    assertEquals(new TextDecoder().decode(stderr), "");
  }
  dist.write("package.json", '{ "type": "module" }');
  const bin = dist.write("bin/ducky-vm.js", 'import { launch } from "../launch.js"; launch();');
  for (const [name, story] of Object.entries(PIPELINES)) {
    await test.step(name, () => story(`node '${bin}' $tool`));
  }
});
