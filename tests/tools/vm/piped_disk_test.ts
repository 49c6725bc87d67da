// Disks that come to vm and dbg through a pipe.

import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildImage } from "../../../mod.ts";
import { FIXTURES, lacks, runTool, spawnTool } from "../../support/cli.ts";
import { programOf } from "../../support/machine.ts";
import { shellFolder } from "../../support/pipelines.ts";
import { talkTo } from "../../support/vm.ts";

/** Says `a`, copies block 7 to block 8, and prints the first byte of that. */
const COPY_BLOCK = `SAY('a')  BIO(STATUS, 0x40)  BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)
  BIO(BLOCK, 7)  BIO(STATUS, 0x24)  BIO(BLOCK, 8)  BIO(STATUS, 0x28)  SAY('b')
  BIO(ADDR, 0x51000)  BIO(STATUS, 0x24)  lc r1, 0x51000  lb r1, r1  PUT(r1)  hlt 5`;

/** It ends in a partial block. */
const DISK = new Uint8Array(9 * 1024 + 3).fill(65, 7 * 1024, 8 * 1024).fill(66, 9 * 1024);
DISK.set(buildImage(programOf(COPY_BLOCK), { bio: true }));
const CHANGED = DISK.slice().fill(65, 8 * 1024, 9 * 1024);

const vm = (line: string, stdin: Uint8Array) =>
  runTool("vm", line.split(" "), { stdin, permissions: [] });

Deno.test("a disk from stdin boots, changes and is saved, with no permission", async () => {
  const { status, stderr, bytes } = await vm("--disk /dev/stdin --save-disk /dev/stdout", DISK);
  assertEquals([status, stderr, bytes], [5, "abA", CHANGED]);
});

Deno.test("a snapshot holds the whole of a piped disk, and a recording needs none", async () => {
  const saved = await vm("-q --disk - --max-output 1 --snapshot -", DISK);
  const stored = Deno.readFileSync(`${FIXTURES}/formats/snapshot/piped_disk.bin`);
  for (const snapshot of [saved.bytes, stored]) {
    const { status, stderr, bytes } = await vm("--restore - --save-disk -", snapshot);
    assertEquals([saved.stderr, status, stderr, bytes], ["a", 5, "bA", CHANGED]);
  }
  assertEquals(
    (await vm("--replay -", (await vm("--disk - --record -", DISK)).bytes)).stdout,
    "abA",
  );
});

Deno.test("a server's machine boots a piped disk, under --max-output", async () => {
  const child = spawnTool("vm", ["--network", "--port", "0", "--disk", "-", "--max-output", "2"]);
  await new Blob([DISK]).stream().pipeTo(child.stdin);
  await using server = talkTo(child);
  const socket = new WebSocket((await server.stderr.until(/ws:\S+\//))[0]);
  let text = "";
  socket.onmessage = ({ data }) => text += data;
  const { reason } = await new Promise<CloseEvent>((resolve) => socket.onclose = resolve);
  assertEquals([text, JSON.parse(reason).reason], ["ab", "output-limit"]);
});

Deno.test("dbg takes a piped disk, with commands from a file or the terminal", {
  ignore: Deno.build.os !== "linux" || lacks("script"),
}, async () => {
  using folder = shellFolder("");
  folder.write("disk", DISK);
  await using terminal = folder.terminal(`
    ducky dbg --disk <(cat disk) -x <(echo continue) --save-disk 0=one
    cat disk | ducky dbg --disk - --save-disk two; echo "status $?."`);
  await terminal.stdout.until(/abA[^]*\(dbg\) /);
  await terminal.type("continue\rquit\r");
  assertEquals((await terminal.stdout.until(/abA[^]*abA[^]*status (\d+)\./))[1], "0");
  assertEquals([folder.read("one"), folder.read("two")], [CHANGED, CHANGED]);
});

Deno.test("two uses of stdin, and a disk that cannot be saved, are refused at once", async () => {
  const cases = {
    "vm - --disk /dev/stdin": "stdin can give the program or a disk, but not both",
    "vm --disk - --disk -": "stdin can be read only once",
    "vm --disk - --save-disk 1=-": "the machine has no storage 1",
    "vm --disk - --save-disk - --trace /dev/stdout": "cannot both go to stdout",
    "dbg --disk -": "cannot give a disk too; give --commands FILE",
  };
  await Promise.all(
    Object.entries(cases).map(async ([line, message]) => {
      const [tool, ...args] = line.split(" ");
      const { stdout, stderr } = await runTool(tool, args, { stdin: DISK });
      assertStringIncludes(stderr, message);
      assertEquals(stdout, "", line);
    }),
  );
  const twice = await runTool("objdump", ["-", "-"], {
    stdin: (await runTool("as", [], { stdin: "nop" })).bytes,
  });
  assertMatch(`${twice.status} ${twice.stderr}`, /^2 .*stdin can be read only once/);
});
