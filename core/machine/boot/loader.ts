// Puts the HDT, a program and pokes into a new machine's memory. machine/boot.ts has their order.

import { DuckyError, type Warn } from "../../common/error.ts";
import { formatSize, hex, plural } from "../../common/text/numbers.ts";
import type { Config } from "../../config/config.ts";
import { ADDRESSES, PAGE_SIZE } from "../../isa/architecture.ts";
import { loadableSections } from "../../object/load.ts";
import type { ObjectFile } from "../../object/model.ts";
import type { Memory, Width } from "../memory/memory.ts";

export interface Poke {
  address: number;
  value: number;
  width: Width;
}

/** What the loader and the ROM know of a machine. */
export interface Board {
  config: Config;
  memory: Memory;
  claims: {
    add(owner: string, address: number, length: number, shares?: boolean): void;
    isFree(address: number, length: number): boolean;
  };
  warn: Warn;
}

/** An executable, and where it is in memory. */
export interface Loaded {
  program: ObjectFile;
  base: number;
}

export function placeHdt({ config, memory, claims, warn }: Board, hdt: Uint8Array): void {
  const { hdtAddress, cpus, cores } = config.machine;
  claims.add("the HDT", hdtAddress, hdt.length);
  memory.write(hdtAddress, hdt);
  if (hdtAddress === ADDRESSES.hdt && hdt.length > PAGE_SIZE && cpus * cores > 1) {
    warn(
      `the HDT runs into the cores' wake-up table at ${hex(ADDRESSES.wakeUpTable)}; ` +
        "move it with machine:hdt-address",
    );
  }
}

export function load({ memory, claims }: Board, { program, base }: Loaded, owner: string): void {
  const sections = loadableSections(program, base);
  if (sections.length === 0) throw new DuckyError("the program has nothing to load");
  for (const { address, size, bytes } of sections) {
    claims.add(owner, address, size, true);
    memory.write(address, bytes);
  }
}

export function poke({ memory }: Board, { address, value, width }: Poke): void {
  const what = `the poke at ${hex(address)}`;
  if (!memory.contains(address, width)) {
    throw new DuckyError(`${what} is outside memory (${formatSize(memory.size)})`);
  }
  if (!memory.isRam(address) || !memory.isRam(address + width - 1)) {
    throw new DuckyError(`${what} is on a device's page`);
  }
  const count = 2 ** (8 * width);
  if (value < -count / 2 || value >= count) {
    throw new DuckyError(`${what}: ${value} does not fit in ${plural(width, "byte")}`);
  }
  memory.store(address, width, value);
}
