import { assertEquals, assertMatch } from "@std/assert";
import { guest, testEngines } from "../../../support/processor.ts";

testEngines("a faulting call changes neither sp nor memory", (engine) => {
  const { run, word } = guest(
    `HANDLE(22, caught, 0x7000)  RIGHTS(0x20000, 5)  RIGHTS(0x40000, 3)
     li sp, 0x40004  PAGING_ON  lpm  call caught
     caught: lw r0, fp[12]  hlt 0`,
    engine,
  );
  assertEquals([run(1), word(0x40000)], [[0x40004], 0]);
});

testEngines("an unaligned access needs rights on both of its pages", (engine) => {
  const program = (rights) =>
    `HANDLE(22, caught, 0x7000)  HANDLE(0, done, 0x7000)
     RIGHTS(0x20000, 5)  RIGHTS(0x40000, 3)  RIGHTS(0x40100, ${rights})
     li r1, 0x400FE  lc r2, 0x11223344  PAGING_ON  lpm  stw r1, r2  lw r0, r1  int 0
     caught: li r0, 22  done: hlt 0`;
  assertEquals(guest(program(3), engine).run(1), [0x11223344]);
  assertEquals(guest(program(1), engine).run(1), [22]);
});

testEngines("force-aligned-access checks stores, but only while paging is on", (engine) => {
  const source = `HANDLE(19, caught, 0x7000)  li r1, 0x40001
    sts r1, r1  inc r0  PAGING_ON  sts r1, r1  inc r0  caught: hlt 0`;
  assertEquals(guest(source, engine, { forceAlignedAccess: true }).run(1), [1]);
});

testEngines("an interrupted instruction set comes back with retint", (engine) => {
  const { processor, run, at, core } = guest(
    `HANDLE(3, handler, 0x7000)  li r1, 20  sti  sis 1  loadw r1
     within: incl  savew r0  sis 0  hlt 0
     handler: lw r1, fp[8]  retint`,
    engine,
  );
  while (core.ip !== at("within")) processor.run(1);
  processor.raise(3);
  assertEquals([core.ip, core.instructionSet], [at("handler"), 0]);
  assertEquals(run(2), [21, 0b1000011]);
});

testEngines(
  "a fault during entry is a double fault, with the first vector and argument",
  (engine) => {
    const { run, at } = guest(
      `HANDLE(18, never, 0x7001)  HANDLE(21, twice, 0x7000)  PAGING_ON
     divide: div r0, 0
     never: hlt 1
     twice: pop r0  pop r1  hlt 0`,
      engine,
      { forceAlignedAccess: true },
    );
    assertEquals(run(2), [at("divide"), 18]);
  },
);

testEngines("a machine fault names its cause, and leaves ip at the instruction", (engine) => {
  for (
    const [source, cause] of [
      ["here: div r0, 0", /^division by zero, and vector 18 has no handler/],
      ["here: int 5", /^int 5, and vector 5 has no handler/],
      ["li r1, -4  here: lw r0, r1", /^0xfffffffc is outside memory \(1 MiB\)/],
      ["sis 1  loadw r0  dup  here: divl", /^division by zero/],
      ["HANDLE(18, here, 1)  HANDLE(21, here, 2)  PAGING_ON  here: mod r0, 0", /^double fault/],
    ]
  ) {
    const { processor, run, at, core } = guest(source, engine, { forceAlignedAccess: true });
    run();
    assertMatch(processor.fault.cause, cause);
    assertEquals([processor.status, core.ip], ["fault", at("here")]);
  }
});

Deno.test("check-frames catches a return with something left on the stack", () => {
  const source = "li sp, 0x7000  call fine  call leaky  fine: ret  leaky: push 0  ret";
  const { processor, run } = guest(source, "interpreter", { checkFrames: true });
  run();
  assertMatch(processor.fault.cause, /^unbalanced frame: sp is 0x00006ff4, but was 0x00006ff8/);
});

testEngines("symmetric division is exact beyond 53 bits", (engine) => {
  const source = `li r5, 9  lc r1, 0x80000000  li r2, 1  li r3, 3
    again: sis 1  load r1, r2  loadw r3  symdivl  save r0, r4  sis 0  dec r5  bnz again  hlt 0`;
  const [high, , , , low] = guest(source, engine).run(5);
  assertEquals(BigInt.asIntN(64, BigInt(high) << 32n | BigInt(low)), (1n - (1n << 63n)) / 3n);
});
