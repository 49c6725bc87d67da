import { assert, assertEquals, assertMatch } from "@std/assert";
import { buildDisk, buildImage, buildProgram, writeObject } from "../../../mod.ts";
import { OS_FILES } from "../../examples/support.ts";
import { ROOT, spawnTool } from "../../support/cli.ts";
import { COPY, talkTo } from "../../support/vm.ts";
import { assertInOrder, debugFolder } from "./support.ts";

Deno.test("watch and reverse-continue find a stray store in the operating system", async () => {
  // `help` now overwrites a variable of the file system's, and a later `cat` suffers for it.
  const shell = OS_FILES["shell.s"].replace(
    "\nhelp:\n",
    "\nhelp:\n  la r1, root_start\n  stw r1[4], r2\n",
  )
    .replace("  la r1, root_start\n", "  la r1, root_start  li r2, 0\n");
  const files = { ...OS_FILES, "shell.s": shell };
  const { program } = buildProgram(files["kernel.s"], {
    name: "kernel.s",
    readFile: (path) => files[path],
  });
  const entries = [{ path: "note.txt", content: "quack\n" }];
  using folder = debugFolder();
  folder.write(
    "os.img",
    buildDisk({ size: 1 << 20, boot: buildImage(program, { bio: true }), entries }),
  );
  folder.write("kernel", writeObject(program));
  folder.write("shell.s", shell);

  const typed = ["cat note.txt", "help", "cat note.txt", "halt"].map((line) => `input ${line}`);
  const { stdout, stderr, status } = await folder.dbg(
    [...typed, "continue", "watch root_size", "reverse-continue", "backtrace", "reverse-continue"],
    "--disk os.img --symbols kernel",
  );
  assertEquals([status, stderr, stdout.split("quack").length], [0, "", 2]);
  const line = shell.split("\n").indexOf("  stw r1[4], r2") + 1;
  assertInOrder(
    stdout,
    "halted",
    "<root_size>",
    "-> 0x00000000, by",
    `<help+8> at shell.s:${line}`,
    `${line}    stw r1[4], r2`,
    "#1",
    "<shell+",
    "<root_size>, 0x00000000 ->",
    "fat.s",
  );
});

Deno.test("a script sets points, moves both ways and looks around", async () => {
  using folder = debugFolder();
  const { stdout, stderr, status } = await folder.dbg([
    "# A comment.",
    "break guest.s:8 if r0 < 3",
    "b *end countdown 1",
    "continue",
    "bt",
    "regs",
    "x count 1",
    "x/s name",
    "x/2b name + 1",
    "list",
    "disassemble again 2",
    "finish",
    "info",
    "delete 1",
    "next",
    "step",
    "stepi 2",
    "back 3",
    "c",
    "print *count + 1",
    "disable",
    "c",
    "info history",
  ]);
  assertEquals([status, stderr], [0, ""]);
  assertInOrder(
    stdout,
    "[0] 0x00020000 <start> at guest.s:2: li sp, 0x10000\n",
    "Breakpoint 1: 0x00020018 <greet> at guest.s:9, if r0 < 3\n",
    "!\nBreakpoint 1\n[12] ",
    "#1  0x00020008 <again> at guest.s:4\n",
    "r0  0x00000002",
    "<count>: 0x00000003\n",
    '<name>: "duck"\n',
    "<name+1>: 0x75 0x63  |uc|\n",
    "=>    9  greet: SAY('!')\n",
    "again:\n   0x00020008  ",
    "call greet\n",
    "[18] 0x0002000c <again+4>",
    "passed 1 time",
    "[19] ",
    "[20] ",
    "[22] ",
    "[19] ",
    "Breakpoint 2",
    "0x00000002 2\n",
    "halted with status 7\n[30] 0x00020014 <end>",
    "from 0 to 30",
  );
  assertEquals(stdout.match(/^!$/gm)!.length, 3);
});

Deno.test("gdb's habits work on C", async () => {
  using folder = debugFolder();
  folder.write("list.c", Deno.readFileSync(`${ROOT}tests/core/debug/list.c`));
  const exchanges = [
    ["l", "28  int main(void) {"],
    ["l", "38  }"],
    ["b 24 if(key > 10)", "at list.c:24, if (key > 10)"],
    ["cond 1 key > 12", "if key > 12"],
    ["tb square", "at list.c:11, once"],
    ["run", "square(n = 0) at list.c:11"],
    ["display/x key", "error"],
    ["display n", "1: n = 0"],
    ["con", "push(head = 0x", "1: n = 0x"],
    ["undisplay"],
    ["info args", "key = 16"],
    ["up", "#1  0x", "in main() at list.c:33"],
    ["i lo", "vla = {10, 12, 16}\ni = 2"],
    ["set var p->key = 255"],
    ["p/x p->key", "0xff"],
    ["watch *(unsigned char *) &m 2", "2 bytes at"],
    ["ptype p", "type = struct node {\n    int key;\n    struct node *next;\n} *"],
    ["x/2d grid", "<grid>: 1 2"],
    ["frame 0", "#0  push("],
    ["ni", ": lw "],
    ["rsi", "at list.c:24"],
    ["p $pc", "<push+"],
    ["f", "Returned 0x"],
    ["until 36", "36    m.hi = 7;"],
    ["rs 2", "34      printf"],
    ["start", "main() at list.c:29"],
    ["n 2", "list.c:31"],
  ];
  const { stdout, stderr } = await folder.dbg(exchanges.map(([line]) => line), "list.c");
  assertMatch(stderr, /^<stdin>:7: error: there is no variable, symbol or register key.*\n$/);
  assertInOrder(
    stdout,
    ...exchanges.flatMap((each) => each.slice(1)).filter((it) => it !== "error"),
  );
});

Deno.test("a point's options are told from variables that have their names", async () => {
  using folder = debugFolder("start: hlt 0  core: .word 0");
  const { stdout } = await folder.dbg(["b if core > 1 && 2 < core core 0 countdown 2", "w core"]);
  assertInOrder(stdout, "on core #0:#0, from pass 2, if core > 1 && 2 < core\n", "<core>\n");
});

Deno.test("a bare decimal is a line, unless there is code at that address", async () => {
  using folder = debugFolder();
  const { stdout } = await folder.dbg(["b 5", "b 131076", "b *5", "b 0x5"]);
  assertInOrder(stdout, "at guest.s:5\n", "<start+4>", "3: 0x00000005\n", "4: 0x00000005\n");
});

Deno.test("after a wild jump the debugger names it, and is at the fault again", async () => {
  using folder = debugFolder("li sp, 0x10000  call f\nf: push r1\nret");
  const { stdout } = await folder.dbg(["c", "info history", "c"]);
  assertMatch(
    stdout,
    /`ret` at .*guest.s:4.*\n\[(\d+)\][^]*At instruction \1; .* to \1\n[^]*`ret` at/,
  );
});

Deno.test("a bad command names its line, and the script goes on to end with status 1", async () => {
  using folder = debugFolder();
  const causes = {
    "contnue": "did you mean continue?",
    "re": "could be",
    "break gret": "did you mean greet?",
    "break guest.s:99": "no code at or after line 99",
    "break other.s:1": "no lines of other.s",
    "break start if": 'must follow "if"',
    "watch 0x8000": "a device's port",
    "watch count 0": "at least one byte",
    "delete 4": "no point 4",
    "x -4": "outside memory",
    "x 0 99999999": "too many",
    "x/q 0": "the formats are",
    "set cr0 = 1": "read-only",
    "core 1": "has 1 core",
    "back -1": "negative",
    "regs now": "takes no arguments",
    "finish": "outermost",
    'input "\\q"': "no known escape",
    "snapshot guest.s": "also an input",
  };
  const { stdout, stderr, status } = await folder.dbg([
    ...Object.keys(causes),
    "p 5",
    "quit",
    "p 6",
  ]);
  assertInOrder(stderr, ...Object.values(causes));
  assertMatch(stderr, /^<stdin>:1: error: unknown command/);
  assertEquals([status, stdout.endsWith("0x00000005 5\n")], [1, true]);
});

Deno.test("the report, a snapshot and the trace are of the present moment", async () => {
  using folder = debugFolder();
  await folder.dbg(
    ["c", "back 28", "stepi 9", "set r0 = 1", "snapshot now.snap"],
    "guest.s --report run.json --trace run.trace",
  );
  const { reason, instructions, cores } = folder.json("run.json");
  assertEquals([reason, instructions, cores[0].registers[0]], ["interrupted", 11, 1]);
  assertEquals(folder.text("run.trace").trim().split("\n").length, 30);
  const { stdout, status } = await folder.vm("--restore now.snap");
  assertEquals([stdout, status], ["!", 7]);
});

Deno.test("a configuration gives the first points, and frames are checked", async () => {
  using folder = debugFolder("li sp, 0x10000  call inner  inner: push r0  ret");
  folder.write(
    "machine.ini",
    `[cpu]\ncheck-frames = yes
[breakpoint-1]\naddress = 0x20008
[breakpoint-2]\naddress = 0x20004\nactive = no
[breakpoint-3]\naddress = 0xFFF4\nklass = ducky.debugging.MemoryWatchPoint\nread = no\n`,
  );
  const { stdout } = await folder.dbg(["c", "c", "c"], "guest.s --machine-config machine.ini");
  assertInOrder(
    stdout,
    "Breakpoint 1\n[2]",
    "Watchpoint 3: write to 0x0000fff4",
    "unbalanced frame",
  );
});

Deno.test("a run is recorded whole from the past, and its replay can be run backwards", async () => {
  using folder = debugFolder(COPY);
  const made = await folder.dbg(
    ['input "hi\\n"', "eof", "c", "set r0 = 1", "back 9"],
    "guest.s --record run.rec",
  );
  assertInOrder(made.stderr, "being recorded");
  assertEquals((await folder.vm("--replay run.rec")).stdout, "hi\n");
  const { stdout, stderr } = await folder.dbg([
    "c",
    "break again + 16 if r0 == 'i'",
    "rc",
    "p r0",
    "c",
  ], "--replay run.rec");
  assertInOrder(
    stdout,
    "hi\n",
    "past the end",
    "Breakpoint 1\n",
    " 105\nThe guest has read past the end",
  );
  assertEquals(stderr, "");
});

Deno.test("limits end a command, and SIGINT ends a script with its report", async () => {
  using folder = debugFolder("SAY('!')  again: j again");
  assertInOrder(
    (await folder.dbg(["c", "c"], "guest.s --max-steps 99")).stdout,
    "limit\n[99]",
    "limit\n[99]",
  );
  assertInOrder(
    (await folder.dbg(["c"], "guest.s --timeout 0.05")).stdout,
    "Stopped by the timeout",
  );
  await using dbg = talkTo(
    spawnTool("dbg", ["guest.s", "--report", "run.json"], { cwd: folder.root }),
  );
  await dbg.type("continue\n");
  await dbg.stdout.until(/^!/m);
  dbg.child.kill("SIGINT");
  assertEquals((await dbg.child.status).code, 130);
  assert(folder.json("run.json").instructions > 3);
});

Deno.test("a script may be in UTF-16, with any line ends", async () => {
  using folder = debugFolder();
  const units = Uint16Array.from("\uFEFFp 1\r\np 2\rp 3\n", (character) => character.charCodeAt(0));
  const { stdout } = await folder.run("dbg", ["guest.s"], { stdin: new Uint8Array(units.buffer) });
  assertInOrder(stdout, " 1\n", " 2\n", " 3\n");
});

Deno.test("a change does not undo a fault, and the debugger says what does", async () => {
  using folder = debugFolder("li r0, 6  div r0, r1  hlt r0");
  const { stdout } = await folder.dbg(["c", "set r1 = 2", "back", "set r1 = 2", "c"]);
  assertInOrder(stdout, "Machine fault", "go `back` first", "halted with status 3");
  assertEquals(stdout.match(/stays stopped/g)?.length, 1);
});

Deno.test("a session that cannot start leaves no earlier report behind", async () => {
  using folder = debugFolder();
  for (const mistake of ["--symbols missing", "--history 1"]) {
    assertEquals((await folder.dbg(["c"], "-i guest.s --report run.json")).status, 0);
    await folder.dbg(["c"], `guest.s --report run.json ${mistake}`);
    assertEquals(JSON.parse(Deno.readTextFileSync(folder.path("run.json"))).status, 126);
  }
});
