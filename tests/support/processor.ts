// A bare processor and its memory, with no devices or boot.

import { ADDRESSES } from "../../core/isa/architecture.ts";
import type { ProcessorOptions } from "../../core/machine/cpu/core.ts";
import { Processor } from "../../core/machine/cpu/processor.ts";
import { Jit } from "../../core/machine/jit/jit.ts";
import { Memory } from "../../core/machine/memory/memory.ts";
import { loadableSections } from "../../core/object/load.ts";
import { SymbolTable } from "../../core/object/symbols.ts";
import { buildProgram } from "../../core/toolchain/build.ts";

export function makeProcessor(options: Partial<ProcessorOptions> = {}, memorySize = 1 << 20) {
  return new Processor(new Memory(memorySize, options.systemCoprocessor), {
    cpus: 1,
    cores: 1,
    jit: false,
    forceAlignedAccess: false,
    mathCoprocessor: true,
    controlCoprocessor: true,
    checkFrames: false,
    evtAddress: ADDRESSES.vectorTable,
    ptAddress: ADDRESSES.pageTable,
    ptEnabled: false,
    ...options,
  }, ADDRESSES.start);
}

/** Assembles `source`, and places it where cores start. */
export function loadSource(processor: Processor, source: string) {
  const { program } = buildProgram(source);
  for (const { address, bytes } of loadableSections(program, ADDRESSES.start)) {
    processor.memory.write(address, bytes);
  }
  return program;
}

const ENGINES = ["interpreter", "jit"] as const;

/** Macros for `guest`. `HANDLE` changes r28 and r29. */
const PRELUDE = `
#define HANDLE(vector, label, stack) \\
  li r29, 8 * (vector)  la r28, label  stw r29, r28  li r28, stack  stw r29[4], r28
#define RIGHTS(address, rights) li r29, 0x10000 + ((address) >> 8)  li r28, rights  stb r29, r28
#define PAGING_ON li r28, 1  ctw r3, r28
`;

/** A processor that is about to run `source`, on an engine that compiles at the first chance. */
export function guest(
  source: string,
  engine: typeof ENGINES[number],
  options: Partial<ProcessorOptions> = {},
) {
  const processor = makeProcessor(options);
  const symbols = new SymbolTable(loadSource(processor, PRELUDE + source), ADDRESSES.start);
  const jit = engine === "jit" ? new Jit(processor, { hotAfter: 2 }) : undefined;
  if (jit) processor.engine = jit;
  return {
    processor,
    jit,
    core: processor.cores[0],
    at: (label: string) => symbols.addressOf(label),
    word: (address: number) => processor.memory.load(address, 4) >>> 0,
    /** Runs to the end, and returns the first registers of core 0. */
    run(registers = 0) {
      processor.run(10_000_000);
      return Array.from({ length: registers }, (_, number) => processor.cores[0].register(number));
    },
  };
}

/** Declares a test for each engine. */
export function testEngines(name: string, test: (engine: typeof ENGINES[number]) => void) {
  for (const engine of ENGINES) Deno.test(`${name} (${engine})`, () => test(engine));
}
