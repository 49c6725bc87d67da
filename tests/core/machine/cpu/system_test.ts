import { assertEquals, assertMatch } from "@std/assert";
import { readVirtual, walk } from "../../../../core/machine/memory/walk.ts";
import { guest, testEngines } from "../../../support/processor.ts";
import { A, D, leafOf, R, ROOT, systemGuest, U, V, W, X } from "../../../support/system.ts";

const REPORT = "caught: ctr r0, r5  ctr r1, r6  pop r2  lw r3, fp[4]  hlt 0";

testEngines("without the coprocessor its registers fault and bit 3 of cr3 is dropped", (engine) => {
  const source = `HANDLE(23, caught, 0x7000)  li r1, 8  ctw r3, r1  ctr r0, r3  ctr r1, r4
    li r1, 0  caught: hlt 0`;
  assertEquals(guest(source, engine).run(2), [0, 8]);
});

testEngines("accesses are translated, and set the accessed and dirty bits", (engine) => {
  const pages = { 0x400000: 0x60000 | V | R, 0x401000: 0x60000 | V | W, 0x402000: 0x60000 | V | R };
  const { run, word } = systemGuest(
    "lc r1, 0x401008  li r2, 77  stw r1, r2  lw r0, r1[-4096]  caught: hlt 0",
    engine,
    pages,
  );
  assertEquals([run(1), word(0x60008)], [[77], 77]);
  assertEquals(Object.keys(pages).map((at) => word(leafOf(+at)) & (A | D)), [A, A | D, 0]);
});

testEngines("a page fault gives the address, the access and the instruction", (engine) => {
  for (
    const [instruction, entry, access] of [
      ["lw r4, r5", R | U, 1],
      ["lw r4, r5", V | W | X | U, 9],
      ["lw r4, r5", V | R, 9],
      ["stb r5, r4", V | R | U, 10],
      ["cas r5, r5, r5", V | R | U, 10],
      ["cas r5, r5, r5", V | W | U, 9],
    ]
  ) {
    const source = `lc r5, 0x400010  lpm  here: ${instruction}\n${REPORT}`;
    const { run, at, word } = systemGuest(source, engine, { 0x400000: 0x60000 | entry });
    assertEquals(run(4), [0x400010, access, at("here"), at("here")], instruction);
    assertEquals(word(leafOf(0x400000)), 0x60000 | entry);
  }
  const jump = systemGuest(`lc r5, 0x400010  j r5\n${REPORT}`, engine, { 0x400000: V | R });
  assertEquals(jump.run(4), [0x400010, 12, 0x400010, 0x400010]);
});

testEngines("an access across pages needs both, and marks neither if it fails", (engine) => {
  const source = `lc r5, 0x400FFF  lc r6, 0x11223344  stw r5, r6  lw r0, r5  hlt 0\n${REPORT}`;
  const first = 0x62000 | V | R | W;
  const whole = systemGuest(source, engine, { 0x400000: first, 0x401000: 0x60000 | V | R | W });
  assertEquals([whole.run(1), whole.word(0x60000)], [[0x11223344], 0x112233]);
  const half = systemGuest(source, engine, { 0x400000: first });
  assertEquals(half.run(2), [0x401000, 2]);
  assertEquals([half.word(0x62FFC), half.word(leafOf(0x400000))], [0, first]);
});

testEngines("a handler that maps the page has the instruction run again", (engine) => {
  const source = `lc sp, 0x400010  call f  hlt 0  f: li r0, 5  ret
    caught: inc r1  li r7, ${leafOf(0x400000)}  li r6, ${
    0x60000 | V | R | W
  }  stw r7, r6  add sp, 4  retint`;
  assertEquals(systemGuest(source, engine).run(2), [5, 1]);
});

testEngines("a store that unmaps the running page stops the very next fetch", (engine) => {
  const source = `li r5, ${ROOT}  lw r6, r5  stw r5, r6  stw r5, r6  li r7, ${ROOT + 8}  stw r7, r6
    lc r7, 0x800000  la r8, caught  add r8, r7  li r9, 208  stw r9, r8  add r7, 0x3000  stw r9[4], r7
    xor r6, ${X}  nop  nop  stw r5, r6  here: li r4, 1  hlt 0\n${REPORT}`;
  const { run, at } = systemGuest(source, engine);
  assertEquals(run(5), [at("here"), 12, at("here"), at("here"), 0]);
});

testEngines("a vector without a stack uses cr7, or else the kernel's present stack", (engine) => {
  const source = `HANDLE(1, outer, 0)  HANDLE(2, inner, 0)  li r5, 0x6000  ctw r7, r5
    li sp, 0x9000  lpm  int 1  outer: mov r0, sp  int 2  inner: mov r1, sp  caught: hlt 0`;
  assertEquals(systemGuest(source, engine).run(2), [0x6000 - 16, 0x6000 - 32]);
});

testEngines("the timer interrupts after exactly its count, or once H is set", (engine) => {
  const program = (middle) =>
    `HANDLE(15, caught, 0x7000)  li r5, 1000  ${middle}
     again: inc r0  j again  caught: ctr r2, r8  hlt 0`;
  assertEquals(systemGuest(program("sti  ctw r8, r5  ctr r1, r8"), engine).run(3), [500, 999, 0]);
  const late = "ctw r8, r5  wait: dec r5  bnz wait  sti";
  assertEquals(systemGuest(program(late), engine).run(1), [0]);
});

testEngines("each core has a timer of its own", (engine) => {
  const source = `HANDLE(15, caught, 0x7000)  ctr r5, r0  inc r5  mul r5, 300  sti  ctw r8, r5
    again: inc r0  j again  caught: hlt r0`;
  const { processor, run } = systemGuest(source, engine, {}, { cores: 3 });
  run();
  assertEquals(processor.cores.map((core) => core.exitCode), [150, 300, 450]);
});

testEngines("faults without a handler say which entry is to blame", (engine) => {
  const causeOf = (entry) => {
    const source =
      "li r5, 0  stw r5[208], r5  stw r5[212], r5  lc r5, 0x400010  stw r5, r5 caught:";
    const { processor, run } = systemGuest(source, engine, { 0x400000: entry });
    run();
    return processor.fault.cause;
  };
  assertEquals(
    causeOf(0x60000 | V | R),
    "page fault: cannot write 0x00400010, since entry 0 of the second table at 0x00051000 is " +
      "0x00060041, which lacks write, and vector 26 has no handler",
  );
  assertMatch(
    causeOf(0x900000 | V | W),
    /0x00400010 leads to physical address 0x00900010, which is outside .*0x00051040.*0x00900042$/,
  );
});

Deno.test("a tool's walk shows each entry, and changes nothing", () => {
  const { processor: { memory }, core, run, word } = systemGuest("caught: hlt 0", "interpreter", {
    0x400000: 0x60000 | V,
  });
  run();
  memory.store(0x60FFC, 4, 0x04030201);
  assertEquals(walk(memory, ROOT, 0x400FFE), {
    address: 0x400FFE,
    entries: [{ address: ROOT + 4, value: 0x51040 }, { address: 0x51000, value: 0x60040 }],
    physical: 0x60FFE,
  });
  assertEquals([...readVirtual(memory, core, 0x400FFE, 8)], [3, 4]);
  assertEquals(word(leafOf(0x400000)), 0x60040);
});
