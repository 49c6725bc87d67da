import { assertEquals, assertThrows } from "@std/assert";
import { MachineFault } from "../../../../core/machine/memory/machine_fault.ts";
import { Memory } from "../../../../core/machine/memory/memory.ts";

Deno.test("accesses are little-endian at any alignment, up to the last byte", () => {
  const memory = new Memory(4096);
  memory.store(4091, 4, 0x80C0E0F0 | 0);
  memory.store(4095, 1, 0x1FF);
  assertEquals([memory.load(4092, 4), memory.load(4093, 2)], [0xFF80C0E0 | 0, 0x80C0]);
  for (const address of [4093, 4096, -1, 2 ** 32 - 4]) {
    assertThrows(() => memory.load(address, 4), MachineFault, "outside memory");
    assertThrows(() => memory.store(address, 4, 0), MachineFault, "outside memory");
  }
});

Deno.test("a device gets accesses of its width, and no others", () => {
  const memory = new Memory(4096);
  const written = [];
  memory.attach(256, {
    name: "lamp",
    width: 2,
    read: (offset) => 0x10000 + offset,
    write: (...access) => written.push(access),
  });
  memory.store(260, 2, -1);
  assertEquals([memory.load(262, 2), written], [6, [[4, 0xFFFF]]]);
  assertThrows(() => memory.load(256, 4), MachineFault, "device lamp has 16-bit ports");
  assertThrows(() => memory.store(255, 2, 0), MachineFault, "only partly in device lamp");
});

Deno.test("an observer is told before each write to its pages, by whatever route", () => {
  const memory = new Memory(4096);
  const seen = [];
  const observer = memory.observe(
    "write",
    (at, length) => seen.push([at, length, memory.bytes[512]]),
  );
  observer.add(512, 1);
  memory.store(510, 4, 0x70000);
  memory.store(0, 4, 1);
  memory.load(512, 4);
  memory.write(0, new Uint8Array(1024));
  observer.close();
  memory.store(512, 1, 9);
  assertEquals(seen, [[510, 4, 0], [0, 1024, 7]]);
});
