import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { buildHdt, buildImage, configFromObject, MemoryStorage } from "../../../../mod.ts";
import { DEVICES, machineOf, programOf } from "../../../support/machine.ts";

const imageOf = (source: string) => buildImage(programOf(source), { bio: true });

function booted(disk: Uint8Array, settings: object = {}) {
  const storages = { 0: new MemoryStorage(disk) };
  const pokes = [{ address: 0xFC, value: 1, width: 4 as const }];
  const run = machineOf("nop", { program: undefined, storages, settings, pokes });
  run.machine.run(1_000_000);
  return run;
}

Deno.test("the ROM starts the image at 0x30000 with r0 = 0, a stack and a clear vector table", () => {
  const { registers, machine } = booted(
    imageOf("start: la r1, start  push 5  pop r2  lw r3, r0[0xFC]  BIO_GET(r4, STATUS)  hlt 0"),
  );
  assertEquals([machine.reason, registers(5)], ["halted", [0, 0x30000, 5, 0, 1]]);
});

Deno.test("the ROM finds devices that have been moved, and leaves no interrupt behind", () => {
  const devices = { bio: { type: "block-io", "mmio-address": 0xF0000, irq: 2 } };
  const { machine } = booted(imageOf("HANDLE(2, stray)  sti  hlt 7  stray: hlt 8"), { devices });
  assertEquals(machine.report().status, 7);
});

Deno.test("a disk with no image is refused, and every core stops", () => {
  const starting = (...bytes: number[]) => Uint8Array.from({ length: 4096 }, (_, at) => bytes[at]);
  const cases: [Uint8Array, string][] = [
    [starting(0), "is not bootable"],
    [starting(1), "is not bootable"],
    [starting(0xEB, 0x3C, 0x90, 0x6D), "is not bootable"],
    [starting(0xFF, 0xFF, 0xFF, 0xFF), "is not bootable"],
    [starting(0x42, 0x03), "is not bootable"],
    [starting(0x41, 0x03), "cannot read"],
    [new Uint8Array(100), "cannot read"],
  ];
  for (const [disk, message] of cases) {
    for (const machine of [{}, { cpus: 2, cores: 3 }]) {
      const run = booted(disk, { machine });
      assertStringIncludes(run.output(), message);
      assertEquals([run.machine.reason, run.machine.report().status], ["halted", 1]);
    }
  }
});

Deno.test("another core starts from the wake-up table", () => {
  const { machine } = booted(
    imageOf(`
      li r1, 0x200  la r2, second  stw r1, r2  STORE(0x204, 0x48000)  STORE(0x208, 42)
      HANDLE(4, return)  li r1, 1  ipi r1, 4  hlt 0
    return: retint
    second: hlt r1`),
    { machine: { cores: 2 } },
  );
  const { registers, exitCode } = machine.cores[1];
  assertEquals([exitCode, registers[0], registers[30], registers[31]], [42, 1, 0x48000, 0x48000]);
});

Deno.test("a long HDT is left whole, with a warning if there are several cores", () => {
  for (const cores of [1, 2]) {
    const settings = {
      machine: { cores },
      devices: DEVICES,
      arguments: { a: 1, b: 2, c: 3, d: 4 },
    };
    const hdt = buildHdt(configFromObject({ memory: { size: "1M" }, ...settings }));
    const { machine, warnings } = booted(imageOf("hlt 0"), settings);
    assert(hdt.length > 256);
    assertEquals(machine.memory.read(0x100, hdt.length), hdt);
    assertEquals(warnings.filter((each) => each.includes("wake-up table")).length, cores - 1);
  }
});
