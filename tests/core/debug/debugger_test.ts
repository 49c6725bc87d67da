import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import { Debugger } from "../../../core/debug/debugger.ts";
import { describeStop } from "../../../core/debug/describe.ts";
import type { Jit } from "../../../core/machine/jit/jit.ts";
import { MemoryStorage } from "../../../mod.ts";
import { machineOf, numberedBlocks } from "../../support/machine.ts";
import { debug } from "./support.ts";

const COUNTER = `start: li sp, 0x10000
  loop: inc r0
  store: la r1, cell  stw r1, r0
  load: lw r2, r1
  cmp r0, 5000  bl loop
  end: hlt 0
  cell: .word 0`;

const FACTORIAL = `li sp, 0x10000  li r0, 4
  first: call factorial
  after: hlt r1
  factorial: li r1, 1  cmp r0, 1  ble done
  push r0  dec r0
  inner: call factorial
  resumed: pop r0  mul r1, r0
  done: ret`;

Deno.test("a breakpoint stops before its instruction, by condition and by countdown", async () => {
  for (const engine of ["jit", "interpreter"] as const) {
    const { dbg, breakAt, at } = debug(COUNTER, { engine });
    breakAt("store", { condition: "r0 % 1000 == 0", countdown: 4 });
    for (const count of [4000, 5000]) {
      assertEquals([(await dbg.continue()).reason, at(), dbg.evaluate("r0")], [
        "breakpoint",
        "store",
        count,
      ]);
    }
    assertEquals((await dbg.continue()).reason, "halted");
    assertEquals([(await dbg.reverseContinue()).reason, dbg.evaluate("r0")], ["breakpoint", 5000]);
  }
});

Deno.test("a breakpoint on the first instruction is met once", async () => {
  const { dbg, breakAt } = debug(COUNTER);
  breakAt("start");
  assertEquals([(await dbg.continue()).reason, dbg.machine.instructions], ["breakpoint", 0]);
  assertEquals((await dbg.continue()).reason, "halted");
});

Deno.test("continue runs compiled code while no point is hit", async () => {
  const { machine } = machineOf(COUNTER.replace("5000", "16000"));
  const jit = machine.processor.engine as Jit;
  const dbg = new Debugger(machine);
  dbg.points.addBreakpoint([0x2001C]);
  dbg.points.addWatchpoint("access", 0x50000, 4);
  assertEquals((await dbg.continue()).reason, "breakpoint");
  assert(jit.compiledInstructions > 0.9 * machine.instructions);
});

Deno.test("a watchpoint tells reads from writes, and its condition sees the new value", async () => {
  const { dbg, at } = debug(COUNTER);
  const cell = dbg.evaluate("cell");
  const write = dbg.points.addWatchpoint("write", cell + 1, 1, { condition: "*cell == 256" });
  const { access } = await dbg.continue();
  assertEquals([at(), [...access!.before], [...access!.after]], ["load", [0], [1]]);
  dbg.points.delete(write.id);
  dbg.points.addWatchpoint("read", cell, 4);
  assertEquals((await dbg.continue()).access!.by, dbg.evaluate("load"));
});

Deno.test("a watchpoint sees DMA, and an interrupt's entry", async () => {
  const { dbg } = debug(
    `HANDLE(2, handler)  sti  BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)
     BIO(STATUS, BIO_DMA | BIO_READ)  after: hlt 1  handler: hlt 0`,
    {
      storages: { 0: new MemoryStorage(numberedBlocks(1)) },
      settings: { devices: { bio: { type: "block-io", irq: 2 } } },
    },
  );
  const dma = dbg.points.addWatchpoint("write", 0x50100, 1);
  const { access } = await dbg.continue();
  assertEquals([access!.by, access!.after[0]], [dbg.evaluate("after - 4"), 1]);
  await dbg.continue();
  dbg.points.delete(dma.id);
  dbg.points.addWatchpoint("write", 0x6E00 - 12, 4);
  await dbg.reverseContinue();
  assert(
    describeStop(dbg)[0].endsWith(
      `-> 0x000${dbg.evaluate("after").toString(16)}, by an interrupt's entry, or from outside`,
    ),
  );
});

Deno.test("step enters a call, next and finish respect recursion, and stepBack mirrors next", async () => {
  const { dbg, at } = debug(FACTORIAL);
  const walk = async (...control) => {
    const places = [];
    for (const motion of control) places.push(await dbg[motion]().then(at));
    return places;
  };
  await assertRejects(() => dbg.finish(), DuckyError, "outermost");
  assertEquals(await walk("step", "step", "next", "next", "next"), [
    "first",
    "factorial",
    "factorial+12",
    "inner",
    "resumed",
  ]);
  assertEquals(dbg.evaluate("r1"), 6);
  assertEquals([await walk("stepBack"), dbg.evaluate("r0")], [["inner"], 3]);
  assertEquals(await walk("stepBack", "step", "step", "finish", "finish"), [
    "factorial+12",
    "inner",
    "factorial",
    "resumed",
    "after",
  ]);
  await dbg.stepBack("instruction");
  assertEquals(at(), "done");
});

Deno.test("next goes over an interrupt, and a breakpoint within a call ends it", async () => {
  const { dbg, machine, breakAt, at } = debug(
    `li sp, 0x10000  HANDLE(KBD_IRQ, handler)  sti
     one: inc r0
     two: call inner
     hlt 0
     inner: ret
     handler: inc r5  retint`,
  );
  await dbg.next();
  dbg.type("k");
  await dbg.next();
  assertEquals([at(), machine.cores[0].registers[5]], ["two", 1]);
  breakAt("inner");
  assertEquals([(await dbg.next()).reason, at()], ["breakpoint", "inner"]);
});

Deno.test("an interrupt at a breakpoint does not make it stop twice", async () => {
  const { dbg, breakAt } = debug(
    "HANDLE(KBD_IRQ, handler)  sti  here: nop  hlt 0  handler: retint",
  );
  breakAt("here");
  await dbg.continue();
  dbg.type("k");
  assertEquals((await dbg.continue()).reason, "halted");
});

Deno.test("a point can belong to one core, and steps follow the selected one", async () => {
  const { dbg, machine, breakAt } = debug("nop\nhere: inc r0\ninc r0\nhlt 0", {
    settings: { machine: { cores: 3 } },
  });
  const [, second, third] = machine.processor.cores;
  breakAt("here", { core: third });
  await dbg.continue();
  assertEquals([dbg.core.index, dbg.evaluate("r0"), dbg.evaluate("r0", second)], [2, 0, 1]);
  dbg.core = second;
  await dbg.step();
  assertEquals([dbg.core.index, dbg.evaluate("r0")], [1, 2]);
  await dbg.stepBack("instruction");
  assertEquals([dbg.core.index, dbg.evaluate("r0")], [1, 1]);
});

Deno.test("a fault stops with the history intact, and can be mended", async () => {
  const { dbg, at } = debug("li r0, 6  divide: div r0, r1  hlt r0");
  assertEquals([(await dbg.continue()).reason, at()], ["fault", "divide"]);
  assertEquals((await dbg.continue()).reason, "fault");
  await dbg.back();
  dbg.assign("r1", 2);
  await dbg.continue();
  assertEquals(dbg.machine.report().status, 3);
});

Deno.test("pause ends a run, and a point that is added meanwhile is met", async () => {
  const { dbg, breakAt } = debug("again: inc r0  j again");
  const running = dbg.continue();
  assertThrows(() => dbg.assign("r0", 1), DuckyError, "running");
  setTimeout(() => dbg.pause(), 5);
  assertEquals((await running).reason, "paused");
  setTimeout(() => breakAt("again"), 5);
  assertEquals((await dbg.continue()).reason, "breakpoint");
});

Deno.test("a guest that polls an empty keyboard is found to be waiting", async () => {
  const { dbg } = debug("again: KEY(r0, DATA)  cmp r0, 0xFF  be again  hlt r0");
  assertEquals((await dbg.continue()).reason, "waiting");
  dbg.type("A");
  await dbg.continue();
  assertEquals(dbg.machine.report().status, 65);
});

Deno.test("a condition that cannot be tested stops, and says why", async () => {
  const { dbg, breakAt } = debug(COUNTER);
  breakAt("store", { condition: "*(0 - r0)" });
  assertEquals((await dbg.continue()).problem, "0xffffffff is outside memory");
});

Deno.test("expressions have C's operators on signed words", async () => {
  const { dbg } = debug("li r1, -2  la r2, text  hlt 0  text: .word 0x04030201  ip: .word 0");
  await dbg.stepInstructions(2);
  const values = {
    "1 + 2 * 3 - 010": -1,
    "(1 + 2) * 3 << 1 | 1": 19,
    "r1 < 0 && R1 == -2": 1,
    "-7 / 2 + -7 % 2": -4,
    "r1 >> 28": 15,
    "*r2 ^ ~0": ~0x04030201,
    "short(text + 1) + byte(r2)": 0x0303,
    "0 && 1 / 0 || !0": 1,
    "' ' + 'a'": 129,
    "ip - $ip": 8,
  };
  for (const [text, value] of Object.entries(values)) {
    assertEquals(dbg.evaluate(text) | 0, value, text);
  }
  const errors = {
    "": "missing",
    "(1": ") is missing",
    "1 2": "out of place",
    "txet": "did you mean text?",
    "constructor": "no symbol",
    "1 % 0": "division by zero",
    "0x100000000": "32 bits",
    "*0x8000": "a device's port",
    ["(".repeat(9000)]: "too long",
  };
  for (const [text, cause] of Object.entries(errors)) {
    assertThrows(() => dbg.evaluate(text), DuckyError, cause);
  }
});
