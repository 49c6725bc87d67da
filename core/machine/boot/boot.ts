// Fills a new machine's memory, in boot order: the HDT, the mappings, the program, the pokes.

import { ADDRESSES } from "../../isa/architecture.ts";
import type { ObjectFile } from "../../object/model.ts";
import type { Machine } from "../machine.ts";
import type { Mapping } from "../mappings.ts";
import { type Board, load, type Loaded, placeHdt, type Poke, poke } from "./loader.ts";

export interface BootOptions {
  /** An HDT image. */
  hdt: Uint8Array;
  mappings: Mapping[];
  /** An executable, or `buildRom`, which is kept apart because it needs the assembler. */
  program: ObjectFile | ((board: Board) => ObjectFile);
  pokes: Poke[];
}

export function boot(machine: Machine, { hdt, mappings, program, pokes }: BootOptions): Loaded {
  placeHdt(machine, hdt);
  for (const mapping of mappings) machine.map(mapping);
  const isRom = typeof program === "function";
  const loaded = isRom
    ? { program: program(machine), base: ADDRESSES.start }
    : { program, base: machine.config.bootloader.base };
  load(machine, loaded, isRom ? "the boot ROM" : "the program");
  for (const each of pokes) poke(machine, each);
  return loaded;
}
