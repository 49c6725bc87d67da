// The library's way to a machine that is ready to run, on the JIT unless it is told otherwise.

import { DuckyError, type Warn } from "../common/error.ts";
import type { Config, MappingConfig } from "../config/config.ts";
import { defaultConfig } from "../config/defaults.ts";
import { buildHdt } from "../config/hdt/hdt.ts";
import type { ByteDevice } from "../disk/byte_device.ts";
import type { Storage } from "../disk/storage.ts";
import type { ObjectFile } from "../object/model.ts";
import { boot } from "./boot/boot.ts";
import type { Poke } from "./boot/loader.ts";
import { buildRom } from "./boot/rom.ts";
import type { Bus, Device, MakeDevice } from "./devices/device.ts";
import { startEngine } from "./engine.ts";
import { Jit } from "./jit/jit.ts";
import { type EngineName, Machine } from "./machine.ts";
import { mappingsOf } from "./mappings.ts";
import { restoreSnapshot } from "./replay/snapshot.ts";
import type { Snapshot } from "./replay/snapshot_model.ts";

/** What a machine is made of, besides its state. A configuration's files are not opened for it. */
export interface Equipment {
  engine?: EngineName;
  /** By storage id. */
  storages?: Record<number, Storage>;
  /** Devices of one's own, by name. */
  devices?: Record<string, (bus: Bus) => Device | void>;
  /** Devices of one's own, by the `driver` that a configuration gives. */
  drivers?: Record<string, MakeDevice>;
  /** Gives the file of each of the configuration's mappings. */
  openMapping?: (mapping: MappingConfig) => ByteDevice;
  warn?: Warn;
}

export interface CreateOptions extends Equipment {
  /** An executable. Without one, the boot ROM starts storage 0. */
  program?: ObjectFile;
  /** By default: one core, 16 MiB, a keyboard, a TTY, an RTC and block IO. */
  config?: Config;
  /** An HDT image, in place of the one that describes `config`. */
  hdt?: Uint8Array;
  pokes?: Poke[];
  deterministic?: boolean;
}

export function createMachine(options: CreateOptions): Machine {
  const { config = defaultConfig(), program = buildRom, pokes = [], deterministic } = options;
  const machine = equip(config, deterministic, options);
  const mappings = mappingsOf(config, options.openMapping ?? refuseMapping);
  boot(machine, { hdt: options.hdt ?? buildHdt(config), mappings, program, pokes });
  return machine;
}

/** A new machine that goes on from a snapshot. It needs the same devices of one's own. */
export function restoreMachine(snapshot: Snapshot, equipment: Equipment = {}): Machine {
  const machine = equip(snapshot.config, snapshot.deterministic, equipment);
  restoreSnapshot(machine, snapshot, equipment.openMapping ?? refuseMapping);
  return machine;
}

function equip(config: Config, deterministic: boolean | undefined, equipment: Equipment): Machine {
  const { engine, storages = {}, devices = {}, drivers, warn } = equipment;
  const machine = new Machine(config, { engine, deterministic, drivers, warn });
  startEngine(machine, Jit);
  for (const [sid, storage] of Object.entries(storages)) machine.storages.set(Number(sid), storage);
  for (const [name, make] of Object.entries(devices)) machine.attach(name, make);
  return machine;
}

function refuseMapping({ file }: MappingConfig): never {
  throw new DuckyError("the configuration maps this file, so `openMapping` is needed", { file });
}
