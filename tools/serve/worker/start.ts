// Makes the machine that the page has asked for, with the symbols of what it will run.

import type { Config } from "../../../core/config/config.ts";
import { defaultConfig } from "../../../core/config/defaults.ts";
import { MemoryStorage } from "../../../core/disk/storage.ts";
import { ADDRESSES, BLOCK_SIZE } from "../../../core/isa/architecture.ts";
import type { Loaded } from "../../../core/machine/boot/loader.ts";
import { createMachine } from "../../../core/machine/create.ts";
import type { Machine } from "../../../core/machine/machine.ts";
import type { ObjectFile } from "../../../core/object/model.ts";
import { type Disk, isC } from "../project.ts";
import type { Setup } from "../protocol.ts";
import type { Build } from "./build.ts";

export interface Started {
  machine: Machine;
  /** What the project has become, and where that is or will be in memory. */
  programs?: Loaded[];
  /** Whether the C library starts the program, so that its first step is to `main`. */
  hasMain?: boolean;
  disk?: Disk;
  storage?: WatchedStorage;
}

/** Notes which blocks change, so that the page can keep its copy of the disk the same. */
class WatchedStorage extends MemoryStorage {
  readonly #changed = new Set<number>();

  takeChanges(): Map<number, Uint8Array> {
    const changes = new Map<number, Uint8Array>();
    for (const block of this.#changed) {
      changes.set(block, this.bytes.slice(block * BLOCK_SIZE, (block + 1) * BLOCK_SIZE));
    }
    this.#changed.clear();
    return changes;
  }

  protected override writeBlocks(block: number, data: Uint8Array): void {
    super.writeBlocks(block, data);
    for (let index = 0; index < data.length / BLOCK_SIZE; index++) this.#changed.add(block + index);
  }
}

export async function startMachine(setup: Setup, build: Build): Promise<Started> {
  const config = await build.config();
  const start = (config: Config, disk?: Disk, program?: ObjectFile): Started => {
    const storage = disk && new WatchedStorage(disk.bytes);
    const storages = storage && { 0: storage };
    return {
      machine: createMachine({ config, program, storages, warn: build.warn }),
      disk,
      storage,
    };
  };
  if (setup.bootsDisk) {
    const canBoot = config.devices.some(({ type }) => type === "block-io");
    return start(canBoot ? config : defaultConfig(), setup.disk);
  }
  const product = await build.make();
  const { program, userPrograms } = product;
  if (setup.project.target === "program") {
    const programs = [{ program, base: config.bootloader.base }];
    return { ...start(config, setup.disk, program), programs, hasMain: isC(setup.project.main) };
  }
  const programs = [...userPrograms, { program, base: ADDRESSES.image }];
  return { ...start(config, build.disk(product, setup.disk)), programs };
}
