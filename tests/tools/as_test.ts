import { assertEquals, assertStringIncludes } from "@std/assert";
import { flagLetters } from "../../core/object/model.ts";
import { parseObject } from "../../mod.ts";
import { runTool, scratch, shellCommand } from "../support/cli.ts";
import { wordsIn } from "../support/toolchain.ts";

Deno.test("as turns each x.s into x.o, with -D, -I, -g and -w", async () => {
  using folder = scratch();
  folder.write("my café/n.inc", "#define N 3");
  folder.write("a.s", '#include "n.inc"\n.word N, ONE, TWICE(4)\nnop');
  folder.write("src.d/b", "nop");
  const flags = ["-I", folder.path("my café"), "-DONE", "-D", "TWICE(x)=2 * x", "-g", "-w", "-m"];
  const { status, stderr } = await folder.run("as", [...flags, "a.s", "src.d/b"]);
  assertEquals([status, stderr], [0, ""]);
  const { sections: [text], lines } = parseObject(folder.read("a.o"));
  assertEquals([wordsIn(text.bytes), flagLetters(text.flags), lines[0].line], [
    [3, 1, 8, 0],
    "rwxl",
    3,
  ]);
  assertEquals(parseObject(folder.read("src.d/b.o")).sections[0].size, 4);
});

Deno.test("as shows each error under its line, and then writes nothing", async () => {
  using folder = scratch();
  folder.write("good.s", "nop");
  folder.write("bad.s", "nop\n  add r1, 99999\nlii r0, 1");
  const { status, stderr } = await folder.run("as", ["good.s", "bad.s"]);
  assertEquals([status, folder.list()], [1, ["bad.s", "good.s"]]);
  assertStringIncludes(stderr, "bad.s:2:11: error: 99999 does not fit in 15 bits");
  assertStringIncludes(stderr, "\n    add r1, 99999\n            ^\nbad.s:3:1: error: unknown");
});

Deno.test("as never writes over a source or an include", async () => {
  using folder = scratch();
  folder.write("a.s", '#include "a.inc"');
  folder.write("a.inc", "nop");
  for (const output of ["a.s", "a.inc"]) {
    assertStringIncludes((await folder.run("as", ["a.s", "-o", output])).stderr, "also an input");
  }
  assertEquals(folder.text("a.inc"), "nop");
});

Deno.test("as names the permission that an include needs, and includes no folder", async () => {
  using folder = scratch();
  folder.write("lib/a.inc", "nop");
  const denied = await folder.run("as", [], { stdin: '#include "lib/a.inc"', permissions: [] });
  assertStringIncludes(denied.stderr, "run deno with -R");
  assertStringIncludes(
    (await folder.run("as", [], { stdin: '.incbin "lib"' })).stderr,
    "not an ordinary file",
  );
});

Deno.test("as -E and --print-header print text", async () => {
  const { stdout } = await runTool("as", ["-E", "-DN=4"], { stdin: "// gone\n  li r0, N" });
  assertEquals(stdout, '# 2 "<stdin>"\n  li r0, 4\n');
  assertStringIncludes(
    (await runTool("as", ["--print-header", "arch/tty.h"])).stdout,
    "TTY_MMIO_ADDRESS 0x8200",
  );
});

Deno.test("as -b wraps a file in a section named after it", async () => {
  using folder = scratch();
  folder.write("files/a-b.c", Uint8Array.of(0, 200));
  const { sections: [blob], symbols } = parseObject(
    (await folder.run("as", ["-b", "files/a-b.c", "-B", "rwl", "-o", "-"])).bytes,
  );
  assertEquals([blob.name, flagLetters(blob.flags), [...blob.bytes]], [".__a_b_c", "rwl", [
    2,
    0,
    0,
    0,
    0,
    200,
  ]]);
  assertEquals(symbols.map(({ name, address, global }) => [name, address, global]), [[
    ".__a_b_c_size",
    0,
    true,
  ], [".__a_b_c_start", 4, true]]);
});

Deno.test("as says what is wrong with its input or its flags", async () => {
  const object = (await runTool("as", [], { stdin: "nop" })).bytes;
  const cases: [string[], Uint8Array | string, number, string][] = [
    [[], "", 1, "this is empty"],
    [[], object, 1, "this is an object, not assembly source"],
    [["a.s", "b.s", "-o", "c.o"], "", 2, "one -o for each source"],
    [["-D", "1=2"], "", 2, "NAME=VALUE"],
    [["--print-header", "nope"], "", 2, "arch/ducky.h"],
  ];
  for (const [args, stdin, expected, cause] of cases) {
    const { status, stdout, stderr } = await runTool("as", args, { stdin });
    assertEquals([status, stdout], [expected, ""]);
    assertStringIncludes(stderr, cause);
  }
});

Deno.test("a source from a pipe goes to stdout, and its listing can be verified", () => {
  const script = `${shellCommand("as")} --verify-disassemble <(echo 'a: j a')`;
  const { stdout } = new Deno.Command("bash", { args: ["-c", script] }).outputSync();
  assertEquals(parseObject(stdout).symbols[0].name, "a");
});
