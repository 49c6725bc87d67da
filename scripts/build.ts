// Makes dist/, which is all that the npm package holds: Deno runs no TypeScript under node_modules.
//
//   NAME.js            a bundle for each tool, and ducky.js for the rest
//   NAME-HASH.js       the parts of vm.js that it loads only when it needs them
//   network_worker.js  see tools/vm/network/connection.ts
//   workbench/         see tools/serve/site.ts
//   launch.cjs, bin/   the commands, which run under Node
//   tether.js          what they have Deno run first

import { fileURLToPath } from "node:url";
import { TOOLS } from "../tools/cli/catalogue.ts";
import { buildSite } from "../tools/serve/build_site.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const DIST = `${ROOT}dist`;

async function bundle(source: string, ...options: string[]): Promise<void> {
  const args = ["bundle", "--quiet", "--minify", ...options, source];
  const { success } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
  if (!success) Deno.exit(1);
}

function writeCommand(name: string, ...words: string[]): void {
  const call = `launch(${words.map((word) => JSON.stringify(word)).join(", ")});`;
  const script = `#!/usr/bin/env node\nrequire("../launch.cjs").${call}\n`;
  Deno.writeTextFileSync(`${DIST}/bin/${name}.cjs`, script, { mode: 0o755 });
}

Deno.mkdirSync(DIST, { recursive: true });
Deno.removeSync(DIST, { recursive: true });
for (const folder of ["bin", "workbench"]) Deno.mkdirSync(`${DIST}/${folder}`, { recursive: true });

for (const name of ["ducky", ...Object.keys(TOOLS)]) {
  // Most of vm is the C compiler and the JIT, which a short run is better off without.
  const output = name === "vm"
    ? ["--code-splitting", "--outdir", DIST]
    : ["-o", `${DIST}/${name}.js`];
  await bundle(`tools/${name}.ts`, ...output);
}
await bundle("tools/vm/network/worker.ts", "-o", `${DIST}/network_worker.js`);
await bundle("scripts/tether.ts", "-o", `${DIST}/tether.js`);
await bundle("scripts/launch.ts", "--format=cjs", "-o", `${DIST}/launch.cjs`);
for (const [name, bytes] of await buildSite()) {
  Deno.writeFileSync(`${DIST}/workbench/${name}`, bytes);
}

writeCommand("ducky");
for (const tool of Object.keys(TOOLS)) writeCommand(`ducky-${tool}`, tool);
