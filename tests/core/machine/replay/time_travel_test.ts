// Generated guests that use every device, on several cores, are saved, replayed and run backwards.

import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { crc32 } from "../../../../core/common/checksum.ts";
import { ScratchStorage } from "../../../../core/disk/storage.ts";
import { Journal } from "../../../../core/machine/replay/journal.ts";
import { openRecording, Recorder, replay } from "../../../../core/machine/replay/recording.ts";
import {
  decodeSnapshot,
  encodeSnapshot,
  type Machine,
  MemoryStorage,
  restoreMachine,
  takeSnapshot,
} from "../../../../mod.ts";
import { bytes, engine, guest, MAPPED, start, stateOf } from "../../../support/guests.ts";
import { collect, fileOf, machineOf, numberedBlocks } from "../../../support/machine.ts";

const STEPS = 150_000;

function runTo(machine: Machine, count: number) {
  machine.run(Math.max(count - machine.instructions, 0));
}

Deno.test("a run that is snapshotted and restored at any counts ends as the unbroken one does", async () => {
  const stops = fc.array(fc.tuple(fc.nat(STEPS), engine), { minLength: 1, maxLength: 3 });
  let complete = 0;
  await fc.assert(
    fc.asyncProperty(guest, bytes, stops, async (guest, input, stops) => {
      const disk = new MemoryStorage(numberedBlocks(4), true);
      const begin = () => {
        const storages = { 0: new ScratchStorage(disk) };
        const run = start(guest, { deterministic: true, storages, engine: "interpreter" });
        run.machine.inputs.get("kbd")!.push(input);
        run.machine.inputs.get("kbd")!.end();
        return run;
      };
      const whole = begin();
      whole.machine.run(STEPS);
      if (whole.machine.instructions === STEPS) complete++;

      let { machine, output } = begin();
      let printed = "";
      for (const [count, engine] of stops.toSorted((a, b) => a[0] - b[0])) {
        runTo(machine, count);
        if (machine.reason) break;
        printed += output();
        const file = await encodeSnapshot(takeSnapshot(machine));
        machine = restoreMachine(await decodeSnapshot(file), { engine, storages: { 0: disk } });
        output = collect(machine);
      }
      runTo(machine, STEPS);
      // JSON drops a property that is undefined.
      const plain = (machine: Machine) =>
        JSON.stringify(stateOf(machine), (_, v) => typeof v === "bigint" ? `${v}` : v);
      assertEquals(printed + output(), whole.output());
      assertEquals(plain(machine), plain(whole.machine));
      assertEquals(takeSnapshot(machine).scratch, takeSnapshot(whole.machine).scratch);
    }),
    { seed: 4, numRuns: 40 },
  );
  assert(complete > 20, `only ${complete} guests ran to the end`);
});

const events = fc.array(
  fc.record({ steps: fc.nat(8000), milliseconds: fc.nat(30), input: bytes, mapped: fc.nat(255) }),
  { minLength: 5, maxLength: 20 },
);
type Event = { steps: number; milliseconds: number; input: Uint8Array; mapped: number };

/** A live machine with a disk and a shared mapping, and what plays the world to it. */
function live(guest: Parameters<typeof start>[0], engine: "jit" | "interpreter") {
  const [disk, file] = [numberedBlocks(4), new Uint8Array(256)];
  const run = start(guest, { engine, storages: { 0: new MemoryStorage(disk) } });
  const mapping = { file: fileOf(file), address: MAPPED, size: 256, shared: true, writable: true };
  run.machine.map({ name: "shared", ...mapping });
  const play = ({ steps, milliseconds, input, mapped }: Event) => {
    run.machine.clock.elapse(milliseconds);
    run.machine.inputs.get("kbd")!.push(input);
    file[0] = mapped;
    run.machine.run(steps);
  };
  return { ...run, disk, file, play };
}

Deno.test("a recording replays to the same output and state, on either engine and in any steps", async () => {
  const stride = fc.integer({ min: 7, max: 50_000 });
  await fc.assert(
    fc.asyncProperty(guest, events, engine, engine, stride, async (guest, events, a, b, stride) => {
      const { machine, output, play } = live(guest, a);
      const parts: Uint8Array[] = [];
      const snapshot = takeSnapshot(machine, { standalone: true });
      const recorder = await Recorder.start(machine, snapshot, (part) => parts.push(part.slice()));
      events.forEach(play);
      recorder.finish(machine.reason ?? "interrupted");

      const recording = await openRecording(fileOf(await new Blob(parts as BlobPart[]).bytes()));
      const copy = restoreMachine(recording.start, { engine: b });
      const copyOutput = collect(copy);
      replay(copy, recording);
      while (copy.run(stride) !== "stopped");
      assertEquals(copyOutput(), output());
      assertEquals(stateOf(copy), stateOf(machine));
    }),
    { seed: 5, numRuns: 40 },
  );
});

Deno.test("going back to a checkpoint and forward again repeats the past, and shows none of it", () => {
  fc.assert(
    fc.property(guest, events, engine, fc.nat(), (guest, events, engine, pick) => {
      const { machine, output, play, disk, file } = live(guest, engine);
      const journal = new Journal(machine);
      const moments = events.map((event) => {
        play(event);
        return { checkpoint: machine.checkpoint(), ram: machine.memory.bytes.slice() };
      });
      const outside = () => [output(), crc32(disk, file)];
      const [end, edge, before] = [stateOf(machine), machine.instructions, outside()];

      for (const { checkpoint, ram } of [moments[pick % moments.length], moments[0], moments[0]]) {
        machine.memory.write(0, ram);
        journal.rewind(checkpoint);
        machine.run(Math.min(pick % 100, edge - machine.instructions));
        runTo(machine, edge);
        assert(machine.events.live);
        assertEquals(outside(), before);
        // Once live, the machine may have read the time of day anew.
        const still = (
          { processor, devices, inputs, memory }: typeof end,
        ) => [processor, devices, inputs, memory];
        assertEquals(still(stateOf(machine)), still(end));
      }
    }),
    { seed: 6, numRuns: 40 },
  );
});

Deno.test("changing the past takes back later disk writes, and offers later input again", () => {
  const disk = numberedBlocks(1);
  const { machine, output } = machineOf(
    `nop  KEY(r0, DATA)  PUT(r0)
     BIO(SID, 0)  BIO(COUNT, 1)  BIO(ADDR, 0x50000)  BIO(STATUS, BIO_DMA | BIO_WRITE)  hlt 0`,
    { storages: { 0: new MemoryStorage(disk) } },
  );
  const journal = new Journal(machine);
  machine.step();
  const checkpoint = machine.checkpoint();
  machine.inputs.get("kbd")!.push("x");
  machine.run();
  assertEquals([output(), disk[0]], ["x", 0]);

  journal.rewind(checkpoint);
  journal.truncate();
  assertEquals([disk[0], journal.size], [1, 0]);
  machine.memory.write(0x50000, Uint8Array.of(9));
  machine.run();
  assertEquals([output(), disk[0]], ["xx", 9]);
});

Deno.test("a journal can forget its start and still go back to a later checkpoint", () => {
  const { machine, registers } = machineOf("again: KEY(r1, DATA)  add r0, r1  j again");
  const journal = new Journal(machine);
  const type = (text: string) => {
    machine.inputs.get("kbd")!.push(text);
    machine.run(4);
  };
  type("\x01");
  const checkpoint = machine.checkpoint();
  type("\x02");
  const size = journal.size;
  journal.forgetBefore(checkpoint);
  assertEquals(journal.size, size / 2);
  journal.rewind(checkpoint);
  assertEquals([registers(1), journal.edge], [[1], 8]);
  machine.run(4);
  assertEquals(registers(1), [3]);
});
