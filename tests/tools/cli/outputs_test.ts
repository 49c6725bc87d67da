// What the tools promise of the files that they write.

import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildDisk } from "../../../mod.ts";
import { shellCommand } from "../../support/cli.ts";
import { guestFolder } from "../../support/vm.ts";

const shell = (script: string, cwd: string) =>
  new Deno.Command("sh", { args: ["-c", script], cwd }).output();

Deno.test("an output that cannot be had is refused before anything is run or written", async () => {
  using folder = guestFolder("SAY('a')  hlt 0");
  folder.write(
    "stream.yaml",
    "devices: { t: { type: tty }, line: { type: terminal, output: t, stream_out: x } }",
  );
  folder.write(
    "saving.yaml",
    "devices: { t: { type: tty }, s: { type: snapshot, filepath: no/x } }",
  );
  await folder.run("as", ["guest.s"]);
  const state = () => folder.list().map((name) => [name, folder.read(name)]);
  const before = state();
  const cases = {
    "vm guest.s --snapshot prelude.h": "this is also an input",
    "vm guest.s --record x --trace ./x": "--record and --trace need different files",
    "vm guest.s --machine-config stream.yaml --snapshot x": "device line and --snapshot need",
    "vm guest.s --machine-config saving.yaml": "no/x: error: cannot write",
    "vm guest.s --snapshot - --trace -": "cannot both go to stdout",
    "ld guest.o -o x --map ./x": "need different files",
    "ld guest.o -o x --map no/x": "no/x: error: cannot write",
    "as guest.s guest.s -o x -o no/x": "no/x: error: cannot write",
    "as guest.s -output x": "did you mean --output?",
    "objdump guest.o -o guest.o": "this is also an input",
    "vm ": "an argument is empty",
  };
  await Promise.all(
    Object.entries(cases).map(async ([line, message]) => {
      const [tool, ...args] = line.split(" ");
      const { stdout, stderr } = await folder.run(tool, args);
      assertStringIncludes(stderr, message);
      assertEquals(stdout, "", line);
    }),
  );
  assertEquals(state(), before);
});

Deno.test("a file that the shell has made stdin is an input too", async () => {
  using folder = guestFolder("hlt 0");
  const source = folder.text("guest.s");
  const { code } = await shell(`${shellCommand("as")} -o guest.s < guest.s`, folder.root);
  assertEquals([code, folder.text("guest.s")], [1, source]);
});

Deno.test("/dev/stdout adds to the file that it leads to", async () => {
  using folder = guestFolder("SAY('!')  hlt 0");
  const vm = `${shellCommand("vm")} guest.s --trace /dev/stdout --report /dev/stdout`;
  await shell(`(echo first; ${vm}) > log`, folder.root);
  assertMatch(folder.text("log"), /^first\n(?=.*!)(?=.*hlt 0).*\{"status":0.*\}\n$/s);
});

Deno.test("an output may have the longest name that the host allows", async () => {
  using folder = guestFolder("hlt 0");
  const [object, listing] = ["o".repeat(255), "l".repeat(255)];
  await folder.run("as", ["guest.s", "-o", object]);
  await folder.run("objdump", ["-D", object, "-o", listing]);
  assertStringIncludes(folder.text(listing), "hlt 0");
});

Deno.test("a recording or a snapshot goes down a pipe, and the guest's output to stderr", async () => {
  using folder = guestFolder("SAY('a')  SAY('b')  hlt 3");
  const recorded = await folder.vm("guest.s --record -");
  const options = { stdin: recorded.bytes, permissions: [] };
  const replayed = await folder.run("vm", ["--replay", "-"], options);
  assertEquals([recorded.stderr, replayed.stdout, replayed.status], ["ab", "ab", 3]);
  const saved = await folder.vm("guest.s --snapshot - --max-steps 3 -q");
  assertEquals([saved.stderr, (await folder.vm("--restore -", saved.bytes)).stdout], ["a", "b"]);
});

Deno.test("no output replaces a FAT disk without -f, or a locked one at all", async () => {
  using folder = guestFolder("hlt 0");
  const disk = buildDisk({ size: 1 << 20 });
  folder.write("os.img", disk);
  folder.write(
    "m.yaml",
    "devices: { t: { type: tty }, l: { type: terminal, output: t, stream_out: os.img } }",
  );
  const run = (line: string) => folder.run(line.split(" ")[0], line.split(" ").slice(1));
  const refused = async (message: string, ...lines: string[]) => {
    for (const { stderr } of await Promise.all(lines.map(run))) {
      assertStringIncludes(stderr, message);
    }
    assertEquals(folder.read("os.img"), disk);
  };
  const build = "hdt build m.yaml -o os.img";
  await refused(
    "-f replaces it",
    build,
    "vm guest.s --trace os.img",
    "vm guest.s --machine-config m.yaml",
  );
  {
    using held = Deno.openSync(folder.path("os.img"));
    held.lockSync(true);
    await refused("in use by a running VM", `${build} -f`, "vm guest.s -f --record os.img");
  }
  await run("vm guest.s -f --report os.img");
  assertEquals(folder.json("os.img").status, 0);
});

Deno.test("a replaced file keeps its mode, and a link is followed even if it dangles", async () => {
  using folder = guestFolder("hlt 0");
  Deno.chmodSync(folder.write("sub/old", ""), 0o775);
  for (const [link, to] of [["sub/link", "new"], ["first", "sub/link"]]) {
    Deno.symlinkSync(to, folder.path(link));
  }
  await shell(
    `umask 077; ${shellCommand("vm")} guest.s --snapshot sub/old --report first`,
    folder.root,
  );
  assertEquals(Deno.statSync(folder.path("sub/old")).mode! & 0o777, 0o775);
  assertEquals([folder.json("sub/new").status, Deno.readLinkSync(folder.path("first"))], [
    0,
    "sub/link",
  ]);
});
