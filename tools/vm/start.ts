// Makes the machine of a plan, with the host's disks and mapped files.

import { DuckyError } from "../../core/common/error.ts";
import { formatSize } from "../../core/common/text/numbers.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import { isOutOfMemory } from "../../core/host/files.ts";
import { openMappedFile } from "../../core/host/mapped_file.ts";
import { boot } from "../../core/machine/boot/boot.ts";
import type { Loaded } from "../../core/machine/boot/loader.ts";
import { Machine } from "../../core/machine/machine.ts";
import { mappingsOf } from "../../core/machine/mappings.ts";
import { UsageError } from "../cli/flags.ts";
import type { Messages } from "../cli/messages.ts";
import type { Disks } from "./disks.ts";
import type { MachineFlags } from "./flags.ts";
import type { Plan } from "./plan.ts";

export interface Started {
  machine: Machine;
  /** What lies under its storages. A replay has none. */
  disks?: Disks;
  /** The program, for its symbols. A snapshot that the library made has none. */
  loaded?: Loaded;
  /** Of the program and the machine at boot; see saving.ts. */
  fingerprint?: number;
  /** Makes a second machine as this one was at boot, but with no disks. */
  again?: () => Machine;
}

export async function startPlan(
  plan: Plan,
  flags: MachineFlags,
  messages: Messages,
): Promise<Started> {
  const { config, hdt, pokes } = plan;
  const hasDisks = devicesOf(config, "storage").length > 0;
  if (!plan.program && !hasDisks) {
    throw new UsageError("there is nothing to run; give a PROGRAM, or a disk to boot with --disk");
  }
  const machine = newMachine(config, flags, messages);
  const disks = hasDisks
    ? (await import("./disks.ts")).attachDisks(machine, plan.piped, () => flags.scratch)
    : undefined;
  const program = plan.program ?? (await import("../../core/machine/boot/rom.ts")).buildRom;
  const mappings = mappingsOf(config, openMappedFile);
  const loaded = boot(machine, { hdt, mappings, program, pokes });
  const again = (): Machine => {
    const second = new Machine(config, {
      engine: machine.engine,
      deterministic: machine.deterministic,
    });
    boot(second, { hdt, mappings, program, pokes });
    return second;
  };
  // A mapped file may have changed by then.
  return { machine, disks, loaded, again: mappings.length === 0 ? again : undefined };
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
  if (config.cpu.checkFrames && engine !== "interpreter") {
    warn("cpu.check-frames has no effect on the JIT; give --engine interpreter");
  }
  try {
    return new Machine(config, { engine, deterministic, warn });
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    const size = formatSize(config.memory.size);
    throw new DuckyError(`the host cannot give the machine ${size} of memory; lower memory:size`);
  }
}
