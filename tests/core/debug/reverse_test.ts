// Going back is exact, on generated guests with interrupts, input, DMA, disk writes and several cores.

import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { Debugger } from "../../../core/debug/debugger.ts";
import { MemoryStorage } from "../../../mod.ts";
import { bytes, engine, guest, start, stateOf } from "../../support/guests.ts";
import { numberedBlocks } from "../../support/machine.ts";
import { debug } from "./support.ts";

class CountingStorage extends MemoryStorage {
  writes = 0;

  override write(block: number, data: Uint8Array) {
    this.writes++;
    super.write(block, data);
  }
}

function begin(program, options, input?: Uint8Array) {
  const content = numberedBlocks(4);
  const disk = new CountingStorage(content);
  const { machine, output } = start(program, { ...options, storages: { 0: disk } });
  const dbg = new Debugger(machine, { stopWhenWaiting: true });
  if (input) {
    dbg.type(input);
    dbg.endInput();
  }
  return { dbg, machine, content, outside: () => [output(), disk.writes] };
}

Deno.test("forward N and back M is forward N - M", async () => {
  let complete = 0;
  await fc.assert(
    fc.asyncProperty(
      guest,
      engine,
      bytes,
      fc.integer({ min: 1, max: 120_000 }),
      fc.nat(),
      async (program, engine, input, n, some) => {
        const both = begin(program, { deterministic: true, engine }, input);
        const direct = begin(program, { deterministic: true, engine: "interpreter" }, input);
        await both.dbg.stepInstructions(n);
        const reached = both.machine.instructions;
        if (reached === n) complete++;
        const m = 1 + some % reached;
        await both.dbg.back(m);
        await direct.dbg.stepInstructions(reached - m);
        assertEquals(stateOf(both.machine), stateOf(direct.machine));
      },
    ),
    { seed: 1, numRuns: 40 },
  );
  assert(complete > 20, `only ${complete} guests ran to the end`);
});

Deno.test("each moment of a live run is seen again as it was, and nothing is printed or written twice", async () => {
  const event = fc.record({
    steps: fc.integer({ min: 1, max: 9000 }),
    milliseconds: fc.nat(30),
    input: bytes,
    marks: fc.boolean(),
  });
  const events = fc.array(event, { minLength: 5, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(
      guest,
      engine,
      events,
      fc.array(fc.nat(), { minLength: 6, maxLength: 6 }),
      async (program, engine, events, visits) => {
        const { dbg, machine, outside } = begin(program, { engine });
        const seen = new Map([[0, stateOf(machine)]]);
        for (const { steps, milliseconds, input, marks } of events) {
          machine.clock.elapse(milliseconds);
          dbg.type(input);
          // An idle guest would wait for real ticks.
          dbg.onTurn = () => machine.processor.status === "idle" && dbg.pause();
          await dbg.stepInstructions(steps);
          if (marks) dbg.history.mark();
          if (!seen.has(machine.instructions)) seen.set(machine.instructions, stateOf(machine));
        }
        dbg.onTurn = undefined;
        const before = outside();
        for (const visit of visits) {
          const [count, state] = [...seen][visit % seen.size];
          const distance = count - machine.instructions;
          await (distance > 0 ? dbg.stepInstructions(distance) : dbg.back(-distance));
          if (distance !== 0) assertEquals(stateOf(machine), state);
        }
        assertEquals(outside(), before);
      },
    ),
    { seed: 2, numRuns: 30 },
  );
});

Deno.test("reverse-continue meets the hits of continue, in the opposite order", async () => {
  let total = 0;
  await fc.assert(
    fc.asyncProperty(guest, engine, bytes, async (program, engine, input) => {
      const { machine } = start(program, {
        deterministic: true,
        engine,
        storages: { 0: new MemoryStorage(numberedBlocks(4)) },
      });
      const dbg = new Debugger(machine, { maxSteps: 30_000 });
      dbg.type(input);
      dbg.endInput();
      await dbg.stepInstructions(60);
      const first = machine.instructions;
      dbg.points.addBreakpoint([dbg.core.ip], { condition: "(r0 & 255) == 0" });
      dbg.points.addWatchpoint("write", 0x50000, 4);
      const hits = [];
      while ((await dbg.continue()).point && hits.length < 12) {
        const { access, point } = dbg.stop;
        hits.push([machine.instructions - (access ? 1 : 0), point!.id, access]);
        dbg.history.mark();
      }
      if (dbg.stop.access) await dbg.back(1);
      for (
        const hit of hits.toReversed().filter(([at]) => at < machine.instructions && at >= first)
      ) {
        const { point, access } = await dbg.reverseContinue();
        assertEquals([machine.instructions, point?.id, access], hit);
        total++;
      }
    }),
    { seed: 3, numRuns: 25 },
  );
  assert(total > 30, `only ${total} hits were met`);
});

const WRITE_BLOCK =
  "BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)  BIO(STATUS, BIO_DMA | BIO_WRITE)";

Deno.test("a change in the past discards the old future, and undoes its disk writes", async () => {
  const disk = numberedBlocks(1);
  const { dbg, output } = debug(
    `li r0, 'a'  nop  PUT(r0)  cmp r0, 'a'  bne done  ${WRITE_BLOCK}  done: hlt 0`,
    { storages: { 0: new MemoryStorage(disk) } },
  );
  await dbg.continue();
  assertEquals([output(), disk[0]], ["a", 0]);
  await dbg.back(dbg.machine.instructions - 1);
  assert(dbg.history.hasLaterWrites);
  dbg.assign("r0", 98);
  assertEquals([disk[0], dbg.history.edge], [1, 1]);
  await dbg.continue();
  assertEquals([output(), disk[0]], ["ab", 1]);
});

Deno.test("a change becomes part of the past", async () => {
  const { dbg } = debug("nop  nop  la r1, cell  lw r2, r1  add r0, r2  hlt r0  cell: .word 1");
  await dbg.stepInstructions(2);
  dbg.assign("r0", 10);
  dbg.assign("cell", 5);
  await dbg.stepInstructions(1);
  await dbg.back(1);
  assertEquals([dbg.evaluate("r0"), dbg.evaluate("*cell")], [10, 5]);
  await dbg.back(1);
  assertEquals([dbg.evaluate("r0"), dbg.evaluate("*cell")], [0, 1]);
  await dbg.continue();
  assertEquals(dbg.machine.report().status, 15);
});

Deno.test("input in the past takes the place of the old future's", async () => {
  const { dbg, output } = debug("nop  KEY(r0, DATA)  PUT(r0)  hlt 0", { deterministic: true });
  assertEquals((await dbg.continue()).reason, "waiting");
  dbg.type("x");
  await dbg.continue();
  await dbg.reverseContinue();
  dbg.type("y");
  await dbg.continue();
  assertEquals(output(), "xy");
});

Deno.test("code that was rewritten runs as it was after going back", async () => {
  const { dbg } = debug(`
    li r1, 5000  again: patched: add r0, 1  dec r1  bnz again
    cmp r5, 0  bne done  inc r5
    la r2, other  lw r2, r2  la r3, patched  stw r3, r2  li r1, 5000  j again
    done: hlt 0  other: add r0, 2`);
  await dbg.continue();
  assertEquals(dbg.evaluate("r0"), 15000);
  await dbg.back(dbg.machine.instructions - 3001);
  assertEquals(dbg.evaluate("r0"), 1000);
});

const SCRIBBLER = `again: li r1, 0x40000  li r2, 128  inc r0
  .page: stw r1, r0  add r1, 0x1000  dec r2  bnz .page  j again`;

Deno.test("history is thinned to its bound, and the whole past stays exact", async () => {
  const { dbg, machine } = debug(SCRIBBLER, { historyLimit: 8 << 20 });
  const states = [];
  for (let round = 0; round < 60; round++) {
    await dbg.stepInstructions(1000);
    dbg.history.mark();
    dbg.history.update();
    assert(dbg.history.size <= 8 << 20);
    if (round % 12 === 0) states.unshift([machine.instructions, stateOf(machine)]);
  }
  assertEquals(dbg.history.start, 0);
  assert(dbg.history.checkpoints < 20);
  for (const [count, state] of states) {
    await dbg.back(machine.instructions - count);
    assertEquals(stateOf(machine), state);
  }
});

Deno.test("disk traffic counts against the bound, and the oldest past is given up", async () => {
  for (const command of ["BIO_READ", "BIO_WRITE"]) {
    const { dbg, machine } = debug(
      `BIO(SID, 0)  BIO(COUNT, 64)  BIO(ADDR, 0x50000)  again: BIO(STATUS, BIO_DMA | ${command})  j again`,
      { historyLimit: 1 << 20, storages: { 0: new MemoryStorage(numberedBlocks(64)) } },
    );
    for (let round = 0; round < 40; round++) await dbg.stepInstructions(10);
    assert(dbg.history.size <= 1 << 20 && dbg.history.start > 200, command);
    assertEquals((await dbg.back(1000)).reason, "history-start");
    assertEquals(machine.instructions, dbg.history.start);
  }
});

Deno.test("going back finds a change, whether a checkpoint came just before it or just after", async () => {
  for (const order of [["mark", "set"], ["set", "mark"]]) {
    const { dbg } = debug("nop  nop  nop  nop  hlt 0  cell: .word 0");
    await dbg.stepInstructions(2);
    for (const what of order) what === "mark" ? dbg.history.mark() : dbg.assign("cell", 5);
    await dbg.continue();
    dbg.watch("write", "cell");
    assertEquals((await dbg.reverseContinue()).access?.after[0], 5, order.join());
  }
});
