// Random words as guest code, and the files that hold a machine.

import { assertEquals } from "@std/assert";
import { crc32 } from "../../core/common/checksum.ts";
import { encode } from "../../core/isa/encoding.ts";
import { INSTRUCTIONS } from "../../core/isa/instructions.ts";
import { Jit } from "../../core/machine/jit/jit.ts";
import { openRecording, Recorder, replay } from "../../core/machine/replay/recording.ts";
import { Signature } from "../../core/machine/replay/snapshot_file.ts";
import {
  configFromObject,
  createMachine,
  decodeSnapshot,
  encodeSnapshot,
  frameOf,
  type Machine,
  MemoryStorage,
  restoreMachine,
  takeSnapshot,
} from "../../mod.ts";
import { summarise } from "../../tools/coredump/summary.ts";
import { formatSummary } from "../../tools/coredump/text.ts";
import { FIXTURES } from "../support/cli.ts";
import { collect, DEVICES, fileOf, numberedBlocks, programOf } from "../support/machine.ts";
import type { Random } from "../support/programs.ts";
import { concat, mutateBytes, mutateValue } from "./mutate.ts";
import { tolerate, useMachine } from "./use.ts";

const MEMORY_SIZE = 0x40000;
const MAPPED = 0x30000;
const SLOTS = 64;
const ROUNDS = 100;
const DEVICE_PAGES = [0x8000, 0x8100, 0x8200, 0x8300, 0x8400];
const ADDRESSES = [...DEVICE_PAGES, 0xA000, 0x10000, 0x20200, MAPPED, 0x38000, MEMORY_SIZE - 4, -4];
const VALUES = [0, 0, 1, 2, 4, 8, 0x20, 0x21, 0x24, 0x28, 0x30, 0x40, 80, 0xFFFF, ...ADDRESSES];
/** These would end most runs within a few instructions, so they come only from raw words. */
const STOPPERS = ["hlt", "rst", "idle"];

function makeMachine(program, { cores = 1, aligned = false } = {}) {
  const [disk, mapped] = [numberedBlocks(8), numberedBlocks(1)];
  const config = configFromObject({
    machine: { cores },
    memory: { size: MEMORY_SIZE, "force-aligned-access": aligned },
    cpu: { "math-coprocessor": true },
    devices: {
      ...DEVICES,
      bio: { type: "block-io", irq: 2 },
      vga: { type: "svga", "memory-address": 0xA000, "memory-size": "16K" },
    },
    mmaps: [{ file: "mapped", address: MAPPED, size: 1024, access: "rw", shared: true }],
  });
  const machine = createMachine({
    program,
    config,
    deterministic: true,
    engine: "interpreter",
    storages: { 0: new MemoryStorage(disk) },
    openMapping: () => fileOf(mapped),
  });
  const keys = machine.inputs.get("kbd")!;
  keys.push("quack ".repeat(5000));
  keys.end();
  return { machine, disk, mapped, output: collect(machine) };
}

function randomCode(random: Random) {
  const kind = random.below(100);
  if (kind < 10) return `.word ${random.below(2 ** 32)}`;
  const register = () => random.below(random.pick([4, 12, 32]));
  if (kind < 25) {
    const port = random.pick(DEVICE_PAGES) + random.pick([0, 0, 0, 1, 2, 4, 8, 12, 16, 20]);
    const width = port >= 0x8400 ? "w" : port >> 8 === 0x81 ? "s" : "b";
    const access = random.chance(70) ? `st${width} r12, r13` : `l${width} r${register()}, r12`;
    return `li r12, ${port}  lc r13, ${random.pick(VALUES)}  ${access}`;
  }
  const set = INSTRUCTIONS[random.chance(95) ? 0 : 1];
  const definition = random.pick(set.filter((each) => each && !STOPPERS.includes(each.name)))!;
  const [a, b, c] = [register(), register(), register()];
  const [cond, want, i] = [random.below(8), random.below(2), random.below(2)];
  const imm = random.pick([random.below(17) - 8, random.below(2), random.below(2 ** 20)]);
  return `.word ${encode(definition, { a, b, c, cond, want, i, imm })}`;
}

/** Every exception starts the random words again at a new place, so that a run is long. */
function randomGuest(random: Random) {
  const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join("\n");
  return programOf(`
    li r0, 0  la r1, again  li r2, 0x7000
    install: stw r0, r1  stw r0[4], r2  add r0, 8  cmp r0, 256  bl install
    again: li sp, 0x3F000  li r12, 0x3F800  lw r13, r12  add r13, 28  stw r12, r13
    ${times(4, (at) => `lc r${4 + at}, ${random.pick(ADDRESSES)}`)}
    and r13, ${4 * SLOTS - 1}  la r12, words  add r12, r13  sti  j r12
    words: ${times(SLOTS, () => randomCode(random))}
    j again`);
}

/** Returns the state after a run. Random words soon stop a machine, so it is then revived. */
function runOn(machine: Machine, count: number, ip: number) {
  try {
    machine.run(count);
  } catch (cause) {
    // A guest has no input to get wrong, so here even one of our own errors is a failure.
    throw new Error(`the guest's run threw ${cause}`, { cause });
  }
  const [reason, state] = [machine.reason, machine.checkpoint()];
  if (reason) {
    const fresh = { ip, activity: "running", flags: 1, instructionSet: 0, paging: false } as const;
    const cores = state.processor.cores.map((core) => ({ ...core, ...fresh, vectorTable: 0 }));
    machine.restore({ ...state, processor: { ...state.processor, cores, fault: undefined } });
  }
  // As text, which is far quicker to compare.
  const inputs = Object.values(state.inputs).map(({ position }) => position);
  return JSON.stringify(
    { ...state, reason, inputs },
    (_, value) => typeof value === "bigint" ? `${value}` : value,
  );
}

function contentsOf({ machine, disk, mapped, output }: ReturnType<typeof makeMachine>) {
  machine.sync();
  machine.screens.forEach(frameOf);
  const sums = [machine.memory.read(0, MEMORY_SIZE), disk, mapped].map((bytes) => crc32(bytes));
  return { sums, said: output() };
}

const BUSY = programOf(`
  again: KEY(r0, DATA)  PUT(r0)  BIO(STATUS, BIO_SRST)  BIO(SID, 0)  BIO(BLOCK, 1)  BIO(COUNT, 1)
  BIO(ADDR, 0x38000)  BIO(STATUS, BIO_READ | BIO_DMA)  VGA(COMMAND, VGA_CMD_REFRESH)  j again`);

async function record() {
  const { machine } = makeMachine(BUSY, { cores: 2 });
  const parts: Uint8Array[] = [];
  const start = takeSnapshot(machine, { standalone: true });
  const recorder = await Recorder.start(machine, start, (bytes) => parts.push(bytes.slice()));
  machine.inputs.get("kbd")!.discardPending();
  machine.inputs.get("kbd")!.push("quack ".repeat(5));
  machine.run(200);
  recorder.finish("step-limit");
  const snapshot = await encodeSnapshot(takeSnapshot(machine, { standalone: true }));
  return { recording: concat(parts), snapshot };
}

const made = await record();
const SNAPSHOTS = [made.snapshot, Deno.readFileSync(`${FIXTURES}/formats/snapshot/v1.snap`)];
const RECORDINGS = [made.recording, Deno.readFileSync(`${FIXTURES}/formats/recording/v1.rec`)];

async function mutateSnapshot(random: Random, file: Uint8Array) {
  if (random.chance(5)) return mutateBytes(random, file);
  const snapshot = await decodeSnapshot(file);
  // Registers and options are most of a snapshot, so the small parts get turns of their own.
  const { checkpoint } = snapshot;
  mutateValue(random, random.pick([snapshot, snapshot, checkpoint, checkpoint.devices]));
  return await encodeSnapshot(snapshot);
}

/** Changes one frame, and gives each its length and its checksum again. */
async function mutateRecording(random: Random, file: Uint8Array) {
  if (random.chance(5)) return mutateBytes(random, file);
  const frames: Uint8Array[] = [];
  for (let at = Signature.size; at < file.length; at += 8 + frames.at(-1)!.length) {
    const length = new DataView(file.buffer, file.byteOffset).getUint32(at, true);
    frames.push(file.subarray(at + 8, at + 8 + length));
  }
  const at = random.chance(20) ? 0 : 1 + random.below(frames.length - 1);
  frames[at] = await (at === 0 ? mutateSnapshot : mutateBytes)(random, frames[at]);
  const header = (frame) => new Uint8Array(Uint32Array.of(frame.length, crc32(frame)).buffer);
  return concat([file.subarray(0, Signature.size), ...frames.flatMap((it) => [header(it), it])]);
}

export const MACHINE_TARGETS = {
  async snapshot(random: Random) {
    const snapshot = await decodeSnapshot(await mutateSnapshot(random, random.pick(SNAPSHOTS)));
    const choice = {
      header: true,
      cores: true,
      memory: true,
      pages: false,
      emptyPages: true,
      dump: [],
    };
    tolerate(() => formatSummary(summarise(snapshot, choice, () => {})));
    useMachine(restoreMachine(snapshot, { engine: random.pick(["jit", "interpreter"]) }));
  },

  async recording(random: Random) {
    const file = await mutateRecording(random, random.pick(RECORDINGS));
    const recording = await openRecording(fileOf(file));
    const machine = restoreMachine(recording.start, { engine: "interpreter" });
    replay(machine, recording);
    useMachine(machine);
  },

  guest(random: Random) {
    const program = randomGuest(random);
    const options = { cores: random.pick([1, 1, 2]), aligned: random.chance(30) };
    const [oracle, subject] = [makeMachine(program, options), makeMachine(program, options)];
    const { processor } = subject.machine;
    processor.engine = new Jit(processor, { hotAfter: random.pick([1, 2, 5]) });
    const again = 0x20000 + program.symbols.find(({ name }) => name === "again")!.address;
    for (let round = 0; round < ROUNDS; round++) {
      const count = 1 + random.below(500);
      const [expected, actual] = [oracle, subject].map(({ machine }) =>
        runOn(machine, count, again)
      );
      assertEquals(actual, expected, `the engines differ in round ${round}`);
    }
    assertEquals(contentsOf(subject), contentsOf(oracle), "the engines differ at the end");
  },
};
