// One browser and one export for all of the page's tests, since each takes a while to start.
// After `--`, a pattern picks some by name, which --filter cannot do for steps.

import { lacks, scratch } from "../../support/cli.ts";
import { DEBUGGING } from "./debugging.ts";
import { DEBUGGING_C } from "./debugging_c.ts";
import { DISKS } from "./disks.ts";
import { LONG_BUILDS } from "./long_builds.ts";
import { PROJECTS } from "./projects.ts";
import { SAVING } from "./saving.ts";
import { IN_FIREFOX, launch, openTab, PROFILE } from "./support.ts";

const TYPES: Record<string, string> = {
  html: "text/html",
  js: "text/javascript",
  css: "text/css",
  svg: "image/svg+xml",
};

const STORIES = { ...DEBUGGING, ...DEBUGGING_C, ...DISKS, ...PROJECTS, ...SAVING, ...LONG_BUILDS };

/** Only Chromium can be told how much room it has. Long builds wait for CI=true, or for Firefox. */
function isLeftOut(name: string) {
  if (IN_FIREFOX) return name.startsWith("a full browser");
  return name in LONG_BUILDS && Deno.env.get("CI") !== "true";
}

function hostOf(folder: ReturnType<typeof scratch>) {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const path = new URL(url).pathname.replace(/\/$/, "/index.html");
    const headers = { "content-type": TYPES[path.split(".")[1]] ?? "text/plain" };
    return new Response(path === "/favicon.ico" ? "" : folder.read(path), { headers });
  });
}

Deno.test({
  name: "the exported workbench, below a path of a plain web host",
  ignore: !IN_FIREFOX && lacks("chromium"),
  async fn(test) {
    using folder = scratch();
    await using browser =
      (await Promise.all([launch(), folder.run("serve", ["--export", "class"])]))[0];
    // A window is costly, so a blank tab holds one open. Each test's own port keeps its storage apart.
    const context = await browser.newContext(PROFILE);
    await context.newPage();
    for (const [name, story] of Object.entries(STORIES)) {
      if (!new RegExp(Deno.args[0] ?? "").test(name)) continue;
      const fn = async () => {
        await using host = hostOf(folder);
        await story((link = "") =>
          openTab(context, `http://127.0.0.1:${host.addr.port}/class/${link}`)
        );
      };
      await test.step({ name, fn, ignore: isLeftOut(name) });
    }
  },
});
