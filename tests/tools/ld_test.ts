import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { assemble, buildImage, parseObject, writeObject } from "../../mod.ts";
import { lacks, scratch } from "../support/cli.ts";
import { fixture } from "../support/toolchain.ts";

const OBJECTS = ["built/linked.o", "built/linked-library.o"];

Deno.test("an archive made by ld links as its members do", async () => {
  using folder = scratch("conformance/programs");
  await folder.run("ld", ["--archive", ...OBJECTS, "-o", "all.tgz"]);
  const { bytes } = await folder.run("ld", ["--script", "linked.ld"], {
    stdin: folder.read("all.tgz"),
  });
  assertEquals(buildImage(parseObject(bytes), { bio: true }), fixture("built/linked.img"));
  assertStringIncludes(
    (await folder.run("ld", ["all.tgz", OBJECTS[1]])).stderr,
    "both all.tgz(linked-library.o) and built/linked-library.o",
  );
});

Deno.test("ld --map shows where --section-base put a section", async () => {
  using folder = scratch("conformance/programs");
  await folder.run("ld", [
    ...OBJECTS,
    "-o",
    "out",
    "--section-base",
    ".tables=0x4000",
    "--map",
    "out.map",
  ]);
  assertMatch(
    folder.text("out.map"),
    /0x00004000 +8 +\.tables of built\/linked-library\.o\n0x00004000 +4 +table \(global\)/,
  );
  assertEquals(
    parseObject(folder.read("out")).symbols.find(({ name }) => name === "table")?.address,
    0x4000,
  );
});

Deno.test("ld gives a cause and leaves no output", async () => {
  using folder = scratch("conformance/programs");
  folder.write("cut.o", fixture("built/hello.o").subarray(0, 300));
  const before = folder.list();
  const cases: [string[], number, string][] = [
    [[OBJECTS[0], "--map", "out.map"], 1, "undefined symbol triple_total"],
    [["cut.o"], 1, "cut.o: error: truncated"],
    [["hello.s"], 1, "`as` assembles it"],
    [["built/hello"], 1, "already linked"],
    [["built/hello.o", "--script", "hello.s"], 1, "hello.s:3:3: error: expected a tuple"],
    [["built/hello.o", "--map", "built/hello.o"], 1, "also an input"],
    [["built/hello.o", "--section-base", ".text"], 2, "NAME=ADDRESS"],
  ];
  for (const [args, expected, cause] of cases) {
    const { status, stderr } = await folder.run("ld", [...args, "-o", "out"]);
    assertEquals([status, folder.list()], [expected, before]);
    assertStringIncludes(stderr, cause);
  }
});

Deno.test({
  name: "-l and an archive from ar give only the members that are needed",
  ignore: lacks("ar"),
  async fn() {
    using folder = scratch();
    const sources = {
      main: "j used",
      a_member_with_a_long_name: ".global used  used: hlt 1  .byte 1",
      unused: ".global unused  unused: j missing",
    };
    for (const [name, source] of Object.entries(sources)) {
      folder.write(`${name}.o`, writeObject(assemble(source).object));
    }
    const members = ["unused.o", "a_member_with_a_long_name.o"];
    new Deno.Command("ar", { args: ["rcs", "libx.a", ...members], cwd: folder.root }).outputSync();
    await folder.run("ld", ["--archive", ...members, "-o", "liby.tgz"]);
    for (const library of [["libx.a"], ["-L.", "-ly"]]) {
      const { stdout } = await folder.run("ld", [...library, "main.o", "-o", "out", "--map", "-"]);
      assertEquals(stdout.match(/\w+\.o\b/g), ["main.o", members[1]]);
    }
    assertStringIncludes((await folder.run("ld", ["main.o", "liby.tgz"])).stderr, "symbol missing");
    assertStringIncludes((await folder.run("ld", ["main.o", "-lz"])).stderr, "libz.a or libz.tgz");
    folder.write("cut.a", folder.read("libx.a").subarray(0, -9));
    assertStringIncludes(
      (await folder.run("ld", ["main.o", "cut.a"])).stderr,
      "cut.a: error: trunc",
    );
  },
});
