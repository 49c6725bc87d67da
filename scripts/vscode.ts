// Packs the VS Code extension as dist/ducky.vsix, or as the file that is named.

import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { assemblyGrammar } from "../editors/vscode/grammar.ts";
import MANIFEST from "../editors/vscode/manifest.json" with { type: "json" };
import { VERSION } from "../tools/cli/tool.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
/** Not in deno.json, or everyone would fetch the hundred packages that it needs to publish. */
const VSCE = "npm:@vscode/vsce@4.1.1";
const COPIED = {
  "language.json": "editors/vscode/language.json",
  "README.md": "docs/vscode.md",
  "LICENSE.txt": "LICENSE",
};

function deno(cwd: string, ...args: string[]): void {
  const options = { args, cwd, stdout: "inherit", stderr: "inherit" } as const;
  if (!new Deno.Command(Deno.execPath(), options).outputSync().success) Deno.exit(1);
}

const output = resolve(Deno.args[0] ?? `${ROOT}dist/ducky.vsix`);
const folder = Deno.makeTempDirSync({ prefix: "ducky-vscode-" });
addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));

const bundling = ["--quiet", "--format=cjs", "--external=vscode", "-o", `${folder}/extension.js`];
deno(ROOT, "bundle", ...bundling, "editors/vscode/extension.ts");
Deno.writeTextFileSync(`${folder}/package.json`, JSON.stringify({ ...MANIFEST, version: VERSION }));
Deno.writeTextFileSync(`${folder}/grammar.json`, JSON.stringify(assemblyGrammar()));
for (const [name, source] of Object.entries(COPIED)) {
  Deno.copyFileSync(ROOT + source, `${folder}/${name}`);
}

Deno.mkdirSync(dirname(output), { recursive: true });
const packing = ["--no-dependencies", "--allow-missing-repository", "--no-rewrite-relative-links"];
deno(folder, "run", "-qA", "--no-config", "--no-lock", VSCE, "package", ...packing, "-o", output);
