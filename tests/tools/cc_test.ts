import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { assemble, parseObject } from "../../mod.ts";
import { lacks, runTool, scratch, shellCommand } from "../support/cli.ts";
import { outcomeOf } from "../support/run_program.ts";

const HELLO = '#include <stdio.h>\nint main(void) { printf("%d ducks\\n", 6 * 7); return 3; }\n';

Deno.test("C goes from stdin to a bootable image, and through vm, with no permission", async () => {
  const none = { permissions: [] };
  const { bytes } = await runTool("cc", [], { ...none, stdin: HELLO });
  using folder = scratch();
  folder.write("a.img", (await runTool("img", ["--bio"], { ...none, stdin: bytes })).bytes);
  for (
    const { status, stdout, stderr } of [
      await folder.run("vm", ["--disk", "a.img"]),
      await runTool("vm", ["-"], { ...none, stdin: HELLO }),
    ]
  ) assertEquals([status, stdout, stderr], [3, "42 ducks\n", ""]);
});

Deno.test("-c, -S and -E all lead to one object, which vm runs and ld explains", async () => {
  using folder = scratch();
  const tested =
    "#if __has_attribute(packed) && __has_builtin(__builtin_trap)\nint both;\n#endif\n";
  folder.write("src/a.c", HELLO + tested);
  for (const stage of ["-c", "-S"]) await folder.run("cc", [stage, "-O2", "src/a.c"]);
  const object = parseObject(folder.read("src/a.o"));
  assertEquals(assemble(folder.read("src/a.s")).object, object);
  assertStringIncludes((await folder.run("cc", ["-E", "src/a.c"])).stdout, "int both;");
  assertEquals((await folder.run("vm", ["src/a.o"])).stdout, "42 ducks\n");
  assertStringIncludes((await folder.run("ld", ["src/a.o"])).stderr, "`cc` links it");
});

Deno.test({
  name: "make builds with cc and ar, and rebuilds after a header changes",
  ignore: lacks("make", "ar"),
  fn() {
    using folder = scratch();
    folder.write("in c/n.h", "#define N 4");
    folder.write("main.c", "int twice(int), n(void); int main(void) { return twice(n()); }");
    folder.write("n.c", '#include "n.h"\n#include <limits.h>\nint n(void) { return N; }');
    folder.write("twice.S", ".global twice  twice: mul r0, FACTOR  ret");
    folder.write(
      "Makefile",
      `CPPFLAGS = -MMD -MP -I'in c' -DFACTOR=2\nLDLIBS = -lm\nmain: main.o libn.a
libn.a: n.o twice.o\n\t$(AR) rcs $@ $^\n-include n.d\n`,
    );
    const make = () => {
      const args = ["-s", `CC=${shellCommand("cc")}`];
      const { stderr } = new Deno.Command("make", { args, cwd: folder.root }).outputSync();
      assertEquals(new TextDecoder().decode(stderr), "");
      return outcomeOf(parseObject(folder.read("main"))).status;
    };
    assertEquals(make(), 8);
    assertEquals(folder.text("n.d"), "n.o: n.c \\\n in\\ c/n.h\nin\\ c/n.h:\n");
    const later = Date.now() / 1000 + 1e-3;
    Deno.utimeSync(folder.write("in c/n.h", "#define N 5"), later, later);
    assertEquals(make(), 10);
  },
});

Deno.test("every source's errors are shown, and then nothing is written", async () => {
  using folder = scratch();
  folder.write("a.c", "int a = ;");
  folder.write("b.c", "int b;");
  folder.write("c.s", "jmp 0");
  const { status, stderr } = await folder.run("cc", ["-c", "-MD", "a.c", "b.c", "c.s"]);
  assertEquals([status, folder.list()], [1, ["a.c", "b.c", "c.s"]]);
  assertMatch(stderr, /^a\.c:1:9: error[^]*^c\.s:1:1: error/m);
});

Deno.test("-Werror fails -c and -E for a warning of the preprocessor, but not -M", async () => {
  using folder = scratch();
  folder.write("a.c", "#warning unfinished\nint a;");
  for (const stage of ["-c", "-E"]) {
    const { status, stdout, stderr } = await folder.run("cc", ["-Werror", stage, "a.c"]);
    assertEquals([status, stdout, folder.list()], [1, "", ["a.c"]]);
    assertStringIncludes(stderr, "a.c:1:2: error: #warning unfinished [-Werror=cpp]");
  }
  const { status, stdout, stderr } = await folder.run("cc", ["-Werror", "-M", "a.c"]);
  assertEquals([status, stdout, stderr], [0, "a.o: a.c\n", ""]);
});

Deno.test("no output replaces a source or a header", async () => {
  using folder = scratch();
  folder.write("a.h", "int main(void) {}");
  folder.write("a.c", '#include "a.h"');
  for (const args of [["-o", "a.c"], ["-o", "a.h"], ["-c", "-MD", "-MF", "a.h"]]) {
    assertStringIncludes((await folder.run("cc", ["a.c", ...args])).stderr, "also an input");
  }
  assertEquals([folder.list(), folder.text("a.h")], [["a.c", "a.h"], "int main(void) {}"]);
});

Deno.test("an empty stdin is a source only if it is named", async () => {
  assertStringIncludes((await runTool("cc", ["-E", "-dM", "-"])).stdout, "#define __DUCKY__ 1\n");
  assertStringIncludes((await runTool("cc", ["-c"])).stderr, "empty");
});
