// Builds examples/unix with its self-test, once, and boots it.

import { assertEquals } from "@std/assert";
import { hostFiles } from "../../examples/unix/build.ts";
import { buildUnix } from "../../examples/unix/recipe.ts";
import { configFromObject, createMachine, type CreateOptions, MemoryStorage } from "../../mod.ts";

const MAX_STEPS = 2_000_000_000;

export const FILES = hostFiles();
const selftest = FILES.paths.filter((path) => /^selftest\/.*\.c$/.test(path)).sort();

/** The disk is just large enough to be FAT16, so that filling it is quick. */
export const UNIX = buildUnix({
  ...FILES,
  extras: new Map([["selftest", selftest]]),
  diskSize: 5 << 20,
});

export interface BootOptions extends CreateOptions {
  disk?: Uint8Array;
  cores?: number;
  /** Sections of a YAML configuration, in place of the usual ones. */
  settings?: object;
}

export function boot({ disk = UNIX.disk.slice(), cores = 1, settings, ...options }: BootOptions) {
  const machine = createMachine({
    config: configFromObject({
      machine: { cores },
      memory: { size: "12M" },
      cpu: { "system-coprocessor": true },
      ...settings,
    }),
    storages: { 0: new MemoryStorage(disk) },
    deterministic: true,
    engine: "interpreter",
    ...options,
  });
  let text = "";
  const decoder = new TextDecoder();
  for (const tty of machine.outputs.values()) {
    tty.onData = (bytes) => text += decoder.decode(bytes, { stream: true });
  }
  return { machine, disk, keyboard: [...machine.inputs.values()][0], output: () => text };
}

/** Runs the system to the end of its input, where it must halt with `status`. */
export function session(input: string, options: BootOptions = {}, status = 0) {
  const { machine, disk, keyboard, output } = boot(options);
  keyboard.push(input);
  keyboard.end();
  machine.run(MAX_STEPS);
  assertEquals([machine.reason, machine.report().status], ["halted", status], output());
  return { output: output(), disk, instructions: machine.instructions };
}

/** Types the lines that start with `$ `, and expects the whole of the transcript back. */
export function assertTranscript(transcript: string, options?: BootOptions) {
  const expected = transcript.trimStart();
  const input = expected.match(/(?<=^\$ ).*\n/gm)!.join("");
  const result = session(input, options);
  assertEquals(result.output, `${expected}$ \n`);
  return result;
}
