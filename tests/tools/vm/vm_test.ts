import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { runTool } from "../../support/cli.ts";
import { numberedBlocks } from "../../support/machine.ts";
import { COPY, guestFolder } from "../../support/vm.ts";

const WRITE_BLOCK = `BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)  BIO(STATUS, 0x28)
  BIO_GET(r0, STATUS)  BIO(ADDR, 0x51000)  BIO(STATUS, 0x24)  lc r1, 0x51000  lb r1, r1
  add r0, '0'  add r1, '0'  PUT(r0)  PUT(r1)`;

Deno.test("source from stdin runs with no permission", async () => {
  const stdin = '#include "arch/tty.h"\nli r1, TTY_MMIO_ADDRESS  li r0, 33  stb r1, r0  hlt 4';
  const { status, stdout } = await runTool("vm", ["-"], { stdin, permissions: [] });
  assertEquals([status, stdout], [4, "!"]);
});

Deno.test("an object runs, with pokes by address and by symbol", async () => {
  using folder = guestFolder(
    "la r0, code  lw r0, r0  lb r1, r1  add r0, r1  hlt r0  code: .word 0",
  );
  await folder.run("as", ["guest.s"]);
  assertEquals((await folder.vm("guest.o --poke code:40:4 --poke 0:2:1")).status, 42);
});

Deno.test("binary data passes through a filter unchanged", async () => {
  using folder = guestFolder(`
    again: KEY(r0, STATUS)  bz again  cmp r0, 2  be done  KEY(r0, DATA)  PUT(r0)  j again
    done: hlt 0`);
  const data = Uint8Array.from({ length: 300_000 }, (_, at) => at * 7 + (at >> 8));
  assertEquals((await folder.vm("guest.s", data)).bytes, data);
});

Deno.test("a fault gives its cause, core, place, instruction and backtrace", async () => {
  using folder = guestFolder("main: li sp, 0x40000\ncall inner\ninner: nop\ndiv r0, r1");
  const { status, stderr } = await folder.vm("guest.s --report r.json");
  assertEquals(stderr.split("\n"), [
    "guest.s:5: error: machine fault: division by zero, and vector 18 has no handler",
    "vm: note: core #0:#0 at 0x0002000c <inner+4>: div r0, r1",
    "guest.s:3: note: called from 0x00020004 <main+4>",
    "",
  ]);
  assertEquals([status, folder.json("r.json").reason], [125, "fault"]);
});

Deno.test("a wild jump is traced to its instruction, also after input and compiled code", async () => {
  using folder = guestFolder(`li sp, 0x40000  lc r2, 200000
    spin: dec r2  bnz spin
    key: KEY(r0, STATUS)  bz key  KEY(r0, DATA)  cmp r0, 'j'  be far  call f
    f: push r1
    ret
    far: lc r3, 0xF00000  j r3`);
  const [returned, jumped] = await Promise.all(["r", "j"].map((key) => folder.vm("guest.s", key)));
  assertMatch(returned.stderr, /guest.s:6: note: `ret` at 0x\w+ <f\+4> went to 0x00000000/);
  assertMatch(jumped.stderr, /guest.s:7: note: `j r3` at .* went to 0x00f00000/);
});

Deno.test("a deadlock says why nothing can wake the core", async () => {
  using folder = guestFolder("idle");
  const { status, stderr } = await folder.vm("guest.s");
  assertEquals(status, 125);
  assertMatch(stderr, /deadlock.*\nguest.s:2: .* interrupts are off/);
});

Deno.test("--max-steps is exact across the change of engine", async () => {
  using folder = guestFolder("again: inc r0  j again");
  const { status } = await folder.vm("guest.s --max-steps 3000001 --report r.json");
  const { reason, instructions, cores } = folder.json("r.json");
  assertEquals([status, reason, instructions], [124, "step-limit", 3_000_001]);
  assertEquals(cores[0].registers[0], 1_500_001);
});

Deno.test("--max-output is exact, and stops both engines before the same instruction", async () => {
  using folder = guestFolder("lc r1, 100000  again: SAY('y')  dec r1  bnz again  hlt 3");
  const run = async (flags: string) => {
    const { status, stdout } = await folder.vm(`guest.s --report - --max-output ${flags}`);
    const at = stdout.indexOf("{");
    return { status, printed: at, ...JSON.parse(stdout.slice(at)) };
  };
  const [jit, interpreted, whole] = await Promise.all(
    ["99999", "99999 --engine interpreter", "100000"].map(run),
  );
  assertEquals([jit.status, jit.reason, jit.printed], [124, "output-limit", 99999]);
  assertEquals(interpreted, jit);
  assertEquals([whole.status, whole.printed], [3, 100000]);
});

Deno.test("JIT in the environment sets the bit that a guest can read", async () => {
  using folder = guestFolder("ctr r0, r3  and r0, 2  hlt r0");
  const run = async (JIT: string, ...flags: string[]) =>
    (await folder.run("vm", ["guest.s", ...flags], { env: { JIT } })).status;
  assertEquals(await Promise.all([run("yes"), run("no", "--jit")]), [2, 0]);
});

Deno.test("frames are checked on the interpreter alone", async () => {
  using folder = guestFolder(
    "li sp, 0x40000  call f  hlt 0  f: push sp  la r0, e  push r0  push 0  ret  e: hlt 1",
  );
  const line = "guest.s --set-option cpu:check-frames=yes";
  const { status, stderr } = await folder.vm(line);
  assertEquals([status, /check-frames has no effect on the JIT/.test(stderr)], [1, true]);
  assertEquals((await folder.vm(`${line} --engine interpreter`)).status, 125);
});

Deno.test("what keeps a machine from starting gives 126, a cause and a report", async () => {
  using folder = guestFolder("code: hlt 0");
  folder.write("zeros", new Uint8Array(2048));
  const cases = {
    "absent.s": "absent.s: error: cannot read: no such file",
    "zeros": "`vm --disk` attaches it",
    "-q": "there is nothing to run",
    "guest.s --hdt guest.s": "guest.s: error:",
    "guest.s --disk absent": "absent: error:",
    "guest.s --poke cdoe:1:4": "no symbol cdoe",
    "guest.s --poke 0:256:1": "does not fit in 1 byte",
    "guest.s --poke 0x8200:1:1": "on a device's page",
    "guest.s --snapshot guest.s": "this is also an input",
    "guest.s --snapshot no/folder": "no/folder: error: cannot write",
    "guest.s --max-steps many": '"many" is not an integer',
    "guest.s --bogus": "unknown flag --bogus",
    "guest.s --disk zeros --disk ./zeros": "can be attached only once",
    "guest.s --screenshot s.png": "needs an svga device",
    "guest.s --port 80": "--port needs --network",
    "--restore zeros": "not a snapshot",
    "--replay zeros": "not a recording",
  };
  await Promise.all(
    Object.entries(cases).map(async ([line, message], index) => {
      const { status, stderr } = await folder.vm(`${line} --report ${index}.json`);
      assertStringIncludes(stderr, message);
      assertEquals([status, folder.json(`${index}.json`).status], [126, 126], line);
    }),
  );
});

Deno.test("the program may be given by -i, and a poke's address like a size", async () => {
  using folder = guestFolder("li r0, 0x10000  lb r0, r0  hlt r0");
  assertEquals((await folder.vm("-i guest.s --poke 64K:9:1")).status, 9);
});

Deno.test("a store to the ports of a device that is not there gets a warning", async () => {
  using folder = guestFolder("VGA(COMMAND, VGA_CMD_REFRESH)  SAY('a')  hlt 0");
  assertMatch((await folder.vm("guest.s")).stderr, /^vm: warning: .*0x8100.* svga device.*\n$/);
  assertMatch(
    (await folder.vm("guest.s --set-option tty:mmio-address=0x9000")).stderr,
    /0x8200.* tty device/,
  );
});

Deno.test("data on the page of a device that is not there gets no warning", async () => {
  using folder = guestFolder("STORE(0x8100, 2)  STORE(0x81FC, 2)  hlt 0");
  assertEquals((await folder.vm("guest.s")).stderr, "");
});

Deno.test("booting a file that is no disk says what it is", async () => {
  using folder = guestFolder("hlt 0");
  await folder.run("as", ["guest.s"]);
  assertStringIncludes(
    (await folder.vm("--disk guest.o")).stderr,
    "guest.o: warning: this is an object",
  );
});

Deno.test("a report never replaces an input, not even to tell of that error", async () => {
  using folder = guestFolder("hlt 0");
  folder.write("disk", numberedBlocks(1));
  folder.write("m.yaml", "devices: { d: { type: storage, sid: 0, filepath: disk } }");
  for (
    const line of [
      "guest.s --disk disk",
      "guest.s --machine-config m.yaml",
      "absent.s --machine-config m.yaml",
    ]
  ) {
    assertEquals((await folder.vm(`${line} --report disk`)).status, 126);
    assertEquals(folder.read("disk"), numberedBlocks(1));
  }
});

Deno.test("--read-only refuses writes, and --scratch keeps them from the file", async () => {
  using folder = guestFolder(`${WRITE_BLOCK}  hlt 0`);
  folder.write("disk", numberedBlocks(1));
  assertEquals((await folder.vm("guest.s --disk disk --read-only")).stdout, "21");
  assertEquals((await folder.vm("guest.s --disk disk --scratch")).stdout, "10");
  assertEquals(folder.read("disk"), numberedBlocks(1));
});

Deno.test("a disk in use is locked, and a block that was RDY survives kill -9", async () => {
  using folder = guestFolder(`${WRITE_BLOCK}  again: j again`);
  folder.write("disk", numberedBlocks(1));
  await using vm = folder.start("guest.s --disk disk");
  await vm.stdout.until(/10/);
  assertStringIncludes((await folder.vm("guest.s --disk disk")).stderr, "in use");
  vm.child.kill("SIGKILL");
  await vm.child.status;
  assertEquals(folder.read("disk"), new Uint8Array(1024));
});

Deno.test("a shared mapping is a live channel to another process", async () => {
  using folder = guestFolder(`STORE(0x50004, 'g')  SAY('.')
    li r1, 0x50000  again: lb r0, r1  bz again  hlt r0`);
  folder.write("page", new Uint8Array(256));
  folder.write(
    "m.yaml",
    "mmaps: [{ file: page, address: 0x50000, size: 256, access: rw, shared: true }]",
  );
  await using vm = folder.start("guest.s --machine-config m.yaml");
  await vm.stdout.until(/\./);
  assertEquals(folder.text("page")[4], "g");
  using file = Deno.openSync(folder.path("page"), { write: true });
  file.writeSync(Uint8Array.of(9));
  assertEquals((await vm.child.status).code, 9);
});

Deno.test("a stream terminal reads its inputs in turn, and writes to its file", async () => {
  using folder = guestFolder(COPY);
  folder.write("first", "one ");
  folder.write("last", " three");
  folder.write(
    "m.yaml",
    `devices:
      kbd: { type: keyboard }
      tty: { type: tty }
      line: { type: terminal, input: kbd, output: tty, streams_in: "first, <stdin>, last", stream_out: out }`,
  );
  const { stdout, stderr } = await folder.vm("guest.s --machine-config m.yaml", "two");
  assertEquals([stdout, stderr, folder.text("out")], ["", "", "one two three"]);
});

Deno.test("off a terminal, a display gives a frame at each redraw and one at the end", async () => {
  using folder = guestFolder(
    "STORE(0x50000, 'a')  SAY('>')  VGA(COMMAND, VGA_CMD_REFRESH)  STORE(0x50004, 'b')  hlt 0",
  );
  folder.write(
    "m.yaml",
    `devices:
      tty: { type: tty }
      gpu: { type: svga, memory-address: 0x50000, boot-mode: "t, 4, 2, 1", modes: "t, 4, 2, 1" }
      screen: { type: display, gpu: gpu }`,
  );
  const { stdout } = await folder.vm("guest.s --machine-config m.yaml --screenshot s.png");
  assertEquals([stdout, folder.text("s.png").slice(1, 4)], [">a\n\na\nb\n", "PNG"]);
});

Deno.test("--trace has a line for each instruction, and -d for those that the guest marks", async () => {
  using folder = guestFolder("main: li r0, 4  ctw r3, r0  KEY(r1, STATUS)  ctw r3, r5  hlt 0");
  await folder.vm("guest.s --trace t --deterministic");
  const lines = folder.text("t").split("\n");
  assertEquals([lines.length, lines[0]], [7, "1 #0:#0 0x00020000 <main> li r0, 4"]);
  const { stderr } = await folder.vm("guest.s -d");
  assertEquals(stderr.split("\n").slice(0, -2), lines.slice(2, 5));
});

Deno.test("a fault hints at an sp that was never set, and at a missing hlt", async () => {
  const hints = {
    "push r0": ["sp"],
    "call 0": ["sp"],
    "li r0, 1": ["hlt"],
    "li sp, 0x1000  div r0, r0": [],
  };
  for (const [source, expected] of Object.entries(hints)) {
    using folder = guestFolder(source);
    const { stderr } = await folder.vm("guest.s --set-option memory:size=256K");
    assertEquals(stderr.match(/sp(?= is 0, so)|hlt(?=` missing)/g) ?? [], expected, source);
  }
});
