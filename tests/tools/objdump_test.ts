import { assert, assertEquals, assertMatch } from "@std/assert";
import { assemble, buildImage, buildProgram, writeObject } from "../../mod.ts";
import { runTool } from "../support/cli.ts";
import { fixture } from "../support/toolchain.ts";

const dump = async (args: string[], stdin: Uint8Array) =>
  (await runTool("objdump", args, { stdin, permissions: [] })).stdout;

Deno.test("objdump -a shows every part", async () => {
  const text = await dump(["-a"], fixture("built/hello.o"));
  assertMatch(text, /object +3 +0 +5\n/);
  assertMatch(text, /\.rodata +content +rl +0x00000100 +8 /);
  assertMatch(text, /0x00000100 +greeting +\.rodata +string +8 +no +hello\.s +4 +no\n/);
  assertMatch(text, /0x00000064 +\.text +greeting +0 +relative +12 +20\n/);
  assertMatch(text, /\nmain:\n +li sp, 0x40000 +\/\/ 00000060 +40000fc9\n +la r29, greeting /);
});

Deno.test("objdump -D assembles back to the original's image", async () => {
  const { program } = buildProgram(await dump(["-D"], fixture("built/syntax")));
  assertEquals(buildImage(program, { bio: true }), fixture("built/syntax.img"));
});

Deno.test("objdump --json gives the same parts as data", async () => {
  const [file] = JSON.parse(await dump(["-a", "--json"], fixture("built/hello")));
  assertEquals(file.header, { kind: "executable", version: 3, flags: 0, sections: 4 });
  assertEquals([file.sections.length, file.symbols.length, file.relocations], [4, 8, []]);
  assertEquals(file.disassembly[1], { text: "  j main", address: 0, word: 0x1782E });
});

Deno.test("names in a file cannot command the terminal", async () => {
  const { object } = assemble('.section "\\e[2J", "rxl"  a: nop', { name: "\x1b[2J", lines: true });
  for (const args of [["-a"], ["-a", "--json"]]) {
    const text = await dump(args, writeObject(object));
    assert(text.includes("[2J") && !text.includes("\x1b"));
  }
});

Deno.test("the original's flags order the symbols", async () => {
  const stdin = writeObject(assemble("b: nop  .data c:  .text a:").object);
  for (const [key, expected] of [["name", ["a", "b", "c"]], ["address", ["b", "a", "c"]]]) {
    const flags = ["-s", "--json", "--sort-symbols", key, "--sort-sections=base", "--full-strings"];
    const [{ symbols }] = JSON.parse((await runTool("objdump", flags, { stdin })).stdout);
    assertEquals(symbols.map(({ name }) => name), expected);
  }
});
