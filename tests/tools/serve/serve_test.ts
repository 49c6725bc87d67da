import { assert, assertEquals, assertMatch } from "@std/assert";
import { ROOT, runTool, scratch } from "../../support/cli.ts";
import { talkTo } from "../../support/vm.ts";
import { serve } from "./support.ts";

async function statusOf(url: string, path: string, method = "GET") {
  // `fetch` would tidy the path before it is sent.
  using connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(new URL(url).port) });
  await connection.write(new TextEncoder().encode(`${method} ${path} HTTP/1.1\r\nHost: x\r\n\r\n`));
  const start = new Uint8Array("HTTP/1.1 200".length);
  await connection.read(start);
  return Number(new TextDecoder().decode(start).slice(-3));
}

Deno.test("serve hands out its own files, and nothing else", async () => {
  await using server = await serve();
  const script = await fetch(`${server.url}workbench.js`);
  assertEquals(script.headers.get("content-type"), "text/javascript; charset=utf-8");
  await script.body!.cancel();
  assertEquals(await statusOf(server.url, "/?from=class"), 200);
  assertEquals(await statusOf(server.url, "/", "POST"), 405);
  for (
    const path of ["/deno.json", "/../deno.json", "/..%2fserve.ts", "/site.ts", "/constructor"]
  ) {
    assertEquals(await statusOf(server.url, path), 404, path);
  }
  server.child.kill("SIGINT");
  assertEquals((await server.child.status).code, 0);
});

Deno.test("an export replaces an earlier one, but not somebody's own page", async () => {
  using folder = scratch();
  folder.write("public/index.html", "mine");
  const refused = await folder.run("serve", ["--export", "public"]);
  assertMatch(refused.stderr, /index.html: error: this is not the workbench's/);
  assertEquals([refused.status, folder.text("public/index.html")], [1, "mine"]);
  assertEquals((await folder.run("serve", ["--export", "public", "-f"])).status, 0);
  assertEquals((await folder.run("serve", ["--export", "public"])).status, 0);
  assertMatch(folder.text("public/index.html"), /Ducky workbench/);
  assertMatch(folder.text("public/licences.txt"), /^@xterm\/xterm [\d.]+\n\nCopyright/m);
});

Deno.test("a bundle of serve uses the files that lie beside it", async () => {
  using folder = scratch();
  folder.write("workbench/index.html", "prebuilt");
  const bundling = ["bundle", "-q", "-o", folder.path("serve.js"), "tools/serve.ts"];
  assert((await new Deno.Command(Deno.execPath(), { args: bundling, cwd: ROOT }).output()).success);
  await using server = talkTo(new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-config", "-RN", folder.path("serve.js"), "--port", "0"],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn());
  const [url] = await server.stderr.until(/http:\S+\/(?=\n)/);
  assertEquals(await (await fetch(url)).text(), "prebuilt");
});

Deno.test("serve says what it lacks", async () => {
  const unpermitted = await runTool("serve", ["--port", "0"], { permissions: [] });
  assertMatch(unpermitted.stderr, /^serve: error: .*run deno with -A\n$/);
  assertEquals((await runTool("serve", ["--export", "x", "--port", "1"])).status, 2);
});
