import { assert, assertEquals } from "@std/assert";
import { machineOf } from "../../../support/machine.ts";

const READ_DATE = `li r9, RTC_MMIO_ADDRESS
  lb r0, r9[7]  lb r1, r9[6]  lb r2, r9[5]  lb r3, r9[4]  lb r4, r9[2]  lb r5, r9[1]  hlt 0`;

const ticking = (hertz: number, rest: string) =>
  `HANDLE(RTC_IRQ, on_tick)  li r9, RTC_MMIO_ADDRESS  li r1, ${hertz}  stb r9, r1  lb r1, r9  sti
   ${rest}
   on_tick: inc r0  retint`;

Deno.test("the ports give the local date and time", () => {
  const { machine, registers } = machineOf(READ_DATE);
  const before = Date.now();
  machine.run();
  const [year, month, day, hour, minute, second] = registers(6);
  const shown = new Date(2000 + year, month - 1, day, hour, minute, second).getTime();
  assert(shown > before - 1000 && shown <= Date.now());
});

Deno.test("a deterministic clock starts in 2000, and skips idle time", () => {
  const seconds = 86_400 + 3600 + 120 + 3;
  const { machine, registers } = machineOf(
    ticking(1, `lc r2, ${seconds}  again: idle  cmp r0, r2  bl again  ${READ_DATE}`),
    { deterministic: true },
  );
  machine.run();
  assertEquals(registers(6), [0, 1, 2, 1, 2, 3]);
});

Deno.test("a deterministic second is ten million instructions, and frequency 0 is 100", () => {
  for (const [hertz, ticks] of [[0, 100], [7, 7], [255, 255]]) {
    const { machine, registers } = machineOf(ticking(hertz, "again: j again"), {
      deterministic: true,
    });
    machine.run(10_000_001);
    assertEquals(registers(2), [ticks, ticks]);
  }
});

Deno.test("a live clock ticks as time is let pass", () => {
  const { machine, registers } = machineOf(ticking(50, "again: idle  j again"));
  machine.run();
  assertEquals(machine.clock.untilWaking, 20);
  for (let elapsed = 0; elapsed < 1000; elapsed += 5) {
    machine.clock.elapse(5);
    machine.run();
  }
  assertEquals(registers(1), [50]);
});
