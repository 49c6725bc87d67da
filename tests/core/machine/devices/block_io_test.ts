import { assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { FileStorage } from "../../../../core/disk/file_storage.ts";
import { ScratchStorage } from "../../../../core/disk/storage.ts";
import { DuckyError, MemoryStorage, Storage } from "../../../../mod.ts";
import { DEVICES, fileOf, machineOf, numberedBlocks } from "../../../support/machine.ts";

const [RDY, ERR, BUSY] = [1, 2, 16];

const select = (block: number, count: number, address = 0x50000) =>
  `BIO(SID, 0)  BIO(BLOCK, ${block})  BIO(COUNT, ${count})  BIO(ADDR, ${address})\n`;
const repeat = (count: number, label: string, body: string) =>
  `li r9, ${count}  ${label}: ${body}  dec r9  bnz ${label}\n`;

Deno.test("the data port yields every word of every block, and then fails", () => {
  const { machine, registers } = machineOf(
    `${select(1, 2)} BIO(STATUS, BIO_READ)
     ${repeat(512, "again", "BIO_GET(r1, DATA)  and r1, 0xFF  add r0, r1")}
     BIO_GET(r1, STATUS)  BIO_GET(r2, DATA)  BIO_GET(r3, STATUS)  hlt 0`,
    { storages: { 0: new MemoryStorage(numberedBlocks(3)) } },
  );
  machine.run();
  assertEquals(registers(4), [256 * (2 + 3), RDY, 0xFFFFFFFF, ERR]);
});

Deno.test("a write through the data port is busy, and touches nothing, until its last word", () => {
  const disk = numberedBlocks(3);
  const { machine, registers } = machineOf(
    `${select(1, 2)} BIO(STATUS, BIO_WRITE)  ${repeat(511, "again", "BIO(DATA, 0x0D0C0B0A)")}
     BIO_GET(r0, STATUS)  KEY(r1, STATUS)  BIO(DATA, 0)  BIO_GET(r1, STATUS)  hlt 0`,
    { storages: { 0: new MemoryStorage(disk) }, deterministic: true },
  );
  assertEquals([machine.run(), disk], ["waiting", numberedBlocks(3)]);
  machine.inputs.get("kbd")!.end();
  machine.run();
  assertEquals(registers(2), [BUSY, RDY]);
  assertEquals([...disk.subarray(1023, 1028), ...disk.subarray(-5)], [
    ...[1, 10, 11, 12, 13],
    ...[13, 0, 0, 0, 0],
  ]);
});

Deno.test("a transfer that is refused changes no data", () => {
  const cases: [string, boolean?][] = [
    [`${select(1, 2)} BIO(STATUS, 0x24)`],
    [`${select(0xFFFFFFFF, 2)} BIO(STATUS, 0x28)`],
    [`${select(0, 0xFFFFFFFF)} BIO(STATUS, 0x08)`],
    [`${select(0, 2, 0xFFC00)} BIO(STATUS, 0x24)`],
    [`${select(0, 1, 0xFFFFFF00)} BIO(STATUS, 0x28)`],
    [`${select(0, 1)} BIO(SID, 4)  BIO(STATUS, 0x28)`],
    [`${select(0, 1)} BIO(STATUS, 0x28)`, true],
    [`${select(0, 1)} BIO(STATUS, 0x08)`, true],
  ];
  for (const [source, readOnly] of cases) {
    const disk = numberedBlocks(3).subarray(0, 3000);
    const { machine, registers } = machineOf(`${source}  BIO_GET(r0, STATUS)  hlt 0`, {
      storages: { 0: new MemoryStorage(disk, readOnly) },
    });
    machine.run();
    const { bytes } = machine.memory;
    assertEquals(
      [...registers(1), disk[0], bytes[0x50000], bytes[0xFFC00]],
      [ERR, 1, 0, 0],
      source,
    );
  }
});

Deno.test("a host's failure halfway is reported, and leaves memory as it was", () => {
  class Failing extends Storage {
    protected readBlocks(_: number, into: Uint8Array) {
      into[0] = 1;
      throw new DuckyError("the cable is loose");
    }
    protected writeBlocks() {}
  }
  const { machine, registers, warnings } = machineOf(
    `${select(0, 1)} BIO(STATUS, 0x24)  BIO_GET(r0, STATUS)  hlt 0`,
    { storages: { 0: new Failing(1024) } },
  );
  machine.run();
  assertEquals([...registers(1), machine.memory.bytes[0x50000]], [ERR, 0]);
  assertEquals(warnings, ["device bio: storage 0: the cable is loose"]);
});

Deno.test("a transfer raises an interrupt only if one is configured", () => {
  for (const [bio, interrupts] of [[DEVICES.bio, 0], [{ ...DEVICES.bio, irq: 3 }, 1]] as const) {
    const { machine, registers } = machineOf(
      `HANDLE(3, done)  sti  ${select(0, 1)} BIO(STATUS, 0x24)  hlt 0  done: inc r0  retint`,
      { storages: { 0: new MemoryStorage(numberedBlocks(1)) }, settings: { devices: { bio } } },
    );
    machine.run();
    assertEquals(registers(1), [interrupts]);
  }
});

Deno.test("a storage checks bounds for its subclass", () => {
  const storage = new MemoryStorage(new Uint8Array(2500));
  assertThrows(() => storage.read(2, new Uint8Array(1024)), DuckyError, "of 2 blocks has no");
  assertThrows(() => storage.write(0, new Uint8Array(5)), DuckyError, "whole blocks");
});

Deno.test("a file storage that reads ahead gives what one in memory does", () => {
  const access = fc.record({
    jump: fc.option(fc.nat(199), { freq: 2 }),
    count: fc.oneof(fc.nat(3), fc.nat(20)),
    fill: fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, fc.nat(255)),
  });
  fc.assert(
    fc.property(fc.array(access, { minLength: 50, maxLength: 80 }), (accesses) => {
      const file = new FileStorage(fileOf(numberedBlocks(200)), false);
      const model = new MemoryStorage(numberedBlocks(200));
      let next = 0;
      for (const { jump, count, fill } of accesses) {
        const block = jump ?? next;
        const length = 1024 * Math.min(count, 200 - block);
        const [actual, expected] = [file, model].map((storage) => {
          const data = new Uint8Array(length).fill(fill ?? 0);
          if (fill === undefined) storage.read(block, data);
          else storage.write(block, data);
          return data;
        });
        assertEquals(actual, expected);
        if (fill === undefined) next = block + length / 1024;
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("a scratch disk refuses the whole of a write that takes it past 1 GiB", () => {
  const scratch = new ScratchStorage(new MemoryStorage(new Uint8Array(2 ** 30 + 1024)));
  scratch.write(0, numberedBlocks(1));
  assertThrows(() => scratch.write(1, new Uint8Array(2 ** 30)), DuckyError, "at most 1 GiB");
  assertEquals([...scratch.written.keys()], [0]);
});
