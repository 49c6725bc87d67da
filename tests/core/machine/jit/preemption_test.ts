// Compiled code sets the timer and enters its handler by itself, and its TLBs hold runs of pages.

import { assert, assertEquals } from "@std/assert";
import { FLAGS } from "../../../../core/isa/architecture.ts";
import { saveProcessor } from "../../../../core/machine/cpu/saved.ts";
import { Layout, Tlb } from "../../../../core/machine/jit/layout.ts";
import { Spaces } from "../../../../core/machine/jit/spaces/spaces.ts";
import { guest } from "../../../support/processor.ts";
import { A, D, leafOf, R, systemGuest, V, W } from "../../../support/system.ts";

const STACK = 0x7000;

/** The handler sums up where it has struck and on which stack, and sets a period that is one longer each time. */
const preempted = (body: string) =>
  `HANDLE(15, tick, ${STACK})  li r20, 100  ctw r8, r20  sti
   again: ${body}  j again
   tick: lw r21, fp[4]  mul r22, 33  add r22, r21  add r22, sp  inc r23
     mov r20, r23  and r20, 127  add r20, 100  ctw r8, r20  retint`;

const LOOP = "li r1, 23  inner: add r2, r1  xor r3, r2  dec r1  bnz inner";

/** Runs both engines to the same stops, at each of which `meddle` gets each guest. */
function compare(source: string, meddle = (_guest, _stop: number) => {}) {
  const guests = (["interpreter", "jit"] as const)
    .map((engine) => guest(source, engine, { systemCoprocessor: true }));
  for (let stop = 0; stop < 20; stop++) {
    for (const each of guests) {
      each.processor.run(9973);
      meddle(each, stop);
    }
    const [oracle, subject] = guests.map(({ processor }) => saveProcessor(processor));
    assertEquals(subject, oracle);
  }
  return guests[1];
}

Deno.test("the timer strikes at the same instruction of an unrolled loop, in compiled code", () => {
  const { processor, jit, core } = compare(preempted(LOOP));
  const [compiled, ticks] = [jit.compiledInstructions, core.register(23)];
  let turns = 0;
  processor.engine = { run: (core) => (turns++, jit.run(core)) };
  processor.run(500_000);
  assert(core.register(23) - ticks > 2500);
  assert(turns < 30, `${turns} turns`);
  assert(jit.compiledInstructions - compiled > 490_000);
});

Deno.test("the timer may run out at the instruction that sets it again", () => {
  const spin = "spin: inc r6  mov r7, r6  and r7, 3  bnz spin";
  const rearming = "inc r4  mov r5, r4  and r5, 15  add r5, 88  ctw r8, r5";
  const { core } = compare(
    preempted(`${rearming}  ${LOOP}  li r5, 500  ctw r8, r5  ${spin}`),
  );
  assert(core.register(23) > 100);
});

Deno.test("an interrupt that waits comes before the timer's, when a debugger has set H", () => {
  compare(preempted(LOOP), ({ processor, core }, stop) => {
    if (stop < 5) return;
    core.flags &= ~FLAGS.interrupts;
    processor.memory.store(0, 4, processor.memory.load(8 * 15, 4));
    processor.memory.store(4, 4, STACK - 64);
    processor.raise(0);
    core.flags |= FLAGS.interrupts;
  });
});

Deno.test("an observer of a handler's stack is told of every frame", () => {
  let writes = 0;
  const { processor, core } = compare(preempted(LOOP));
  processor.memory.observe("write", () => writes++).add(STACK - 16, 16);
  const ticks = core.register(23);
  processor.run(50_000);
  assertEquals(Math.round(writes / 4 / (core.register(23) - ticks) * 100), 100);
});

Deno.test("a run of pages ends where frames are out of order, or rights change", () => {
  const BASE = 0x400000;
  const frames = [0x60, 0x61, 0x62, 0x63, 0x65, 0x64, 0x66, 0x67, 0x68, 0x69];
  const entries = frames.map((frame, at) => [BASE + (at << 12), frame << 12 | V | R | W | A | D]);
  const { processor, core, word } = systemGuest(
    `again: lc r1, ${BASE}  li r2, ${frames.length}
     page: lw r3, r1  add r3, r2  stw r1, r3  add r1, 0x1000  dec r2  bnz page
     inc r0  j again
     caught: ctr r4, r5  hlt 0`,
    "jit",
    Object.fromEntries(entries),
  );
  processor.run(100_000);
  processor.memory.store(leafOf(entries[8][0]), 4, entries[8][1] & ~W);
  processor.run(100_000);
  assertEquals([processor.status, core.register(4)], ["halted", entries[8][0]]);
  const rounds = (at: number) => core.register(0) + Number(at < 8);
  assertEquals(
    frames.map((frame) => word(frame << 12)),
    frames.map((_, at) => rounds(at) * (frames.length - at)),
  );
});

Deno.test("a translated space finds no runs in the TLBs of the flat one whose place it takes", () => {
  const { processor: { memory }, core } = guest("hlt 0", "interpreter");
  const layout = new Layout(memory);
  const spaces = new Spaces(memory, layout);
  memory.write(core.pageTable, new Uint8Array(16).fill(7));
  core.paging = true;
  const flat = spaces.of(core, false);
  flat.fill(Tlb.read, 0x100);
  const tlb = layout.bytes.subarray(flat.address + Tlb.read, flat.address + Tlb.write);
  assert(tlb.some(Boolean));
  core.translating = true;
  while (spaces.of(core, false).address !== flat.address) core.rootTable += 0x1000;
  assert(!tlb.some(Boolean));
});
