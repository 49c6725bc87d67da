// Compiled code calls devices while the core's registers are still in its locals. Points and going
// back must not show it.

import { assert, assertEquals } from "@std/assert";
import { Debugger } from "../../../core/debug/debugger.ts";
import { Jit } from "../../../core/machine/jit/jit.ts";
import { MemoryStorage } from "../../../mod.ts";
import { stateOf } from "../../support/guests.ts";
import { machineOf, numberedBlocks } from "../../support/machine.ts";
import { debug } from "./support.ts";

const BUFFER = 0x50000;

/** Each round reads a block by DMA, changes it, writes it back and prints. r0 counts the rounds. */
const COPIER = `
  BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, ${BUFFER})
again:
  inc r0  mov r1, r0  and r1, 3  li r29, BIO_MMIO_ADDRESS  stw r29[BIO_MMIO_BLOCK], r1
  BIO(STATUS, BIO_DMA | BIO_READ)
  lc r2, ${BUFFER + 512}  lw r3, r2  add r3, r0  stw r2, r3
  BIO(STATUS, BIO_DMA | BIO_WRITE)
  BIO_GET(r4, STATUS)  PUT(r3)
  cmp r0, 900  bne again
  hlt 0`;

/** What a user sees at each stop of one session, and how many instructions ran as compiled code. */
async function session(isCompiled: boolean, cores: number, kind: "read" | "write") {
  const disk = numberedBlocks(4);
  const { machine, output } = machineOf(COPIER, {
    engine: "interpreter",
    deterministic: true,
    storages: { 0: new MemoryStorage(disk) },
    settings: { machine: { cores } },
  });
  const jit = new Jit(machine.processor, { hotAfter: 10, patience: 0.01 });
  if (isCompiled) machine.processor.engine = jit;
  const dbg = new Debugger(machine);
  const seen = [];
  const note = ({ reason, access }) => seen.push({ reason, access, state: stateOf(machine) });

  dbg.points.addWatchpoint(kind, BUFFER, 4, { condition: "r0 % 200 == 0 && r1 == 0" });
  for (let stops = 0; stops < 3; stops++) note(await dbg.continue());
  note(await dbg.back(777));
  note(await dbg.reverseContinue());
  note(await dbg.stepInstructions(1));
  dbg.assign("r0", 590);
  note(await dbg.continue());
  dbg.points.delete(1);
  note(await dbg.continue());
  note(await dbg.back(5000));
  return { outcome: { seen, output: output(), disk }, compiled: jit.compiledInstructions };
}

Deno.test("DMA from a hot loop is watched, tested and undone as on the interpreter", async () => {
  for (const cores of [1, 2]) {
    for (const kind of ["read", "write"] as const) {
      const [fast, slow] = [await session(true, cores, kind), await session(false, cores, kind)];
      assertEquals(fast.outcome, slow.outcome);
      const reasons = fast.outcome.seen.map(({ reason }) => reason);
      assertEquals(reasons.filter((reason) => reason === "watchpoint").length, 6);
      assert(fast.compiled > 5000, `only ${fast.compiled} instructions were compiled`);
    }
  }
});

Deno.test("keys that arrived in a hot polling loop arrive at the same moments again", async () => {
  const { dbg, machine, output } = debug(`
    poll: inc r0  KEY(r1, DATA)  cmp r1, 0xFF  be poll
    add r2, r0  PUT(r1)  j poll`);
  const moments = [];
  for (const key of "duck") {
    await dbg.stepInstructions(30_001);
    dbg.type(key);
    await dbg.stepInstructions(5003);
    moments.unshift([machine.instructions, stateOf(machine)]);
  }
  for (const [count, state] of moments) {
    await dbg.back(machine.instructions - count);
    assertEquals(stateOf(machine), state);
  }
  await dbg.stepInstructions(moments[0][0] - machine.instructions);
  assertEquals([stateOf(machine), output()], [moments[0][1], "duck"]);
});
