// Two programs at one address, under a kernel that gives each a root table, and moves their data.

import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import { describeCall, describeStop } from "../../../core/debug/describe.ts";
import { describeWalk, mappingsOf } from "../../../core/debug/page_tables.ts";
import { decodeProfile, encodeProfile, makeProfile } from "../../../core/debug/profile/profile.ts";
import { Sampler } from "../../../core/debug/profile/sampler.ts";
import { summarise } from "../../../core/debug/profile/summary.ts";
import { debugProgram } from "./support.ts";
import { kernel, PROGRAMS, SETTINGS, USER_BASE } from "./two_processes.ts";

function boot(engine?) {
  const made = debugProgram(kernel(), SETTINGS, engine);
  for (const [name, program] of PROGRAMS) made.dbg.symbols.add(program, USER_BASE, name);
  return made;
}

for (const engine of ["jit", "interpreter"]) {
  Deno.test(`a breakpoint stops in its own program alone, on the ${engine}`, async () => {
    const { dbg, print } = boot(engine);
    const places = dbg.locate("work");
    assertEquals([places.length, places[0].address], [2, places[1].address]);
    dbg.points.addBreakpoint(dbg.locate("two:work"), { condition: "round >= 1" });
    const seen = [];
    while ((await dbg.continue()).reason === "breakpoint") {
      seen.push([dbg.frame.source!.file, print("round"), print("total")]);
    }
    assertEquals(seen, [["two.c", "1", "2"], ["two.c", "2", "4"]]);
    await dbg.reverseContinue();
    assertEquals(print("total"), "4");
  });
}

Deno.test("a backtrace goes from the kernel into the process, and steps stay in it", async () => {
  const { dbg, print, runTo, lines } = boot();
  await runTo("two:work", "round == 1");
  await runTo("trap");
  assertEquals(dbg.frames().slice(2, 4).map((it) => [describeCall(dbg, it), it.leftBy]), [
    ["work(round = 1)", "system call"],
    ["_start()", undefined],
  ]);
  dbg.frame = dbg.frames()[1];
  await dbg.reverseFinish();
  assertEquals(await lines("next next"), [6, 7]);
  assertEquals([dbg.frame.source!.file, print("total")], ["two.c", "4"]);
  assertEquals([await lines("stepBack stepBack"), dbg.frame.source!.file], [[6, 5], "two.c"]);
});

Deno.test("a watchpoint follows its process's page when that moves; a physical one does not", async () => {
  const { dbg, runTo, print } = boot();
  await runTo("one:work");
  const physical = describeWalk(dbg.core, dbg.evaluate("&total")).at(-1)!.split(" ").at(-1);
  dbg.assign(`*(int *)physical(${physical})`, 100);
  assertEquals(print("total"), "100");
  const point = dbg.watch("write", "total", { condition: "$ip >= 0x400000" });
  const stops = async (motion: string) => {
    const told = [];
    while ((await dbg[motion]()).reason === "watchpoint") told.push(describeStop(dbg)[0]);
    return told.map((line) => /\d+ -> \d+/.exec(line)?.[0]);
  };
  const writes = ["100 -> 101", "101 -> 102", "102 -> 103"];
  assertEquals(await stops("continue"), writes);
  assertEquals(await stops("reverseContinue"), [...writes.toReversed(), "0 -> 100"]);
  point.enabled = false;
  await runTo("one:work");
  dbg.watch("write", `*(int *)physical(${physical})`);
  assertEquals(await stops("continue"), writes.slice(0, 1));
});

Deno.test("walks and mappings show the table, and what is not mapped is said to be", async () => {
  const { dbg, runTo, print } = boot();
  await runTo("one:work");
  assertEquals(mappingsOf(dbg.core).map(({ start, size, rights }) => [start, size, rights]), [
    [0, 0x400000, "rwx-"],
    [USER_BASE, 0x1000, "rwxu"],
  ]);
  assertMatch(
    describeWalk(dbg.core, USER_BASE + 0x1004).join("\n"),
    /^root .* entry 1: .* valid\nsecond .* entry 1: +0x00000000 not valid\n0x00401004 is not mapped$/,
  );
  assertThrows(() => print("*0x401004"), DuckyError, "0x00401004 is not mapped");
  assertEquals(dbg.read(USER_BASE + 0xFFC, 8).length, 4);
});

Deno.test("a profile tells programs at one address apart", () => {
  const { dbg: { machine, symbols } } = boot();
  const sampler = new Sampler(machine.processor);
  machine.run();
  const text = encodeProfile(makeProfile(sampler.stacks, 0x20000, symbols.programs));
  const { functions } = summarise([decodeProfile(new TextEncoder().encode(text))]);
  const share = (name: string) => functions.find((each) => each.name === name)!.self;
  assert(Math.abs(share("two:spin") / share("one:spin") - 2) < 0.4);
});
