// What a command line asks for: the configuration, the program, the HDT and the pokes. From a
// plan any number of machines can be booted.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import { buildHdt, MAX_HDT_FILE_SIZE, parseHdt } from "../../core/config/hdt/hdt.ts";
import type { SparseDisk } from "../../core/disk/sparse_disk.ts";
import { isSameFile } from "../../core/host/files.ts";
import type { Poke } from "../../core/machine/boot/loader.ts";
import type { ObjectFile } from "../../core/object/model.ts";
import { loadConfig } from "../cli/config_flags.ts";
import { isStdin, readInput, STDIN_NAME, twoUsesOfStdin } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { Disks } from "./disks.ts";
import type { MachineFlags, PokeFlag } from "./flags.ts";
import { readProgram } from "./program.ts";

export interface Plan {
  /** With the command line's program, disks and HDT in it. */
  config: Config;
  /** Absent if the boot ROM is to run. */
  program?: ObjectFile;
  /** The disks that came through pipes. */
  piped: Disks<SparseDisk>;
  hdt: Uint8Array;
  pokes: Poke[];
}

export async function makePlan(
  flags: MachineFlags,
  path: string | undefined,
  messages: Messages,
): Promise<Plan> {
  const config = await loadConfig(flags, messages);
  const { machine, bootloader } = config;
  machine.jit = jitInEnvironment() ?? (machine.jit || flags.jit);
  machine.hdtImage = flags.hdt ?? machine.hdtImage;
  bootloader.file = path ?? bootloader.file;
  addDisks(config, flags);
  const program = bootloader.file ? await readProgram(bootloader.file, messages) : undefined;
  const piped = devicesOf(config, "storage").length > 0
    ? (await import("./disks.ts")).readPipedDisks(config)
    : new Map();
  if (!program && flags.disk.length > 0) {
    const { warnOfOtherKind } = await import("../cli/wrong_file.ts");
    warnOfOtherKind(isStdin(flags.disk[0]) ? STDIN_NAME : flags.disk[0], messages.warn);
  }
  return {
    config,
    program,
    piped,
    hdt: machine.hdtImage ? readHdt(machine.hdtImage) : buildHdt(config),
    pokes: await resolvePokes(flags.poke, program, bootloader.base),
  };
}

/** What the command line takes stdin for, if anything. Two uses are refused before either is read. */
export function useOfStdin(flags: MachineFlags, program: string | undefined): string | undefined {
  const inputs = {
    "the program": [program],
    "the configuration": [flags["machine-config"]],
    "the HDT": [flags.hdt],
    "a disk": flags.disk,
    "the snapshot": [flags.restore],
    "the recording": [flags.replay],
  };
  const [first, second] = Object.entries(inputs).flatMap(([use, paths]) =>
    paths.filter((path) => path !== undefined && isStdin(path)).map(() => use)
  );
  if (second) throw twoUsesOfStdin(first, second);
  return first;
}

/** As in the original, `JIT=yes` or `JIT=no` has the last word on `machine:jit`. */
function jitInEnvironment(): boolean | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable: "JIT" });
  const value = state === "granted" ? Deno.env.get("JIT") : undefined;
  return value === "yes" || value === "no" ? value === "yes" : undefined;
}

function addDisks({ devices }: Config, flags: MachineFlags): void {
  let sid = 0;
  for (const filepath of flags.disk) {
    while (devices.some((device) => device.type === "storage" && device.sid === sid)) sid++;
    let name = `disk${sid}`;
    while (devices.some((device) => device.name === name)) name += "'";
    devices.push({ name, type: "storage", sid, filepath, readOnly: false });
  }
  const repeated = flags.disk.find((path, index) =>
    flags.disk.slice(0, index).some((earlier) => isSameFile(earlier, path))
  );
  if (repeated && !flags["read-only"] && !flags.scratch) {
    throw new DuckyError("a disk that can be written can be attached only once", {
      file: repeated,
    });
  }
  if (flags.disk.length > 0 && !devices.some(({ type }) => type === "block-io")) {
    throw new DuckyError("--disk needs a block-io device, and the configuration has none");
  }
  for (const device of devices) {
    if (device.type === "storage") device.readOnly ||= flags["read-only"];
  }
}

function readHdt(path: string): Uint8Array {
  const { name, bytes } = readInput(path, MAX_HDT_FILE_SIZE, "the HDT");
  inFile(name, () => parseHdt(bytes));
  return bytes;
}

async function resolvePokes(
  pokes: PokeFlag[],
  program: ObjectFile | undefined,
  base: number,
): Promise<Poke[]> {
  if (pokes.length === 0) return [];
  const { SymbolTable } = await import("../../core/object/symbols.ts");
  const table = program && new SymbolTable(program, base);
  return pokes.map((poke) => {
    const address = typeof poke.address === "string"
      ? table?.addressOf(poke.address)
      : poke.address;
    if (address !== undefined) return { ...poke, address };
    const advice = didYouMean(`${poke.address}`, table?.symbols.map(({ name }) => name) ?? []);
    throw new DuckyError(`--poke: the program has no symbol ${poke.address}${advice}`);
  });
}
