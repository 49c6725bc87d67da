// Runs one program on both engines, and checks at arbitrary stops that they agree.

import { assertEquals } from "@std/assert";
import { defaultConfig } from "../../core/config/defaults.ts";
import { Stall } from "../../core/machine/cpu/fault.ts";
import type { Processor } from "../../core/machine/cpu/processor.ts";
import { saveProcessor } from "../../core/machine/cpu/saved.ts";
import { Jit } from "../../core/machine/jit/jit.ts";
import { createMachine, parseObject } from "../../mod.ts";
import { run, tool } from "../bench/timing.ts";
import { scratch } from "./cli.ts";
import { loadSource, makeProcessor } from "./processor.ts";
import {
  DATA,
  DATA_SIZE,
  DEVICE_ADDRESS,
  generateProgram,
  MEMORY_SIZE,
  Random,
} from "./programs.ts";
import { ALIAS } from "./shapes.ts";

const LOG = 0x9000;

function makeGuest(source, options) {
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
      if (seen % 64 === 1) memory.write(processor.current.ip % ALIAS + 3, Uint8Array.of(seen >> 6));
    },
  });
  // Observers must be told of just the same accesses. What they have seen is kept in memory.
  const note = (at) => memory.words[LOG / 4] = Math.imul(memory.words[LOG / 4], 31) + at;
  const observers = { read: memory.observe("read", note), write: memory.observe("write", note) };
  return { processor, observers, note };
}

function runFor(processor, count) {
  const end = processor.instructions + count;
  while (processor.instructions < end && processor.status === "running") {
    processor.run(end - processor.instructions);
  }
}

/**
 * Puts `subject` on the JIT, and runs both processors to the same stops. Returns how many instructions
 * ran, and how many of them as compiled code.
 */
export function compareAtStops(
  name: string,
  [oracle, subject]: Processor[],
  random: Random,
  { stops = 25, longest = 15_000, meddle = () => {} } = {},
) {
  const jit = subject.engine = new Jit(subject, {
    hotAfter: random.pick([2, 10, 50]),
    regionSize: random.pick([12, 100, 3000, 3000]),
    patience: random.pick([0.00002, 0.0005, 0.01]),
  });
  for (let stop = 0; stop < stops && oracle.status === "running"; stop++) {
    const count = 1 + random.below(random.pick([10, 1000, longest]));
    runFor(oracle, count);
    // How a run is cut up must not matter either.
    const part = random.below(count);
    runFor(subject, part);
    runFor(subject, count - part);

    const where = `${name}, after ${oracle.instructions} instructions`;
    assertEquals(saveProcessor(subject), saveProcessor(oracle), where);
    assertEquals(subject.memory.bytes, oracle.memory.bytes, where);
    meddle();
  }
  return { instructions: oracle.instructions, compiled: jit.compiledInstructions };
}

/** Odd seeds use the system coprocessor. */
export function compareEngines(seed: number) {
  const random = new Random(seed);
  const systemCoprocessor = seed % 2 === 1;
  const source = generateProgram(random, systemCoprocessor);
  const options = {
    cores: random.pick([1, 1, 1, 3]),
    forceAlignedAccess: random.chance(30),
    systemCoprocessor,
  };
  const guests = [0, 1].map(() => makeGuest(source, options));
  const debugs = random.pick([0, 10, 30]);
  const meddle = () => {
    const [raises, watches, breaks] = [50, debugs, debugs / 3].map((it) => random.chance(it));
    const [access, change] = [random.pick(["read", "write"]), random.pick(["add", "remove"])];
    const watched = DATA + random.below(DATA_SIZE);
    const addresses = new Set(random.chance(60) ? [guests[0].processor.current.ip] : []);
    for (const { processor, observers, note } of guests) {
      if (raises) processor.raise(0);
      if (watches) observers[access][change](watched, 1);
      if (!breaks) continue;
      const shouldPause = () => {
        note(processor.instructions);
        return false;
      };
      processor.breakpoints = addresses.size > 0 ? { addresses, shouldPause } : undefined;
    }
  };
  return compareAtStops(`seed ${seed}`, guests.map((it) => it.processor), random, { meddle });
}

export const CSMITH_HEADERS = "/usr/include/csmith";

/** Needs Debian's csmith and libcsmith-dev. Odd seeds are built at -O2. */
export function compareOnCsmith(seed: number) {
  using folder = scratch();
  folder.write("platform.info", "integer size = 4\npointer size = 4\n");
  folder.write("a.c", run(["csmith", "--seed", `${seed}`, "--max-funcs", "4"], folder.root).output);
  run(tool("cc", "-w", `-O${seed % 2 * 2}`, `-I${CSMITH_HEADERS}`, "a.c", "-o", "a"), folder.root);
  const program = parseObject(Deno.readFileSync(folder.path("a")));
  const config = defaultConfig();
  config.memory.size = 2 << 20;
  const processors = [0, 1].map(() =>
    createMachine({ program, config, engine: "interpreter", deterministic: true }).processor
  );
  return compareAtStops(`Csmith's seed ${seed}`, processors, new Random(seed), { stops: 150 });
}
