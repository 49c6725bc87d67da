// Generated guests that use every device, on several cores.

import * as fc from "fast-check";
import { crc32 } from "../../core/common/checksum.ts";
import type { Machine } from "../../mod.ts";
import { DEVICES, machineOf } from "./machine.ts";

export const MAPPED = 0x60000;

// Whatever a step learns goes into r0, which is printed, so that any difference shows.
const step = fc.oneof(
  fc.constantFrom(
    "PUT(r0)",
    "idle",
    "KEY(r1, STATUS)  add r0, r1",
    "call take_key",
    "li r1, RTC_MMIO_ADDRESS  lb r1, r1[RTC_MMIO_SECOND]  add r0, r1",
    "BIO_GET(r1, DATA)  add r0, r1",
    "li r1, BIO_MMIO_ADDRESS  stw r1[BIO_MMIO_DATA], r0",
    "li r1, 0x50000  lw r2, r1  add r0, r2  stw r1, r0",
    "li r1, 0x58000  lw r2, r1  add r0, r2  stw r1, r0",
    `li r1, ${MAPPED}  lw r2, r1  add r0, r2  stw r1[8], r0`,
    "sis 1  loadw r0  dup  mull  savew r1  sis 0  add r0, r1",
    "li r1, 0  ipi r1, 5",
  ),
  fc.integer({ min: 1, max: 9000 }).map((turns) => `li r3, ${turns}  call spin`),
  fc.nat(255).map((hertz) => `li r1, RTC_MMIO_ADDRESS  li r2, ${hertz}  stb r1, r2`),
  fc.nat(7).map((bank) => `VGA(COMMAND, 0x30)  VGA(DATA, ${bank})`),
  fc.tuple(fc.nat(4), fc.constantFrom(0x04, 0x08, 0x24, 0x28)).map(([block, command]) =>
    `BIO(STATUS, BIO_SRST)  BIO(SID, 0)  BIO(BLOCK, ${block})  BIO(COUNT, 1)  BIO(ADDR, 0x50000)
     BIO(STATUS, ${command})  BIO_GET(r1, STATUS)  add r0, r1`
  ),
);

export const guest = fc.record({
  steps: fc.array(step, { minLength: 6, maxLength: 24 }),
  cores: fc.integer({ min: 1, max: 3 }),
});
export const engine = fc.constantFrom("jit", "interpreter");
export const bytes = fc.uint8Array({ maxLength: 30 });

export function start(
  { steps, cores }: { steps: string[]; cores: number },
  options: Parameters<typeof machineOf>[1],
) {
  const source = `
    ctr r0, r0  mov sp, r0  shiftl sp, 10  li r1, 0x40000  add sp, r1
    HANDLE(RTC_IRQ, on_tick)  HANDLE(KBD_IRQ, on_key)  HANDLE(2, on_disk)  HANDLE(5, on_disk)
    sti
  again:
    ${steps.join("\n")}
    li r3, 200  call spin  PUT(r0)
    j again
  spin: mul r0, 33  add r0, r3  dec r3  bg spin  cmp r3, 0  bg spin  ret
  take_key: KEY(r1, STATUS)  and r1, 1  bz .none  KEY(r1, DATA)  add r0, r1
  .none: ret
  on_tick: inc r0  retint
  on_disk: add r0, 7  retint
  on_key: push r29  push r1  call take_key  pop r1  pop r29  retint`;
  return machineOf(source, {
    ...options,
    settings: {
      machine: { cores },
      memory: { size: "512K" },
      cpu: { "math-coprocessor": true },
      devices: {
        ...DEVICES,
        bio: { type: "block-io", irq: 2 },
        gpu: { type: "svga", "memory-address": 0x58000 },
      },
    },
  });
}

export function stateOf(machine: Machine) {
  return { ...machine.checkpoint(), memory: crc32(machine.memory.bytes) };
}
