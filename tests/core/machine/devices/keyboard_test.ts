import { assertEquals } from "@std/assert";
import { machineOf } from "../../../support/machine.ts";

/** Takes at most one byte an interrupt, and counts the interrupts in r0. */
const ONE_AT_A_TIME = `
  HANDLE(KBD_IRQ, on_key)  sti
again: idle  j again
on_key: inc r0  KEY(r1, STATUS)  cmp r1, 2  be done  KEY(r1, DATA)  PUT(r1)  retint
done: hlt 0`;

Deno.test("the status tells a byte of 0xFF from none, and from the end", () => {
  const { machine, registers } = machineOf(`
    KEY(r0, STATUS)  KEY(r1, DATA)  KEY(r2, STATUS)  KEY(r3, DATA)  KEY(r4, STATUS)  KEY(r5, DATA)
    hlt 9`);
  machine.run(4);
  machine.inputs.get("kbd")!.push(Uint8Array.of(0xFF));
  machine.inputs.get("kbd")!.end();
  machine.run();
  assertEquals(registers(5), [0, 0xFF, 1, 0xFF, 2]);
  assertEquals([machine.reason, machine.report().status], ["input-ended", 0]);
});

Deno.test("the interrupt comes again when the guest goes idle with input unread", () => {
  const { machine, output } = machineOf(ONE_AT_A_TIME);
  assertEquals(machine.run(), "waiting");
  machine.inputs.get("kbd")!.push("abc");
  assertEquals([machine.run(), output()], ["waiting", "abc"]);
  machine.inputs.get("kbd")!.end();
  assertEquals([machine.run(), machine.reason], ["stopped", "halted"]);
});

Deno.test("the interrupt does not come again for a guest that has not read", () => {
  const { machine, registers } = machineOf(
    "HANDLE(KBD_IRQ, on_key)  sti  again: idle  j again  on_key: inc r0  retint",
  );
  machine.inputs.get("kbd")!.push("abc");
  assertEquals([machine.run(), registers(1)], ["waiting", [1]]);
});

Deno.test("a deterministic run is the same however its input is cut up", () => {
  const reportFor = (chunks: string[]) => {
    const { machine, output } = machineOf(ONE_AT_A_TIME, { deterministic: true });
    for (const chunk of chunks) {
      assertEquals(machine.run(), "waiting");
      machine.inputs.get("kbd")!.push(chunk);
    }
    machine.inputs.get("kbd")!.end();
    machine.run();
    assertEquals(output(), "abcd");
    return machine.report();
  };
  assertEquals(reportFor(["a", "", "bc", "d"]), reportFor(["abcd"]));
});

Deno.test("a deterministic guest that has a handler but never reads does not wait", () => {
  const { machine } = machineOf(
    "sti  HANDLE(KBD_IRQ, on_key)  again: j again  on_key: hlt 3",
    { deterministic: true },
  );
  assertEquals([machine.run(1_000_000), machine.report().status], ["stopped", 3]);
});
