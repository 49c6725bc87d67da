// Makes dist/, which is all that the npm package holds: Deno runs no TypeScript under node_modules.
//
//   NAME.js            a bundle for each tool, and ducky.js for the rest
//   network_worker.js  see tools/vm/network/connection.ts
//   workbench/         see tools/serve/site.ts
//   launch.js, bin/    the commands, which run under Node
//   tether.js          what they have Deno run first

import { fileURLToPath } from "node:url";
import { TOOLS } from "../tools/cli/catalogue.ts";
import { buildSite } from "../tools/serve/build_site.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const DIST = `${ROOT}dist`;

async function bundle(source: string, name: string): Promise<void> {
  const args = ["bundle", "--quiet", "--minify", "-o", `${DIST}/${name}.js`, source];
  const { success } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
  if (!success) Deno.exit(1);
}

function writeCommand(name: string, ...words: string[]): void {
  const call = `launch(${words.map((word) => JSON.stringify(word)).join(", ")});`;
  const script = `#!/usr/bin/env node\nimport { launch } from "../launch.js";\n${call}\n`;
  Deno.writeTextFileSync(`${DIST}/bin/${name}.js`, script, { mode: 0o755 });
}

Deno.mkdirSync(DIST, { recursive: true });
Deno.removeSync(DIST, { recursive: true });
for (const folder of ["bin", "workbench"]) Deno.mkdirSync(`${DIST}/${folder}`, { recursive: true });

for (const name of ["ducky", ...Object.keys(TOOLS)]) await bundle(`tools/${name}.ts`, name);
await bundle("tools/vm/network/worker.ts", "network_worker");
for (const name of ["launch", "tether"]) await bundle(`scripts/${name}.ts`, name);
for (const [name, bytes] of await buildSite()) {
  Deno.writeFileSync(`${DIST}/workbench/${name}`, bytes);
}

writeCommand("ducky");
for (const tool of Object.keys(TOOLS)) writeCommand(`ducky-${tool}`, tool);
