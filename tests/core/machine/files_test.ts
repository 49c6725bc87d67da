// Snapshots and recordings as files: old ones open, and bad ones are refused.

import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { crc32 } from "../../../core/common/checksum.ts";
import { openRecording, replay } from "../../../core/machine/replay/recording.ts";
import {
  decodeSnapshot,
  DuckyError,
  encodeSnapshot,
  restoreMachine,
  type Snapshot,
  takeSnapshot,
} from "../../../mod.ts";
import { FIXTURES } from "../../support/cli.ts";
import { collect, fileOf, machineOf } from "../../support/machine.ts";

// Both are of tests/fixtures/conformance/programs/upper.s, given "saved for later."
const SNAPSHOT = Deno.readFileSync(`${FIXTURES}/formats/snapshot/v1.snap`);
const RECORDING = Deno.readFileSync(`${FIXTURES}/formats/recording/v1.rec`);

async function replayed(file: Uint8Array) {
  const recording = await openRecording(fileOf(file));
  const machine = restoreMachine(recording.start, { engine: "interpreter" });
  const output = collect(machine);
  replay(machine, recording);
  machine.run();
  return output();
}

Deno.test("the checksum is the usual CRC-32", () => {
  assertEquals(crc32("1234", "56789"), 0xCBF43926);
});

Deno.test("a version 1 snapshot continues, and a version 1 recording replays", async () => {
  const machine = restoreMachine(await decodeSnapshot(SNAPSHOT));
  const output = collect(machine);
  machine.run();
  assertEquals([output(), machine.reason], ["FOR LATER", "halted"]);
  assertEquals(await replayed(RECORDING), "SAVED FOR LATER");
});

Deno.test("a version 2 snapshot keeps its translation and its timer", async () => {
  // It counts through a virtual address, three instructions a round, until the timer's 1,000 end.
  const file = Deno.readFileSync(`${FIXTURES}/formats/snapshot/v2.snap`);
  const machine = restoreMachine(await decodeSnapshot(file));
  assertEquals((await encodeSnapshot(takeSnapshot(machine)))[8], 2);
  machine.run();
  assertEquals([machine.reason, machine.cores[0].exitCode], ["halted", 333]);
});

Deno.test("a file that is changed anywhere, or cut short, is refused", async () => {
  for (const [file, open] of [[SNAPSHOT, decodeSnapshot], [RECORDING, replayed]] as const) {
    const place = fc.nat(file.length - 1);
    await fc.assert(
      fc.asyncProperty(fc.oneof(place, fc.nat(24)), fc.nat(7), async (at, bit) => {
        await assertRejects(() => open(file.with(at, file[at] ^ 1 << bit)), DuckyError);
        await assertRejects(() => open(file.subarray(0, at)), DuckyError);
      }),
      { seed: 1, numRuns: 100 },
    );
  }
});

Deno.test("newer versions and the original's pickles are named", async () => {
  await assertRejects(() => decodeSnapshot(SNAPSHOT.with(8, 3)), DuckyError, "format version 3");
  await assertRejects(() => replayed(RECORDING.with(8, 2)), DuckyError, "format version 2");
  for (const start of ["\x80\x02cducky.snapshot\n", "ccopy_reg\n_reconstructor\n"]) {
    const pickle = Uint8Array.from(start, (character) => character.charCodeAt(0));
    await assertRejects(() => decodeSnapshot(pickle), DuckyError, "Python pickle");
  }
});

Deno.test("a snapshot that is whole but makes no sense is refused", async () => {
  const changes: ((snapshot: Snapshot) => unknown)[] = [
    ({ checkpoint }) => checkpoint.processor.cores.pop(),
    ({ checkpoint }) => checkpoint.processor.cores[0].registers.push(1),
    ({ checkpoint }) => checkpoint.processor.schedule.turn = 1,
    ({ checkpoint }) => checkpoint.clock.skipped = -1,
    ({ checkpoint }) => checkpoint.inputs.kbd.position = 1000,
    ({ checkpoint }) => checkpoint.devices.rtc = "fast",
    ({ checkpoint }) => checkpoint.devices.rtc = -5,
    ({ checkpoint }) => checkpoint.devices.bio = null,
    ({ memory }) => memory[0].address = 1 << 30,
    ({ config }) => config.memory.size = 2 ** 40,
  ];
  for (const change of changes) {
    const snapshot = await decodeSnapshot(SNAPSHOT);
    change(snapshot);
    const file = await encodeSnapshot(snapshot);
    await assertRejects(async () => restoreMachine(await decodeSnapshot(file)), DuckyError);
  }
});

Deno.test("a snapshot names a mapping, and holds only the pages that the guest changed", () => {
  const file = fileOf(new Uint8Array(1024).fill(7));
  const settings = { mmaps: [{ file: "table", address: 0x50000, size: 1024 }] };
  const { machine } = machineOf("STORE(0x50100, 0)  hlt 0", { settings, openMapping: () => file });
  machine.run();
  const snapshot = takeSnapshot(machine);
  assertEquals(snapshot.memory.map(({ address }) => address), [0x100, 0x20000, 0x50100]);
  const copy = restoreMachine(snapshot, { openMapping: () => file });
  assertEquals(copy.memory.read(0x50000, 1024), machine.memory.read(0x50000, 1024));
  assertThrows(() => restoreMachine(snapshot), DuckyError, "openMapping");
});

Deno.test("a replay that departs from its recording says where", async () => {
  const recording = await openRecording(fileOf(RECORDING));
  const machine = restoreMachine(recording.start);
  machine.memory.store(0x20000, 4, 20); // hlt r0
  replay(machine, recording);
  assertThrows(() => machine.run(), DuckyError, "departs from its recording at instruction 1");
});
