// What compiled code must notice: changes to code, to rights and to observers.

import { assert, assertEquals } from "@std/assert";
import { saveCore } from "../../../../core/machine/cpu/saved.ts";
import { Jit } from "../../../../core/machine/jit/jit.ts";
import { MAX_REGIONS } from "../../../../core/machine/jit/layout.ts";
import { guest } from "../../../support/processor.ts";

/** Runs long enough for regions to settle, and checks that it was nearly all compiled code. */
function warmUp({ processor, jit }) {
  processor.run(1_500_000);
  assert(jit.compiledInstructions > 1_400_000, `only ${jit.compiledInstructions} were compiled`);
}

Deno.test("a write to hot code from outside takes effect at the next instruction", () => {
  const hot = guest("again: inc r0  patched: add r1, 0  j again", "jit");
  warmUp(hot);
  hot.processor.memory.write(hot.at("patched") + 2, Uint8Array.of(3));
  hot.processor.run(3000);
  assertEquals(hot.core.register(1), 1000);
});

Deno.test("a hot store that walks into its own loop is seen in time", () => {
  // It writes `hlt 5` to each word from far below the program upwards.
  const { run, core, jit, at } = guest(
    `li r1, 0x9000  la r2, stop  lw r2, r2
     again: stw r1, r2  add r1, 4  j again
     stop: hlt 5`,
    "jit",
  );
  assertEquals([run(2)[1], core.exitCode], [at("again") + 4, 5]);
  assert(jit.compiledInstructions > 60_000);
});

Deno.test("variables among code, and a stack just below it, stay in compiled code", () => {
  const hot = guest(
    `start: la sp, start
     again: call bump  j again
     count: .word 0
     bump: la r1, count  lw r0, r1  inc r0  stw r1, r0  ret`,
    "jit",
  );
  warmUp(hot);
  assertEquals(hot.word(hot.at("count")), Math.floor(1_500_000 / 7));
});

Deno.test("a store to a fixed address tells a variable from the code beside it", () => {
  const { run } = guest(
    `again: la r1, count  inc r2  stw r1, r2  mov r3, r2  and r3, 63  bnz patched
     la r1, patched  mov r3, r2  shiftr r3, 5  inc r3  stb r1[2], r3
     patched: add r0, 0  cmp r2, 640  bl again  hlt 0
     count: .word 0`,
    "jit",
  );
  assertEquals(run(1), [64 * 45 + 10]);
});

Deno.test("code that is compiled later is protected from a store that was hot before", () => {
  const hot = guest(
    `li sp, 0x7000  la r1, spare  la r5, nothing
     again: stw r1, r2  call r5  j again
     nothing: ret
     stop: hlt 5
     later: inc r0  ret
     spare: .word 0`,
    "jit",
  );
  const { processor, core, at } = hot;
  warmUp(hot);
  core.setRegister(5, at("later"));
  processor.run(10_000);
  while (core.ip !== at("again")) processor.run(1);
  core.setRegister(1, at("later"));
  core.setRegister(2, hot.word(at("stop")));
  const calls = core.register(0);
  assertEquals([hot.run(1), core.exitCode], [[calls], 5]);
});

for (
  const [what, page, rights] of [["reading", 0x400, 2], ["writing", 0x400, 1], [
    "executing",
    0x200,
    3,
  ]]
) {
  Deno.test(`hot user code loses the right of ${what} as soon as the page table says so`, () => {
    const hot = guest(
      `HANDLE(22, caught, 0x7000)  RIGHTS(0x20000, 5)  RIGHTS(0x40000, 3)  li r1, 0x40000
       PAGING_ON  lpm
       again: lw r0, r1  inc r0  stw r1, r0  j again
       caught: hlt 22`,
      "jit",
    );
    warmUp(hot);
    const before = hot.processor.instructions;
    hot.processor.memory.write(0x10000 + page, Uint8Array.of(rights));
    hot.run();
    assertEquals(hot.core.exitCode, 22);
    assert(hot.processor.instructions - before <= 5);
  });
}

for (const access of ["read", "write"]) {
  Deno.test(`a new observer sees every ${access} by code that was already hot`, () => {
    const hot = guest("li r1, 0x40000  again: lw r0, r1  stw r1[4], r0  j again", "jit");
    warmUp(hot);
    let seen = 0;
    hot.processor.memory.observe(access, () => seen++).add(0x40000, 1);
    hot.processor.run(3000);
    assertEquals(seen, 1000);
  });
}

Deno.test("a loop that talks to a device stays in compiled code, and the device sees exact counts", () => {
  const hot = guest("li r1, 0x8000  again: lb r0, r1[1]  stb r1, r0  j again", "jit");
  const { processor } = hot;
  let wrong = 0;
  processor.memory.attach(0x8000, {
    name: "echo",
    width: 1,
    read: () => processor.instructions,
    write: (_offset, value) => wrong += Number(value !== (processor.instructions - 1) % 256),
  });
  warmUp(hot);
  assertEquals(wrong, 0);
});

Deno.test("the handler of a hardware interrupt is compiled, though no jump leads to it", () => {
  const { processor, core, jit } = guest(
    `HANDLE(0, tick, 0x7000)  sti  wait: idle  j wait
     tick: ${"inc r0  ".repeat(40)} retint`,
    "jit",
  );
  for (let ticks = 0; ticks < 100; ticks++) {
    processor.run(1000);
    processor.raise(0);
  }
  assertEquals(core.register(0), 99 * 40);
  assert(jit.compiledInstructions > 90 * 40, `only ${jit.compiledInstructions} were compiled`);
});

Deno.test("no region starts where a handler happened to interrupt a loop", () => {
  const { processor, jit } = guest(
    `HANDLE(0, tick, 0x7000)  sti  again: ${"inc r0  ".repeat(12)} j again
     tick: retint`,
    "jit",
  );
  for (let ticks = 0; ticks < 2000; ticks++) {
    processor.run(101);
    processor.raise(0);
  }
  assertEquals(jit.planner.totals.regions, 2);
});

const repeat = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");

for (
  const [shape, body] of Object.entries({
    "a thousand blocks in a row": repeat(990, (n) => `bo l${n}  l${n}:`),
    "hundreds of small loops": repeat(
      110,
      (n) =>
        `li r1, 40  l${n}: ${repeat(6, (m) => `bo l${n}_${m}  l${n}_${m}:`)}  dec r1  bnz l${n}`,
    ),
    "hundreds of loops in one another": repeat(330, (n) => `l${n}: inc r1`) + "\n" +
      repeat(330, (n) => `inc r2  bo l${329 - n}`),
    "a tangle of jumps": repeat(
      250,
      (n) => `l${n}: mul r0, 33  add r0, 12345  bs l${(n * 97 + 5) % 250}`,
    ),
  })
) {
  Deno.test(`a region of ${shape} compiles, and agrees with the interpreter`, () => {
    const [oracle, subject] = [0, 1].map(() =>
      guest(`li r0, 1  again: ${body}\n j again`, "interpreter")
    );
    const jit = subject.processor.engine = new Jit(subject.processor, { hotAfter: 50 });
    for (const { processor } of [oracle, subject]) processor.run(1_000_000);
    assertEquals(saveCore(subject.core), saveCore(oracle.core));
    assert(jit.compiledInstructions > 500_000, `only ${jit.compiledInstructions} were compiled`);
  });
}

/** Writes `count` small loops, each at a new address, and runs each. */
const generator = (count) => `
  li sp, 0x7000  li r1, 0x40000  li r6, ${count}  la r2, loop
  again: lw r3, r2  stw r1, r3  lw r3, r2[4]  stw r1[4], r3  lw r3, r2[8]  stw r1[8], r3
  li r5, 40  call r1  add r1, 12  dec r6  bnz again  hlt 0
  loop: dec r5  bnz loop  ret`;

Deno.test("the code cache stays within its bound while new code keeps coming", () => {
  const { processor, jit, run } = guest(generator(MAX_REGIONS + 200), "jit");
  run();
  assertEquals(processor.status, "halted");
  assert(jit.planner.totals.regions > MAX_REGIONS && jit.cache.regions.length < MAX_REGIONS / 2);
});

Deno.test("a guest that keeps rewriting its hot code is soon left to the interpreter", () => {
  const { processor, run } = guest(
    `la r2, patched  again: inc r0  stb r2[3], r0  li r3, 500  patched: xor r1, 1  dec r3  bnz patched  j again`,
    "interpreter",
  );
  const jit = processor.engine = new Jit(processor);
  run();
  const { regions } = jit.planner.totals;
  assert(regions > 0 && regions < 100, `${regions} regions were compiled`);
});

Deno.test("a fault whose handler is the next instruction moves the stack of compiled code", () => {
  const [compiled, interpreted] = (["jit", "interpreter"] as const).map((engine) => {
    const { run, core } = guest(
      `li r1, 8 * 23  la r2, handler  stw r1, r2  li r2, 0x7000  stw r1[4], r2
       again: li sp, 0x6000  ctw cr0, r0
       handler: add r3, sp  inc r4  cmp r4, 5000  bl again  hlt 0`,
      engine,
    );
    run(0);
    return core.register(3);
  });
  assertEquals([compiled, interpreted], [5000 * (0x7000 - 20), 5000 * (0x7000 - 20)]);
});
