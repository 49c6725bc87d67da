import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildImage } from "../../../mod.ts";
import { runTool } from "../../support/cli.ts";
import { numberedBlocks, programOf } from "../../support/machine.ts";
import { COPY, guestFolder } from "../../support/vm.ts";

/** On every core: counts ticks, and prints that count with each key and a byte that it keeps on disk. */
const BUSY = `
  ctr r0, r0  bnz count
  HANDLE(RTC_IRQ, tick)  sti  BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)  li r5, 0x50000
again: idle  KEY(r0, STATUS)  bz again  cmp r0, 2  be done  KEY(r0, DATA)  PUT(r0)  PUT(r9)
  BIO(STATUS, 0x24)  lb r1, r5  PUT(r1)  stb r5, r0  BIO(STATUS, 0x28)  li r1, 0  stb r5, r1
  li r6, 0x60000  lw r1, r6  PUT(r1)  j again
done: STORE(0x60004, 1)  hlt 0
tick: inc r9  retint
count: li r6, 0x60000  lw r1, r6  inc r1  stw r6, r1  lw r1, r6[4]  bz count  hlt 0`;

const BUSY_MACHINE = `machine: { cores: 2 }
mmaps: [{ file: page, address: 0x60000, size: 256, access: rw, shared: true }]`;

function busyFolder() {
  const folder = guestFolder(BUSY);
  folder.write("m.yaml", BUSY_MACHINE);
  const reset = () => {
    folder.write("disk", numberedBlocks(1));
    folder.write("page", new Uint8Array(256));
  };
  reset();
  return { ...folder, reset, line: "guest.s --machine-config m.yaml --disk disk" };
}

Deno.test("--restore needs nothing else, from any folder, and keeps --scratch writes", async () => {
  using folder = busyFolder();
  const line = `${folder.line} --deterministic --scratch`;
  const whole = await folder.vm(`${line} --report whole.json`, "abcdef");
  folder.reset();
  const first = await folder.vm(`${line} --max-steps 350000 --snapshot s`, "abcdef");
  Deno.removeSync(folder.path("guest.s"));
  const args = ["--restore", folder.path("s"), "--engine", "interpreter"];
  const rest = await runTool("vm", [...args, "--report", folder.path("rest.json")]);
  assert(first.bytes.length > 0 && rest.bytes.length > 0);
  assertEquals([...first.bytes, ...rest.bytes], [...whole.bytes]);
  assertEquals([folder.json("rest.json"), rest.stderr], [folder.json("whole.json"), ""]);
  assertEquals(folder.read("disk"), numberedBlocks(1));

  folder.write("disk", numberedBlocks(1).fill(9));
  assertMatch((await runTool("vm", args)).stderr, /disk: warning: it has changed since/);
});

Deno.test("a machine that ran out of input goes on with new input", async () => {
  using folder = guestFolder(COPY);
  folder.write(
    "m.yaml",
    "devices: { k: { type: keyboard }, t: { type: tty }, s: { type: snapshot } }",
  );
  assertEquals((await folder.vm("guest.s --machine-config m.yaml", "old")).stdout, "old");
  assertEquals((await folder.vm("--restore ducky-snapshot.bin", "new")).stdout, "new");
});

Deno.test("a restored terminal goes on where it was in its files", async () => {
  using folder = guestFolder(COPY);
  folder.write("first", "abc");
  folder.write("last", "def");
  folder.write(
    "m.yaml",
    `devices:
      kbd: { type: keyboard }
      tty: { type: tty }
      line: { type: terminal, input: kbd, output: tty, streams_in: "first, last", stream_out: out }`,
  );
  await folder.vm("guest.s --machine-config m.yaml --deterministic --max-steps 14 --snapshot s");
  assertEquals(folder.text("out"), "ab");
  await folder.vm("--restore s");
  assertEquals(folder.text("out"), "abcdef");
});

Deno.test("a live run replays exactly, on either engine, and writes to no disk or mapping", async () => {
  using folder = busyFolder();
  const recorded = await folder.vm(`${folder.line} --record log --report r.json`, "abcd");
  assertEquals(recorded.bytes.length, 16);
  folder.reset();
  for (const line of [`${folder.line} --engine interpreter`, "--engine jit"]) {
    const { bytes, stderr } = await folder.vm(`${line} --replay log --report again.json`, "other");
    assertEquals([bytes, stderr], [recorded.bytes, ""]);
    assertEquals(folder.json("again.json"), folder.json("r.json"));
  }
  assertEquals([folder.read("disk"), folder.read("page")], [
    numberedBlocks(1),
    new Uint8Array(256),
  ]);
});

Deno.test("a replay ends where and as its recording did", async () => {
  using folder = guestFolder("again: inc r0  j again");
  await folder.vm("guest.s --timeout 0.1 --record log --report r.json");
  assertEquals((await folder.vm("--replay log --report again.json")).status, 124);
  assertEquals(folder.json("again.json"), folder.json("r.json"));
});

Deno.test("a recording of another program, or of another boot disk, is refused", async () => {
  using folder = guestFolder("hlt 0");
  const image = (source: string) => buildImage(programOf(source), { bio: true });
  const lines = { "guest.s": "guest.s --poke 0:1:1", "--disk a": "--disk b", "other.s": "guest.s" };
  folder.write("other.s", "hlt 1");
  folder.write("a", image("hlt 0"));
  folder.write("b", image("hlt 1"));
  await Promise.all(
    Object.entries(lines).map(async ([recorded, given], index) => {
      await folder.vm(`${recorded} --record ${index}.log`);
      const { status, stderr } = await folder.vm(`${given} --replay ${index}.log`);
      assertStringIncludes(stderr, "does not match");
      assertEquals(status, 126);
    }),
  );
});

Deno.test("coredump shows the header, the cores and memory, as text and as JSON", async () => {
  using folder = guestFolder("main: li r7, 0x1234  STORE(0x50000, 0x216968)\ndiv r0, r1");
  await folder.vm("guest.s --snapshot s");
  const { stdout } = await folder.run("coredump", ["s", "-a", "--dump", "0x50000:16"]);
  for (
    const part of [
      "fault: division by zero",
      "guest.s:3",
      "r7  0x00001234",
      "0x00050000-0x000500ff",
      "|hi!.",
    ]
  ) {
    assertStringIncludes(stdout, part);
  }
  const options = { stdin: folder.read("s"), permissions: [] };
  const json = JSON.parse((await runTool("coredump", ["-C", "--pages", "--json"], options)).stdout);
  assertEquals([Object.keys(json), json.cores[0].registers[7]], [["cores", "dumps"], 0x1234]);
  assertEquals(json.dumps.map(({ address }: { address: number }) => address), [
    0x100,
    0x20000,
    0x50000,
  ]);
  const outside = await folder.run("coredump", ["s", "--dump", "0xFFFFFF:2"]);
  assertEquals(outside.status, 1);
  assertStringIncludes(outside.stderr, "past the end of memory");
});

Deno.test("coredump dumps by symbol and in the original's widths, and lists empty pages", async () => {
  using folder = guestFolder('hlt 0\n.data\n.type b, word, 0x1234ABCD\n.type name, string, "duck"');
  await folder.vm("guest.s --snapshot s");
  const dumps = ["name", "name+1:2", "b", "w:b", "S:b+2", "b:0x20000"].map((it) => `--dump=${it}`);
  const [found, text, absent] = await Promise.all(
    [[...dumps, "--json"], ["--empty-pages", "--dump=s:b"], ["--dump", "nmae"]]
      .map((args) => folder.run("coredump", ["s", ...args])),
  );
  assertEquals(
    JSON.parse(found.stdout).dumps.slice(0, 5).map(({ bytes, value }) => value ?? bytes),
    [
      "6475636b00",
      "7563",
      "cdab3412",
      0x1234ABCD,
      0x1234,
    ],
  );
  assertStringIncludes(found.stderr, "--dump takes b: for a width");
  assertStringIncludes(text.stdout, ": 0xabcd\n\nPages of zeros:\n  0x00000000-0x000000ff");
  assertStringIncludes(absent.stderr, "no symbol nmae; did you mean name?");
});
