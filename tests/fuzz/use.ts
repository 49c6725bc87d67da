// What the tools go on to do with whatever has parsed.

import { assertEquals } from "@std/assert";
import { frameOf } from "../../core/machine/devices/display/frame.ts";
import { formatRow, listing } from "../../core/object/listing.ts";
import { SymbolTable } from "../../core/object/symbols.ts";
import {
  buildImage,
  configFromObject,
  createMachine,
  DuckyError,
  link,
  type Machine,
  type ObjectFile,
  parseObject,
  takeSnapshot,
  writeObject,
} from "../../mod.ts";

const STEPS = 2000;
/** Larger programs and memories are right, but slow. */
export const SMALL = 1 << 20;

/** For a step that may refuse what an earlier one took. */
export function tolerate(step: () => unknown) {
  try {
    step();
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
  }
}

export function useObject(object: ObjectFile) {
  if (object.sections.some(({ bytes }) => bytes.length > SMALL)) return;
  for (const row of listing(object).take(STEPS)) formatRow(row);
  tolerate(() => {
    const program = object.kind === "object" ? link([{ name: "a.o", object }]).program : object;
    assertEquals(parseObject(writeObject(program)).kind, "executable");
    new SymbolTable(program, 0x20000);
    tolerate(() => buildImage(program, { bio: true }));
    const config = configFromObject({ memory: { size: "256K" } });
    useMachine(createMachine({ program, config, engine: "interpreter", deterministic: true }));
  });
}

export function useMachine(machine: Machine) {
  machine.inputs.forEach((input) => input.push("quack."));
  machine.run(STEPS);
  JSON.stringify(machine.report());
  machine.screens.forEach(frameOf);
  if (machine.config.memory.size <= SMALL) takeSnapshot(machine);
}
