// Guest calls are calls on the host's stack, and regions serve many address spaces.

import { assert, assertEquals } from "@std/assert";
import { saveCore } from "../../../../core/machine/cpu/saved.ts";
import { Jit } from "../../../../core/machine/jit/jit.ts";
import { guest, loadSource, makeProcessor } from "../../../support/processor.ts";
import { A, leafOf, R, ROOT, systemGuest, U, V, W, X } from "../../../support/system.ts";

Deno.test("a million frames of recursion agree with the interpreter, at stops deep inside", () => {
  const [oracle, subject] = [0, 1].map(() => {
    const processor = makeProcessor({}, 16 << 20);
    loadSource(
      processor,
      `lc sp, 0x1000000  lc r1, 1000000  call down  lc r1, 1000000  call down  hlt 0
       down: push r1  dec r1  bz bottom  call down  bottom: pop r2  add r0, r2  ret`,
    );
    return processor;
  });
  const jit = subject.engine = new Jit(subject);
  while (oracle.status === "running") {
    for (const processor of [oracle, subject]) processor.run(777_777);
    assertEquals(saveCore(subject.current), saveCore(oracle.current));
  }
  assertEquals(subject.current.register(0), 2 * 500_000_500_000 % 2 ** 32);
  assert(jit.compiledInstructions > 0.99 * subject.instructions);
});

Deno.test("system calls stay in compiled code, with paging and with translation", () => {
  const loop = `HANDLE(1, handler, 0x7000)  lpm  again: int 1  inc r1  j again
    handler: inc r0  retint  caught: hlt 1`;
  const paged = guest(`RIGHTS(0x20000, 5)  PAGING_ON  ${loop}`, "jit");
  for (const { processor, jit, core } of [paged, systemGuest(loop, "jit")]) {
    processor.run(10_000);
    const [compiled, calls] = [jit.compiledInstructions, core.register(0)];
    processor.run(500_000);
    assertEquals(core.register(0) - calls, 100_000);
    assert(jit.compiledInstructions - compiled > 499_950);
  }
});

Deno.test("a handler that runs its caller's code does not lend it its rights", () => {
  // `peek` makes a call, so it is not inlined, and is on the host's stack during the handler.
  const source = `HANDLE(1, handler, 0x7000)  li sp, 0x9000  lpm
    again: li r1, 0x60000  li r2, 1  call peek  inc r5  cmp r5, 500  bl again
    lc r1, 0x400000  call peek  hlt 0
    peek: cmp r2, 0  be load  int 1  load: lw r0, r1  ret
    handler: push r1  lc r1, 0x400000  li r2, 0  call peek  pop r1  li r2, 1  retint
    caught: ctr r0, r5  hlt 26`;
  const { run, core } = systemGuest(source, "jit", { 0x400000: 0x61000 | V | R });
  assertEquals([run(1), core.exitCode], [[0x400000], 26]);
});

Deno.test("a caller whose handler takes its privilege away loses its rights at once", () => {
  // The saved flags lose P after the 1,024th call, with no branch that would leave the region.
  const source = `HANDLE(1, handler, 0x7000)  lc r1, 0x400000
    again: inc r0  int 1  lw r2, r1  j again
    handler: mov r3, r0  shiftr r3, 10  lw r4, sp[8]  xor r4, r3  stw sp[8], r4  retint
    caught: hlt 26`;
  const { run, core } = systemGuest(source, "jit", { 0x400000: 0x61000 | V | R });
  assertEquals([run(1), core.exitCode], [[1024], 26]);
});

Deno.test("a hot access that comes to cross into a page elsewhere in RAM reads from there", () => {
  const source = `lc r1, 0x401000  again: lw r2, r1  lc r3, 0x400F00
    along: lw r0, r3  inc r3  cmp r3, r1  bl along  inc r4  cmp r4, 9  bl again  caught: hlt 0`;
  const pages = { 0x400000: 0x60000 | V | R, 0x401000: 0x70000 | V | R };
  const { processor: { memory }, run } = systemGuest(source, "jit", pages);
  memory.store(0x70000, 4, 0x44332211);
  assertEquals(run(1), [0x33221100]);
});

Deno.test("a hot access whose last byte comes to leave its page faults", () => {
  const source = `HANDLE(22, caught, 0x7000)  RIGHTS(0x20000, 5)  RIGHTS(0x40000, 3)  PAGING_ON  lpm
    li r0, 0x40000  again: stw r0, r0  inc r0  j again  caught: hlt 0`;
  assertEquals(guest(source, "jit").run(1), [0x400FD]);
});

Deno.test("int stops using a handler's stack once it is unmapped", () => {
  const source = `lc r5, 0x400800  ctw r7, r5  HANDLE(1, handler, 0)  lpm
    again: int 1  j again  handler: retint  caught: hlt 26`;
  const { processor, run, core } = systemGuest(source, "jit", { 0x400000: 0x60000 | V | R | W });
  processor.run(3000);
  processor.memory.store(leafOf(0x400000), 4, 0);
  run();
  assertEquals(core.exitCode, 26);
});

Deno.test("a program is not compiled again for another space, or for another copy in RAM", () => {
  const { processor, jit, core, at } = systemGuest(
    `stay: j stay
     program: li r1, 2000  again: add r0, 3  dec r1  bnz again  spin: j spin
     caught: hlt 1`,
    "jit",
  );
  const { memory } = processor;
  processor.run(100);
  const start = (frame, root, addend = 3) => {
    memory.write(frame, memory.read(at("program"), 20).slice());
    memory.store(frame + 6, 1, addend << 1 | 1);
    memory.write(root, memory.read(ROOT, 8).slice());
    memory.store(leafOf(0x400000), 4, frame | V | R | W | X | U | A);
    Object.assign(core, { rootTable: root, ip: 0x400000 }).setRegister(0, 0);
    processor.run(7000);
    assertEquals(core.register(0), 2000 * addend);
  };
  for (let n = 0; n < 10; n++) start(0x60000, ROOT, 3 + n % 2);
  const { regions } = jit.planner.totals;
  const compiled = jit.compiledInstructions;
  // There are more of these than the JIT has room for at a time.
  for (let n = 0; n < 60; n++) {
    start(0x60000 + n % 7 * 0x1000, 0x70000 + n * 0x1000, 3 + n % 2);
  }
  assert(jit.planner.totals.regions <= regions + 2);
  assert(jit.compiledInstructions - compiled > 60 * 6000);
});

for (const branch of ["bz", "bnz"]) {
  Deno.test(`a loop that seldom calls stores its registers on either side of ${branch}`, () => {
    const [seldom, often] = ["call r9", "add r1, 3"];
    const [first, second] = branch === "bz" ? [often, seldom] : [seldom, often];
    const source = `li sp, 0x9000  la r9, leaf  li r5, 7
      again: inc r0  add r2, r1  mov r3, r0  and r3, 31  ${branch} other  ${first}  j both
      other: ${second}  both: lw r4, r5  j again
      leaf: xor r1, r2  ret`;
    const [oracle, subject] = [0, 1].map(() => guest(source, "interpreter"));
    subject.processor.engine = new Jit(subject.processor);
    for (let stop = 0; stop < 20; stop++) {
      for (const { processor } of [oracle, subject]) processor.run(5001);
      assertEquals(saveCore(subject.core), saveCore(oracle.core));
    }
  });
}
