// The original's single steps; see tests/fixtures/conformance/README.md.

import { assertEquals } from "@std/assert";
import type { Processor } from "../../core/machine/cpu/processor.ts";
import { restoreCore, saveCore } from "../../core/machine/cpu/saved.ts";
import { FIXTURES } from "./cli.ts";
import { makeProcessor } from "./processor.ts";

const packed = Deno.readFileSync(`${FIXTURES}/conformance/instructions.jsonl.gz`);
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
export const VECTORS = (await new Response(unpacked).text()).trim().split("\n").map((line) =>
  JSON.parse(line)
);

export const vectorProcessor = () => makeProcessor({ forceAlignedAccess: true }, 16 << 20);

/** Every address in the vectors is below this. */
const USED = 0x60000;

function coreState(
  { regs = {}, ip, flags, set = 0, evt = 0, pt = 0x10000, paging = 0, math = [] },
) {
  return {
    registers: Array.from({ length: 32 }, (_, number) => regs[number] ?? 0),
    ip,
    flags,
    instructionSet: set,
    vectorTable: evt,
    pageTable: pt,
    paging: Boolean(paging),
    math: math.map((hex) => BigInt(`0x${hex}`)),
  };
}

function image(words) {
  const bytes = new Uint8Array(USED);
  const view = new DataView(bytes.buffer);
  for (const address in words) view.setUint32(Number(address), words[address], true);
  return bytes;
}

/** Sets memory up once, and then takes the step `times` times, each from the same state. */
export function checkVector(processor: Processor, vector, times = 1) {
  const { before, after } = vector;
  const { memory, cores: [core] } = processor;
  const fresh = { instructions: 0, activity: "running", exitCode: 0, frames: [] };
  const expected = coreState({ ...before, ...after, regs: { ...before.regs, ...after.regs } });
  const [start, end] = [image(before.mem), image({ ...before.mem, ...after.mem })];
  const what = JSON.stringify(vector);
  memory.write(0, start);
  for (let time = 0; time < times; time++) {
    restoreCore(core, { ...fresh, ...coreState(before) });
    for (const at of Object.keys(after.mem ?? {}).map(Number)) {
      memory.write(at, start.subarray(at, at + 4));
    }
    processor.run(1);

    const actual = saveCore(core);
    assertEquals(processor.fault?.cause, undefined, what);
    assertEquals(actual, { ...actual, ...expected, instructions: 1 }, what);
    assertEquals(memory.bytes.subarray(0, USED), end, what);
  }
}
