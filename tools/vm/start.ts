// Makes the machine of a plan, with the host's disks and mapped files.

import type { Config, DeviceConfig, DeviceConfigOf } from "../../core/config/config.ts";
import { openMappedFile } from "../../core/host/mapped_file.ts";
import { boot } from "../../core/machine/boot/boot.ts";
import type { Loaded } from "../../core/machine/boot/loader.ts";
import { Machine } from "../../core/machine/machine.ts";
import { mappingsOf } from "../../core/machine/mappings.ts";
import { UsageError } from "../cli/flags.ts";
import type { Messages } from "../cli/messages.ts";
import type { MachineFlags } from "./flags.ts";
import type { Plan } from "./plan.ts";

export interface Started {
  machine: Machine;
  /** The program, for its symbols. A snapshot that the library made has none. */
  loaded?: Loaded;
  /** Of the program and the machine at boot; see saving.ts. */
  fingerprint?: number;
}

export async function startPlan(
  plan: Plan,
  flags: MachineFlags,
  messages: Messages,
): Promise<Started> {
  const { config, hdt, pokes } = plan;
  if (!plan.program && devicesOf(config, "storage").length === 0) {
    throw new UsageError("there is nothing to run; give a PROGRAM, or a disk to boot with --disk");
  }
  const machine = newMachine(config, flags, messages);
  await attachDisks(machine, () => flags.scratch);
  const program = plan.program ?? (await import("../../core/machine/boot/rom.ts")).buildRom;
  const mappings = mappingsOf(config, openMappedFile);
  return { machine, loaded: boot(machine, { hdt, mappings, program, pokes }) };
}

export function newMachine(
  config: Config,
  { deterministic, engine, isDebugged }: Pick<
    MachineFlags,
    "deterministic" | "engine" | "isDebugged"
  >,
  { warn }: Messages,
): Machine {
  if (isDebugged && config.cpu.checkFrames) engine ??= "interpreter";
  return new Machine(config, { engine, deterministic, warn });
}

/** The files stay open, and those that can be written stay locked, until the process ends. */
export async function attachDisks(
  { config, storages }: Machine,
  isScratch: (sid: number) => boolean,
): Promise<void> {
  for (const { sid, filepath, readOnly } of devicesOf(config, "storage")) {
    const { DiskFile } = await import("../../core/host/disk_file.ts");
    const { FileStorage } = await import("../../core/disk/file_storage.ts");
    const { ScratchStorage } = await import("../../core/disk/storage.ts");
    const writable = !readOnly && !isScratch(sid);
    const disk = new FileStorage(DiskFile.open(filepath, { writable }), !writable);
    storages.set(sid, writable || readOnly ? disk : new ScratchStorage(disk));
  }
}

export function devicesOf<Type extends DeviceConfig["type"]>(
  { devices }: Config,
  type: Type,
): DeviceConfigOf<Type>[] {
  return devices.filter((device) => device.type === type) as DeviceConfigOf<Type>[];
}
