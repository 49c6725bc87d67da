// Drives the packed extension in a real VS Code: code-server, in Chromium.
//
//   deno task vscode:try CODE-SERVER [SCREENSHOT.png]
//
// CODE-SERVER is that command, of any installation.

import { launch } from "../tools/serve/support.ts";
import { ROOT, scratch, shellCommand } from "../support/cli.ts";
import { talkTo } from "../support/vm.ts";

const [codeServer, screenshot] = Deno.args;
if (!codeServer) throw new Error("give the path of code-server");

using folder = scratch();
for (const name of ["main.c", "tree.c", "tree.h"]) {
  folder.write(`work/${name}`, Deno.readFileSync(`${ROOT}examples/words/${name}`));
}
folder.write("work/hello.s", Deno.readFileSync(`${ROOT}examples/hello.s`));
folder.write("work/node_modules/.bin/ducky", `#!/bin/sh\nexec ${shellCommand("ducky")} "$@"\n`);
Deno.chmodSync(folder.path("work/node_modules/.bin/ducky"), 0o755);
folder.write(
  "data/User/settings.json",
  JSON.stringify({
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "chat.disableAIFeatures": true,
    "terminal.integrated.gpuAcceleration": "off",
  }),
);

function run(command: string, ...args: string[]) {
  const { success } = new Deno.Command(command, { args, stderr: "inherit" }).outputSync();
  if (!success) throw new Error(`${command} failed`);
}

const own = ["--user-data-dir", folder.path("data"), "--config", folder.path("config.yaml")];
run(Deno.execPath(), "run", "-A", `${ROOT}scripts/vscode.ts`, folder.path("ducky.vsix"));
run(codeServer, ...own, "--install-extension", folder.path("ducky.vsix"));
const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
await using server = talkTo(new Deno.Command(codeServer, {
  args: [...own, ...quiet, "--auth", "none", "--bind-addr", "127.0.0.1:0", folder.path("work")],
  env: { EXTENSIONS_GALLERY: "{}" },
  stdin: "piped",
  stdout: "piped",
  stderr: "piped",
}).spawn());
const [url] = await server.stdout.until(/http:\/\/127\.0\.0\.1:\d+\//);

await using browser = await launch();
const page = await browser.newPage({ viewport: { width: 1400, height: 1000 } });
page.setDefaultTimeout(60_000);
await page.route((address) => address.hostname !== "127.0.0.1", (route) => route.abort());
const { keyboard } = page;

async function sees(selector: string, hasText: string | RegExp) {
  await page.locator(selector, { hasText }).first().waitFor();
  console.log(`ok  ${selector}: ${hasText}`);
}

async function openFile(name: string, text: string) {
  await keyboard.press("Control+Shift+E");
  await page.getByRole("treeitem", { name }).first().dblclick();
  await page.locator(".view-line", { hasText: text }).first().click();
}

const stoppedAt = (place: RegExp) => sees(".debug-call-stack .stack-frame", place);

try {
  await page.goto(url);
  await page.getByRole("treeitem", { name: "hello.s" }).waitFor();
  await openFile("hello.s", "stb");
  await sees(".statusbar", "Ducky assembly");
  await page.locator(".view-line span span", { hasText: /^\s*bz\s*$/ }).hover();
  await sees(".monaco-hover", "Jumps if the last result was zero");
  await keyboard.press("F9");
  await keyboard.press("F5");
  await stoppedAt(/hello\.s/);

  await keyboard.press("Shift+F5");
  await page.locator(".debug-toolbar").waitFor({ state: "hidden" });

  await openFile("tree.c", "tree->count++");
  await keyboard.press("F9");
  await keyboard.press("F5");
  await sees(".xterm-rows", "Type some words");
  await keyboard.type("quack\n");
  await stoppedAt(/insert.*tree\.c\s*25/);
  await sees(".debug-variables", /word.*"quack"/);
  await keyboard.press("F7");
  await stoppedAt(/insert.*tree\.c\s*22/);
  await keyboard.press("F5");
  await stoppedAt(/insert.*tree\.c\s*25/);
  await keyboard.press("F5");
  await sees(".xterm-rows", /quack\s#/);
  await keyboard.press("Control+d");
  await sees(".xterm-rows", "1 words in all");
} finally {
  if (screenshot) await page.screenshot({ path: screenshot });
  // It has processes of its own to end.
  server.child.kill("SIGTERM");
  await server.child.status;
}
