import { assert, assertEquals } from "@std/assert";
import { Stall } from "../../../../core/machine/cpu/fault.ts";
import { guest, testEngines } from "../../../support/processor.ts";

testEngines("interrupts wait for H, go lowest first, and are dropped with no handler", (engine) => {
  const { processor, run } = guest(
    `HANDLE(2, two, 0x7000)  HANDLE(9, nine, 0x7000)  li r1, 500
     wait: dec r1  bnz wait  mov r2, r0  sti  hlt 0
     two: mul r0, 10  add r0, 2  retint
     nine: mul r0, 10  add r0, 9  retint`,
    engine,
  );
  for (const vector of [9, 5, 2, 9]) processor.raise(vector);
  assertEquals(run(3), [29, 0, 0]);
  assertEquals([processor.pending, processor.status], [0, "halted"]);
});

testEngines("a pending interrupt is entered right after an sti in a hot loop", (engine) => {
  const { processor, core, at } = guest(
    `HANDLE(1, handler, 0x7000)
     again: cli  masked: inc r0  inc r0  inc r0  sti  after: j again
     handler: lw r1, fp[4]  hlt 0`,
    engine,
  );
  processor.run(5000);
  while (core.ip !== at("masked") - 4) processor.run(1);
  processor.run(1);
  processor.raise(1);
  processor.run(5000);
  assertEquals(core.register(1), at("after"));
});

testEngines("an interrupt goes to the lowest live core that allows it", (engine) => {
  const { processor, run } = guest(
    `HANDLE(1, handler, 0x7000)  ctr r0, r0  bz deaf  sti  deaf: idle  handler: hlt 7`,
    engine,
    { cores: 3 },
  );
  run();
  assertEquals(processor.status, "idle");
  processor.raise(1);
  run();
  processor.raise(1);
  assertEquals(processor.cores.map(({ activity }) => activity), ["idle", "halted", "running"]);
});

testEngines("cores start in lockstep, and their slices then grow", (engine) => {
  const { processor } = guest("again: j again", engine, { cpus: 2, cores: 2 });
  processor.run(401);
  assertEquals(processor.cores.map(({ instructions }) => instructions), [101, 100, 100, 100]);
  processor.run(2_000_000);
  const counts = processor.cores.map(({ instructions }) => instructions);
  const spread = Math.max(...counts) - Math.min(...counts);
  assert(spread > 100 && spread < 5000, `${counts}`);
});

testEngines(
  "ipi wakes a core whatever its H, ignores a halted one, and faults on none",
  (engine) => {
    const { processor, run } = guest(
      `HANDLE(7, woken, 0x7000)  HANDLE(24, none, 0x6000)
     ctr r0, r0  cmp r0, 1  be sleep  bg quit  nop  nop  nop
     li r1, 1  ipi r1, 7  li r1, 2  ipi r1, 7  li r1, 3  ipi r1, 7
     none: hlt 24  sleep: idle  woken: hlt 7  quit: hlt 2`,
      engine,
      { cores: 3 },
    );
    run();
    assertEquals(processor.cores.map(({ exitCode }) => exitCode), [24, 7, 2]);
  },
);

testEngines("a stalled load is taken back, and runs again", (engine) => {
  const { processor, core, run } = guest("li r1, 0x8000  lw r0, r1  hlt 0", engine);
  const answers = [];
  const read = () => {
    if (answers.length === 0) throw new Stall();
    return answers.pop();
  };
  processor.memory.attach(0x8000, { name: "slow", width: 4, read, write() {} });
  run();
  assertEquals([processor.instructions, core.ip], [1, 0x20004]);
  answers.push(5);
  assertEquals([run(1), processor.instructions], [[5], 3]);
});

testEngines("a breakpoint is met every time, even in code that was hot before", (engine) => {
  const { processor, core, at } = guest("again: inc r0  here: inc r1  j again", engine);
  processor.run(3000);
  let visits = 0;
  processor.breakpoints = { addresses: new Set([at("here")]), shouldPause: () => ++visits === 700 };
  processor.run(1_000_000);
  assertEquals([core.ip, core.register(0), core.register(1)], [at("here"), 1700, 1699]);
});
