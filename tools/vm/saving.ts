// Snapshots and recordings, as vm writes them and starts from them.

import { crc32 } from "../../core/common/checksum.ts";
import { DuckyError, inFile } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import { type ByteDevice, MemoryDisk, readBytes } from "../../core/disk/byte_device.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { isSameFile, onFile, statIfPossible } from "../../core/host/files.ts";
import { openMappedFile } from "../../core/host/mapped_file.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { openRecording, replay } from "../../core/machine/replay/recording.ts";
import { restoreSnapshot, takeSnapshot } from "../../core/machine/replay/snapshot.ts";
import { decodeSnapshot } from "../../core/machine/replay/snapshot_file.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";
import { BootHeader } from "../../core/object/boot_header.ts";
import { loadableSections } from "../../core/object/load.ts";
import { parseObject } from "../../core/object/object_file.ts";
import { writeObject } from "../../core/object/write_object.ts";
import { isStdin, readInput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import { attachDisks, isPiped, pipedDisksOf, withPipedDisks } from "./disks.ts";
import type { MachineFlags } from "./flags.ts";
import type { Plan } from "./plan.ts";
import { newMachine, type Started } from "./start.ts";

/** Up to this size a file is known by its content, and beyond it by the time of its last change. */
const MAX_CHECKSUMMED_SIZE = 32 << 20;

/** With `standalone` it is the start of a recording, and names no file that must be there. */
export function snapshotOf(started: Started, { standalone }: { standalone: boolean }): Snapshot {
  const { machine, disks, loaded, fingerprint } = started;
  const taken = takeSnapshot(machine, { standalone });
  if (disks && !standalone) taken.scratch = withPipedDisks(taken.scratch, machine, disks);
  const config = standalone ? taken.config : withAbsolutePaths(taken.config);
  if (!loaded || fingerprint === undefined) return { ...taken, config };
  const paths = standalone ? [] : contentsOf(config);
  const stamps = Object.fromEntries(paths.map((path) => [path, stampOf(path)]));
  const origin = { fingerprint, program: writeObject(loaded.program), base: loaded.base, stamps };
  return { ...taken, config, origin };
}

/** `plan` is what the command line describes besides, if anything. */
export async function startSnapshot(
  path: string,
  plan: Plan | undefined,
  flags: MachineFlags,
  messages: Messages,
): Promise<Started> {
  const { name, bytes } = readInput(path, undefined, "the snapshot");
  const snapshot = await inFile(name, () => decodeSnapshot(bytes));
  const { config, origin, scratch } = snapshot;
  if (plan) inFile(name, () => checkMatch(snapshot, plan, "snapshot"));
  const storages = devicesOf(config, "storage");
  for (const file of flags.disk) {
    if (storages.some(({ filepath }) => isSameFile(filepath, file))) continue;
    throw new DuckyError("the snapshot names its own disks, and this is not one of them", { file });
  }
  for (const storage of storages) storage.readOnly ||= flags["read-only"];
  for (const [file, stamp] of Object.entries(origin?.stamps ?? {})) {
    if (stampOf(file) !== stamp) messages.warn("it has changed since the snapshot", { file });
  }
  const deterministic = snapshot.deterministic || flags.deterministic;
  const machine = newMachine(config, { ...flags, deterministic }, messages);
  const piped = inFile(name, () => pipedDisksOf(snapshot));
  const isScratch = (sid: number): boolean => flags.scratch || scratch.some((it) => it.sid === sid);
  const disks = attachDisks(machine, piped, isScratch);
  const rest = { ...snapshot, scratch: scratch.filter(({ sid }) => !piped.has(sid)) };
  inFile(name, () => restoreSnapshot(machine, rest, openMappedFile));
  return { machine, disks, ...inFile(name, () => originOf(snapshot)) };
}

/** The machine gets no disk and no mapped file, so it cannot write to one. */
export async function startReplay(
  path: string,
  plan: Plan | undefined,
  flags: MachineFlags,
  messages: Messages,
): Promise<Started> {
  const { name, file } = openRecordingFile(path);
  const recording = await inFile(name, () => openRecording(file));
  const { start } = recording;
  return inFile(name, () => {
    if (plan) checkMatch(start, plan, "recording");
    const { deterministic } = start;
    const machine = newMachine(start.config, { ...flags, deterministic }, messages);
    restoreSnapshot(machine, start, () => {
      throw new DuckyError("the recording is damaged: it names a mapping");
    });
    replay(machine, recording);
    return { machine, ...originOf(start) };
  });
}

/** A replay seeks, so a pipe is read whole. */
function openRecordingFile(path: string): { name: string; file: ByteDevice } {
  if (!isStdin(path) && statIfPossible(path)?.isFile) {
    return { name: path, file: DiskFile.open(path, { writable: false }) };
  }
  const { name, bytes } = readInput(path, undefined, "the recording");
  return { name, file: new MemoryDisk(bytes) };
}

/** Of what a guest starts with: its code, its pokes, its HDT, and the kind of CPU and memory. */
export function fingerprintOf({ config, program, piped, hdt, pokes }: Plan): number {
  const { machine: { cpus, cores, hdtAddress, jit }, memory, cpu, bootloader } = config;
  const code = program
    ? loadableSections(program, bootloader.base).flatMap((each) => [`${each.address}`, each.bytes])
    : [bootImageOf(config, piped.get(0))];
  const settings = [
    [cpus, cores, hdtAddress, jit, memory.size, memory.forceAlignedAccess],
    [cpu.mathCoprocessor, cpu.controlCoprocessor, cpu.evtAddress, cpu.ptAddress, cpu.ptEnabled],
    pokes.map(({ address, value, width }) => [address, value, width]),
  ];
  return crc32(JSON.stringify(settings), hdt, ...code);
}

function checkMatch({ origin }: Snapshot, plan: Plan, what: string): void {
  if (origin?.fingerprint === fingerprintOf(plan)) return;
  throw new DuckyError(
    `the ${what} does not match this program, its configuration or its pokes; ` +
      `give the same as before, or none, since the ${what} holds its own`,
  );
}

function originOf({ origin }: Snapshot): Omit<Started, "machine"> {
  if (!origin) return {};
  const { fingerprint, program, base } = origin;
  return { fingerprint, loaded: { program: parseObject(program), base } };
}

/** What the boot ROM would load, or nothing. */
function bootImageOf(config: Config, piped: ByteDevice | undefined): Uint8Array {
  const path = devicesOf(config, "storage").find(({ sid }) => sid === 0)?.filepath;
  if (!path) return new Uint8Array();
  using file = piped ? undefined : DiskFile.open(path, { writable: false });
  const disk = piped ?? file!;
  const read = (offset: number, length: number): Uint8Array => readBytes(disk, offset, length);
  const blocks = disk.size < BLOCK_SIZE ? 0 : BootHeader.decode(read(0, BLOCK_SIZE)).blocks;
  const isBootable = blocks > 1 && blocks * BLOCK_SIZE <= Math.min(disk.size, config.memory.size);
  return isBootable ? read(BLOCK_SIZE, (blocks - 1) * BLOCK_SIZE) : new Uint8Array();
}

function contentsOf(config: Config): string[] {
  const disks = devicesOf(config, "storage").map(({ filepath }) => filepath);
  return [...disks.filter((path) => !isPiped(path)), ...config.mmaps.map(({ file }) => file)];
}

function stampOf(path: string): string {
  return onFile(path, "read", () => {
    const { size, mtime, isFile } = Deno.statSync(path);
    const isSmall = isFile && size <= MAX_CHECKSUMMED_SIZE;
    return `${size} ${isSmall ? crc32(Deno.readFileSync(path)) : mtime?.toISOString()}`;
  });
}

/** So that a snapshot can be restored from any folder. */
function withAbsolutePaths(original: Config): Config {
  const absolute = (path: string): string =>
    /^([<\\/]|[a-z]:)/i.test(path) ? path : onFile(path, "read", () => `${Deno.cwd()}/${path}`);
  const config = structuredClone(original);
  for (const mapping of config.mmaps) mapping.file = absolute(mapping.file);
  for (const device of config.devices) {
    if ("filepath" in device) device.filepath = absolute(device.filepath);
    if ("streamOut" in device) device.streamOut = absolute(device.streamOut);
    if ("streamsIn" in device) device.streamsIn = device.streamsIn.map(absolute);
  }
  return config;
}
