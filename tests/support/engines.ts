// Runs one generated program on both engines, and checks at arbitrary stops that they agree.

import { assertEquals } from "@std/assert";
import { Stall } from "../../core/machine/cpu/fault.ts";
import { saveProcessor } from "../../core/machine/cpu/saved.ts";
import { Jit } from "../../core/machine/jit/jit.ts";
import { loadSource, makeProcessor } from "./processor.ts";
import {
  DATA,
  DATA_SIZE,
  DEVICE_ADDRESS,
  generateProgram,
  MEMORY_SIZE,
  Random,
} from "./programs.ts";

const LOG = 0x9000;

function makeGuest(source, options, observed) {
  const processor = makeProcessor(options, MEMORY_SIZE);
  loadSource(processor, source);
  // What the device sees and answers depends on the exact count, so that must agree too.
  const { memory } = processor;
  let seen = 0;
  let stalledAt = 0;
  memory.attach(DEVICE_ADDRESS, {
    name: "probe",
    width: 4,
    read() {
      const now = processor.instructions;
      if (now % 7 !== 0 || now === stalledAt) return seen ^= now + processor.current.ip;
      stalledAt = now;
      throw new Stall();
    },
    write(_offset, value) {
      seen += value + processor.instructions | 0;
      if (seen % 4 === 0) processor.raise(1);
      // As DMA would, it may write a new immediate into the instruction that comes next.
      if (seen % 64 === 1) memory.write(processor.current.ip + 3, Uint8Array.of(seen >> 6));
    },
  });
  // Observers must be told of just the same accesses. What they have seen is kept in memory.
  for (const [access, address] of Object.entries(observed)) {
    const note = (at) => memory.words[LOG / 4] = Math.imul(memory.words[LOG / 4], 31) + at;
    memory.observe(access, note).add(address, 1);
  }
  return processor;
}

function runFor(processor, count) {
  const end = processor.instructions + count;
  while (processor.instructions < end && processor.status === "running") {
    processor.run(end - processor.instructions);
  }
}

/** Returns how many instructions ran, and how many of them as compiled code. */
export function compareEngines(seed: number) {
  const random = new Random(seed);
  const source = generateProgram(random);
  const options = { cores: random.pick([1, 1, 1, 3]), forceAlignedAccess: random.chance(40) };
  const anywhere = () => DATA + random.below(DATA_SIZE);
  const observed = random.chance(60) ? { read: anywhere(), write: anywhere() } : {};
  const [oracle, subject] = [0, 1].map(() => makeGuest(source, options, observed));
  const jit = subject.engine = new Jit(subject, {
    hotAfter: random.pick([2, 10, 50]),
    regionSize: random.pick([12, 100, 1000, 1000]),
    patience: random.pick([0.05, 1]),
  });

  for (let stop = 0; stop < 25 && oracle.status === "running"; stop++) {
    const count = 1 + random.below(random.pick([10, 1000, 15_000]));
    runFor(oracle, count);
    // How a run is cut up must not matter either.
    const part = random.below(count);
    runFor(subject, part);
    runFor(subject, count - part);

    const where = `seed ${seed}, after ${oracle.instructions} instructions`;
    assertEquals(saveProcessor(subject), saveProcessor(oracle), where);
    assertEquals(subject.memory.bytes, oracle.memory.bytes, where);
    if (random.chance(50)) [oracle, subject].forEach((each) => each.raise(0));
  }
  return {
    instructions: oracle.instructions,
    compiled: jit.compiledInstructions,
    fault: oracle.fault?.cause,
  };
}
