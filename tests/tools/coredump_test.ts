import { assertEquals, assertMatch } from "@std/assert";
import { encodeSnapshot, takeSnapshot, writeObject } from "../../mod.ts";
import { debugProgram } from "../core/debug/support.ts";
import { kernel, PROGRAMS, SETTINGS, USER_BASE } from "../core/debug/two_processes.ts";
import { scratch } from "../support/cli.ts";

Deno.test("coredump reads through a core's table, and knows which program is there", async () => {
  const { dbg, runTo } = debugProgram(kernel(), SETTINGS);
  using folder = scratch();
  for (const [name, program] of PROGRAMS) {
    dbg.symbols.add(program, USER_BASE, name);
    folder.write(`bin/${name}`, writeObject(program));
  }
  folder.write("bin/notes.txt", "no program");
  await runTo("one:spin");
  folder.write("now.snap", await encodeSnapshot(takeSnapshot(dbg.machine)));
  const dump = (line: string) =>
    folder.run("coredump", `now.snap --symbols bin@${USER_BASE} ${line}`.split(" "));

  const { stdout, stderr } = await dump("-C --mappings --walk total --dump w:total");
  assertEquals(stderr, "");
  assertMatch(stdout, /<spin\+\d+> one.c:8\n[^]*translation on[^]*called from .* one.c:6\n/);
  assertMatch(stdout, /0x00400000-0x00400fff +rwxu[^]*0x00400100: 0x00000001\n/);
  const [, physical] = /is physical (\w+)/.exec(stdout)!;
  assertMatch((await dump(`--physical --dump w:${physical}`)).stdout, /: 0x00000001\n/);
  assertMatch((await dump("--dump 0x400FFE:4")).stderr, /0x00401000 is not mapped/);
});
